namespace Spillover;

/// <summary>The data or the options cannot be used as given. The message names the cause and the cure.</summary>
public sealed class InputException : Exception
{
    internal InputException(string message, Exception? cause = null)
        : base(message, cause) { }

    /// <summary>
    /// Where the input has two meanings, the code of the question that the message asks, such as <c>dose-or-codes</c>; otherwise null.
    /// </summary>
    public string? Question { get; internal init; }
}
