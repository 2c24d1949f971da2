namespace Spillover.Reports.Pages;

/// <summary>The main rows that belong in one table, on a screen or in a paper.</summary>
/// <param name="Title">Above it on a screen.</param>
/// <param name="Subject">What follows "Effects of one column on another" in a paper's caption.</param>
/// <param name="Rows">In their order.</param>
/// <param name="LeadHeading">The heading of the column that tells apart the rows of one estimand.</param>
/// <param name="Lead">A row's words in that column.</param>
internal sealed record RowSet(
    string Title,
    string Subject,
    Estimate[] Rows,
    string LeadHeading,
    Func<Estimate, string> Lead
)
{
    /// <summary>For the end of a paper's note.</summary>
    public string Remark { get; init; } = "";

    /// <summary>The lines below it on a screen.</summary>
    public IEnumerable<string> Notes { get; init; } = [];
}
