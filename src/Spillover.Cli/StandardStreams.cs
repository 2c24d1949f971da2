namespace Spillover.Cli;

/// <summary>The process's own output and error, either of which its parent may have closed.</summary>
internal static class StandardStreams
{
    public const string OutputIsClosed =
        "Cannot write the output, since standard output is closed. Send it to a file, or to /dev/null.";

    /// <summary>The output is null if it is closed. A closed error takes what it is given, and drops it.</summary>
    public static (Stream? Output, Stream Error) Open()
    {
        // Opening copies a descriptor to the lowest free number, which could be the other's. So both are tried first.
        bool hasOutput = IsOpen(Console.OpenStandardOutput);
        bool hasError = IsOpen(Console.OpenStandardError);
        return (hasOutput ? Console.OpenStandardOutput() : null, hasError ? Console.OpenStandardError() : Stream.Null);
    }

    private static bool IsOpen(Func<Stream> open)
    {
        try
        {
            open().Dispose();
            return true;
        }
        catch (UnauthorizedAccessException)
        {
            return false;
        }
    }
}
