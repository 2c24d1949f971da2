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

/// <summary>The rows that belong in one table.</summary>
/// <param name="Subject">What follows "Effects of one column on another" in its caption.</param>
/// <param name="Rows">In their order.</param>
/// <param name="LeadHeading">The heading of the column that tells apart the rows of one estimand.</param>
/// <param name="Lead">A row's words in that column.</param>
/// <param name="Remark">For the end of the note.</param>
internal sealed record RowSet(
    string Subject,
    Estimate[] Rows,
    string LeadHeading,
    Func<Estimate, string> Lead,
    string Remark = ""
);
