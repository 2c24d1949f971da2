using System.Text.RegularExpressions;

namespace Spillover.Files.Saving;

/// <summary>
/// Replaces a folder's results all together or not at all. New files are written to a staging folder, whose renaming is
/// the point of no return; moving them into place can then be finished by any later command. A manifest lists our
/// files, and no other is ever replaced or removed.
/// </summary>
internal sealed partial class OutputFolder(string path)
{
    private const string Manifest = "spillover-files.txt",
        Staging = ".spillover-staging",
        Pending = ".spillover-pending",
        Lock = ".spillover-lock";

    /// <summary>Writes one file whole or not at all.</summary>
    public static void Replace(string file, Action<Stream> write) => FileErrors.Guard($"write '{file}'", () =>
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(file)) ?? ".");
            string temporary = $"{file}.{Path.GetRandomFileName()}.tmp";
            try
            {
                Create(temporary, write);
                File.Move(temporary, file, overwrite: true);
            }
            finally
            {
                File.Delete(temporary);
            }
        });

    /// <summary>Fails if another process holds the same lock. It is released on disposal, or by a kill.</summary>
    public static FileStream TakeLock(string file)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(file)) ?? ".");
        return new FileStream(
            file,
            FileMode.OpenOrCreate,
            FileAccess.Write,
            FileShare.None,
            1,
            FileOptions.DeleteOnClose
        );
    }

    public string PathOf(string name) => Path.Combine(path, name);

    /// <summary>
    /// Finds, before any work is done, a folder that cannot be written or a file of the user's that is in the way.
    /// </summary>
    public void CheckWritable() => FileErrors.Guard($"write to '{path}'", () =>
        {
            Directory.CreateDirectory(path);
            Create(
                PathOf($".spillover-probe-{Path.GetRandomFileName()}"),
                stream => stream.WriteByte(0),
                FileOptions.DeleteOnClose
            );
            Recover();
            if (File.Exists(PathOf("figures")))
                throw InTheWay("figures");
            RefuseForeign(
                Directory
                    .GetFileSystemEntries(path)
                    .Concat(
                        Directory.Exists(PathOf("figures")) ? Directory.GetFileSystemEntries(PathOf("figures")) : []
                    )
                    .Select(entry => Path.GetRelativePath(path, entry).Replace('\\', '/'))
                    .Where(name => OurName().IsMatch(name))
            );
        });

    /// <summary>Finishes a replacement that was interrupted.</summary>
    public void Recover()
    {
        if (Directory.Exists(PathOf(Pending)))
            FileErrors.Guard($"finish saving '{path}'", () => Locked(Install));
    }

    /// <summary>Earlier files of ours are removed, except those that <paramref name="keep"/> names.</summary>
    public void Commit(IReadOnlyDictionary<string, Action<Stream>> files, Predicate<string>? keep = null) =>
        FileErrors.Guard($"write to '{path}'", () => Locked(() =>
            {
                if (files.Keys.FirstOrDefault(name => !OurName().IsMatch(name)) is { } odd)
                    throw new ArgumentException($"'{odd}' is not a file of a saved run.", nameof(files));
                Install();
                RefuseForeign(files.Keys);
                string staging = PathOf(Staging);
                try
                {
                    DeleteFolder(staging);
                    foreach (var (name, write) in files)
                        Create(Path.Combine(staging, name), write);
                    string[] listed =
                    [
                        .. files
                            .Keys.Union(Listed(path).Where(name => keep?.Invoke(name) == true))
                            .Order(StringComparer.Ordinal),
                    ];
                    Create(
                        Path.Combine(staging, Manifest),
                        Csv.ToFile(writer => writer.Write(string.Join('\n', listed) + "\n"))
                    );
                    Directory.Move(staging, PathOf(Pending));
                }
                finally
                {
                    DeleteFolder(staging);
                }
                Install();
            }));

    [GeneratedRegex(
        @"^(estimates\.csv|result\.json|influence\.bin|required_coverage\.csv|study\.(csv|json)|report\.html"
            + @"|figures/(outcome-[0-9]+-)?(policy|study|groups|ratios|time)-[0-9]+-[a-z-]+\.svg"
            + @"|figures/(outcome-[0-9]+-)?(cluster-sizes|cluster-means|ensemble-weights|repeats|share-treated|share-profile|sensitivity|balance|networks|neighbours|propensities"
            + @"|rings|ranges|map|since|rollout|slopes|redraws)\.svg)\z"
    )]
    private static partial Regex OurName();

    private static string[] Listed(string folder) =>
        File.Exists(Path.Combine(folder, Manifest))
            ? [.. File.ReadLines(Path.Combine(folder, Manifest)).Where(name => OurName().IsMatch(name))]
            : [];

    private static void Create(string file, Action<Stream> write, FileOptions options = FileOptions.None)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(file)) ?? ".");
        using var stream = new FileStream(file, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16, options);
        write(stream);
        stream.Flush(flushToDisk: options == FileOptions.None);
    }

    private static void DeleteFolder(string folder)
    {
        if (Directory.Exists(folder))
            Directory.Delete(folder, recursive: true);
    }

    private InputException InTheWay(string name) =>
        new($"'{PathOf(name)}' exists, and Spillover did not write it. Move it, or choose another --out.");

    private void RefuseForeign(IEnumerable<string> names)
    {
        if (File.Exists(PathOf(Manifest)) && !File.ReadLines(PathOf(Manifest)).Any(OurName().IsMatch))
            throw InTheWay(Manifest);
        string[] ours = Listed(path);
        if (
            names.FirstOrDefault(name =>
                Directory.Exists(PathOf(name)) || (File.Exists(PathOf(name)) && !ours.Contains(name))
            ) is
            { } foreign
        )
        {
            throw InTheWay(foreign);
        }
    }

    private void Locked(Action action)
    {
        using var held = TakeLock(PathOf(Lock));
        action();
    }

    private void Install()
    {
        string pending = PathOf(Pending);
        if (File.Exists(Path.Combine(pending, Manifest)))
        {
            string[] wanted = Listed(pending);
            foreach (string name in wanted.Where(name => File.Exists(Path.Combine(pending, name))))
            {
                Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name)) ?? path);
                File.Move(Path.Combine(pending, name), PathOf(name), overwrite: true);
            }
            foreach (string stale in Listed(path).Except(wanted).Select(PathOf).Where(File.Exists))
                File.Delete(stale);
            File.Move(Path.Combine(pending, Manifest), PathOf(Manifest), overwrite: true);
        }
        DeleteFolder(pending);
    }
}
