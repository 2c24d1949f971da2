namespace Spillover.Results.Descriptions;

/// <summary>A piece of what a study says of itself, which the terminal and the report each set in their own way.</summary>
internal abstract record Passage;

internal sealed record Prose(string Text) : Passage;

/// <summary>Its first few columns are text, and the others are numbers.</summary>
internal sealed record TextTable(string Caption, string[] Headings, string[][] Rows, int TextColumns = 1) : Passage;

/// <summary>The place of figures that only the report can draw.</summary>
internal abstract record Drawing : Passage;

/// <summary>A section of the report.</summary>
internal sealed record Chapter(string Title, IReadOnlyList<Passage> Passages);
