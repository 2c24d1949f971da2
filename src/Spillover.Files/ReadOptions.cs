namespace Spillover.Files;

/// <summary>Settles what a data file leaves open. Most files need none of these.</summary>
public sealed record ReadOptions
{
    /// <summary>An Excel sheet, by name or by its number from 1.</summary>
    public string? Sheet { get; init; }

    /// <summary>Further texts, numbers or value labels that stand for a missing value: in every column, or as <c>COLUMN=VALUE</c> in one.</summary>
    public IReadOnlyList<string> Na { get; init; } = [];

    /// <summary>The decimal mark of numbers written as text, '.' or ','; found from the file if null.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>
    /// The encoding of a text, Stata, SPSS or SAS file, such as <c>windows-1250</c>; found from the file if null.
    /// </summary>
    public string? Encoding { get; init; }
}
