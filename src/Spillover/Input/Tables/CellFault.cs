namespace Spillover.Input.Tables;

/// <summary>A cell that keeps its column from being read as numbers or times.</summary>
/// <param name="Column">The column's name.</param>
/// <param name="Cell">Its text, which may be personal.</param>
/// <param name="Place">Where it is.</param>
/// <param name="Problem">What is wrong with it, as that follows a comma, and the cure unless it has two meanings.</param>
internal sealed record CellFault(string Column, string Cell, string Place, string Problem)
{
    public Ambiguity? Meanings { get; init; }

    public InputException Refusal() => Refusal(Cell.Quoted());

    /// <summary>With these words for the cell.</summary>
    public InputException Refusal(string cell)
    {
        string finding = $"Column {Column.Quoted()} has {cell} in {Place}, {Problem}.";
        return Meanings?.Ask(finding) ?? new InputException(finding);
    }
}
