namespace Spillover;

/// <summary>Something the user should know. The code is stable and can be matched; the wording may improve.</summary>
/// <param name="Code">A short name, such as <c>poor-support</c>.</param>
/// <param name="Message">What happened, and what to do about it.</param>
public sealed record Notice(string Code, string Message)
{
    /// <summary>
    /// For a warning, all the options of a command that was checked to lift it, quoted for a POSIX shell; null if
    /// none is known.
    /// </summary>
    public string? Retry { get; internal init; }

    /// <summary>The ids, rows or cells that it is about. They are personal, so they are never saved; null if it has none.</summary>
    [System.Text.Json.Serialization.JsonIgnore]
    public string? Particulars { get; internal init; }

    /// <summary>What may lift it, the best first, until that has been tried.</summary>
    internal IRemedy[] Remedies { get; init; } = [];
}

/// <summary>What may lift a warning. Readers raise warnings too, and know nothing of the options that it changes.</summary>
internal interface IRemedy;
