using Spillover.Files;
using Spillover.Files.Saving;

namespace Spillover.Cli.Output;

/// <summary>
/// Writes a file that must not take the place of a different one. So the same command can be
/// run twice.
/// </summary>
internal static class NewFile
{
    public static void Write(string path, Action<Stream> write)
    {
        if (!Path.Exists(path))
        {
            OutputFolder.Replace(path, write);
            return;
        }

        using var contents = new MemoryStream();
        write(contents);
        bool isSame =
            File.Exists(path)
            && new FileInfo(path).Length == contents.Length
            && FileErrors
                .Guard($"read '{path}'", () => File.ReadAllBytes(path))
                .AsSpan()
                .SequenceEqual(contents.ToArray());
        if (!isSame)
            throw new InputException($"'{path}' exists already, with other contents. Remove it, or write elsewhere.");
    }
}
