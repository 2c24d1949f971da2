namespace Spillover.Files;

/// <summary>Turns the file system's refusals into messages with a cure.</summary>
internal static class FileErrors
{
    public static T Guard<T>(string attempt, Func<T> action)
    {
        try
        {
            return action();
        }
        catch (Exception failure)
            when (failure
                    is FileNotFoundException
                        or DirectoryNotFoundException
                        or ArgumentException { ParamName: "path" }
            )
        {
            throw new InputException($"Cannot {attempt}: there is no such file or folder. Check the path.", failure);
        }
        // A write past the limit on file size is reported as an argument out of range.
        catch (Exception failure)
            when (failure
                    is IOException
                        or UnauthorizedAccessException
                        or ArgumentOutOfRangeException { ParamName: "value" }
            )
        {
            throw new InputException(
                $"Cannot {attempt}: {failure.Message.TrimEnd('.')}. "
                    + "Check the path, its permissions, the free space, and that no other program has it open.",
                failure
            );
        }
    }

    public static void Guard(string attempt, Action action) => Guard(attempt, () =>
        {
            action();
            return true;
        });

    /// <summary>Another library's parser may throw anything at a damaged file.</summary>
    public static T AsDamage<T>(Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (Exception failure)
            when (failure is not (InputException or OperationCanceledException or System.Text.DecoderFallbackException))
        {
            throw new InvalidDataException(failure.Message, failure);
        }
    }
}
