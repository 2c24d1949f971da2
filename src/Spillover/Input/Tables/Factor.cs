namespace Spillover.Input.Tables;

/// <summary>What a file says of a column that it declares to hold labels.</summary>
/// <param name="Levels">In the order in which they are listed, which is that of groups in a result.</param>
/// <param name="IsOrdered">Whether that order means anything, so that it can be the order of time.</param>
internal sealed record Factor(IReadOnlyList<string> Levels, bool IsOrdered);
