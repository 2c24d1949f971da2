using System.Globalization;
using System.Text.RegularExpressions;
using System.Xml.Linq;
using Spillover.Files.Reading;

namespace Spillover.Files.Excel;

internal enum CellFormat
{
    Number,
    Date,
    Time,
}

/// <summary>The values of an .xlsx workbook's cells. Only a number's format says that it is a date or a time.</summary>
internal sealed partial class XmlCells(string[] sharedTexts, CellFormat[] styles, bool from1904)
{
    private const double LastDate = 2_957_003;

    public static CellFormat Classify(string? id, string? code)
    {
        if (code is null)
        {
            return (int.TryParse(id, out int builtIn) ? builtIn : 0) switch
            {
                (>= 18 and <= 21) or 32 or 33 or (>= 45 and <= 47) => CellFormat.Time,
                (>= 14 and <= 22) or (>= 27 and <= 36) or (>= 50 and <= 58) => CellFormat.Date,
                _ => CellFormat.Number,
            };
        }

        // An m is minutes beside hours or seconds, and otherwise a month.
        string letters = Decoration().Replace(code, "").Split(';')[0].ToUpperInvariant();
        return letters.ContainsAny('Y', 'D') ? CellFormat.Date
            : letters.ContainsAny('H', 'S') || letters.Contains("[M", StringComparison.Ordinal) ? CellFormat.Time
            : letters.Contains('M') ? CellFormat.Date
            : CellFormat.Number;
    }

    /// <summary>The runs of a text, without the phonetic guides that may follow them.</summary>
    public static string RichText(XElement text) =>
        Unescaped(
            string.Concat(
                text.Descendants()
                    .Where(run => run.Name.LocalName == "t" && run.Parent?.Name.LocalName != "rPh")
                    .Select(run => run.Value)
            )
        );

    public object? Value(XElement cell)
    {
        string? type = (string?)cell.Attribute("t");
        if (Child(cell, "is") is { } inline)
            return RichText(inline);

        string? stored = Child(cell, "v")?.Value;
        if (string.IsNullOrEmpty(stored))
            return Child(cell, "f") is not null && (type != "str" || stored is null) ? SheetRow.UnsavedFormula : null;

        return type switch
        {
            "s" => sharedTexts[int.Parse(stored, CultureInfo.InvariantCulture)],
            "b" => stored is "1" or "true" ? "True" : "False",
            "e" => null,
            null or "n" when Phrases.TryNumber(stored, out double number) => Formatted(
                number,
                int.TryParse((string?)cell.Attribute("s"), out int style) ? style : 0
            ),
            _ => Unescaped(stored),
        };
    }

    private static XElement? Child(XElement cell, string name) => cell.Element(cell.Name.Namespace + name);

    private static string Unescaped(string text) =>
        Escape().Replace(text, escape => $"{(char)Convert.ToInt32(escape.Groups["code"].Value, 16)}");

    [GeneratedRegex("_x(?<code>[0-9A-Fa-f]{4})_")]
    private static partial Regex Escape();

    // Quoted and escaped text, padding, and colours, currencies and conditions in brackets.
    [GeneratedRegex(@"""[^""]*""|[\\_*].|\[(?![hms]+\])[^\]]*\]|General|Standard", RegexOptions.IgnoreCase)]
    private static partial Regex Decoration();

    private object Formatted(double number, int style) =>
        styles.ElementAtOrDefault(style) switch
        {
            CellFormat.Time => Math.Round(number * ColumnMeanings.SecondsInADay, 3),
            CellFormat.Date when number is >= 0 and < LastDate => Date(number),
            _ => number,
        };

    // The 1900 system counts a 29 February that did not exist.
    private DateTime Date(double serial) =>
        DateTime.FromOADate(
            serial
                + (
                    from1904 ? 1462
                    : serial < 60 ? 1
                    : 0
                )
        );
}
