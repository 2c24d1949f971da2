namespace Spillover.Reports.Tables;

/// <summary>A table for a paper, before it is set in any markup. All of its texts are plain.</summary>
/// <param name="Caption">What the table shows.</param>
/// <param name="Headings">Those of the columns of words, and then of the columns of numbers.</param>
/// <param name="Rows">In their order.</param>
/// <param name="Note">The counts, and whatever bears on the whole table.</param>
/// <param name="Footnotes">The doubts that the rows' marks stand for.</param>
internal sealed record PaperTable(
    string Caption,
    string[] Headings,
    PaperRow[] Rows,
    string Note,
    (string Mark, string Text)[] Footnotes
);

/// <summary>A number may have marks, at the same place.</summary>
internal sealed record PaperRow(string[] Words, string[] Numbers, string[] Marks);
