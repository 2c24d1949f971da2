namespace Spillover;

/// <summary>Something the user should know. The code is stable and can be matched; the wording may improve.</summary>
/// <param name="Code">A short name, such as <c>poor-support</c>.</param>
/// <param name="Message">What happened, and what to do about it.</param>
public sealed record Notice(string Code, string Message);
