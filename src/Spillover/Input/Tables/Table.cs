using System.Text.RegularExpressions;

namespace Spillover.Data;

/// <summary>Columns of equal length, with a row for each unit, in any order.</summary>
public sealed partial class Table
{
    /// <summary>Joins the columns into a table.</summary>
    /// <exception cref="InputException">Their lengths differ.</exception>
    public Table(params IEnumerable<Column> columns)
    {
        Columns = [.. columns];
        SourceNames = [.. Columns.Select(column => column.Name)];
        RowCount = Columns.Count > 0 ? Columns[0].Length : 0;
        if (Columns.FirstOrDefault(column => column.Length != RowCount) is { } odd)
        {
            throw new InputException(
                $"Column {odd.Name.Quoted()} has {odd.Length.Counted("row")} and the "
                    + $"first has {RowCount.Grouped()}. Make them equal."
            );
        }
    }

    /// <summary>The columns, in order.</summary>
    public IReadOnlyList<Column> Columns { get; }

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>The names of all the source's columns, loaded or not.</summary>
    internal IReadOnlyList<string> SourceNames { get; init; }

    /// <summary>The file that the table came from.</summary>
    internal DataSource? Source { get; init; }

    /// <summary>The source's first columns, loaded or not, which are read if a check asks for them.</summary>
    internal Lazy<Column[]>? OtherColumns { private get; set; }

    /// <summary>With those others.</summary>
    internal IEnumerable<Column> AllColumns =>
        Columns.Concat(OtherColumns?.Value ?? []).DistinctBy(column => column.Name);

    /// <summary>Whether it came from text with spaces between its fields, which programs write with no header.</summary>
    internal bool IsSpaced { get; init; }

    /// <summary>The columns that say what a row holds: all of those, less any that R or pandas added to number the rows.</summary>
    internal IEnumerable<Column> Contents =>
        AllColumns.Where(column => Columns.Contains(column) || !IsRowIndex(column));

    /// <summary>Of links that were made from a list of units; null for any other table.</summary>
    internal LinkLabels? LinkLabels { get; init; }

    /// <summary>What the reader decided or passed over.</summary>
    internal IReadOnlyList<Notice> Notices { get; init; } = [];

    /// <summary>
    /// The column of this name, or else the only one that differs from it in letter case or outer spaces.
    /// </summary>
    /// <exception cref="InputException">There is none, or more than one.</exception>
    public Column this[string name] => Columns[IndexOf([.. Columns.Select(column => column.Name)], name)];

    internal static bool IsRowIndex(Column column) =>
        RowIndexName().IsMatch(column.Name)
        && column.Distinct(Kernels.Sequence(column.Length), asText: true).Examples.Count == column.Length;

    internal static string RowName(int row) => $"data row {(row + 1).Grouped()}";

    internal static bool SameName(string first, string second) =>
        first.AsSpan().Trim().Equals(second.AsSpan().Trim(), StringComparison.OrdinalIgnoreCase);

    internal static bool Has(IEnumerable<string> names, string wanted) => names.Any(name => SameName(name, wanted));

    /// <summary>With those of these columns that the source has, though they were not loaded.</summary>
    internal Table WithOthers(IEnumerable<string> names)
    {
        string[] absent =
        [
            .. names.Where(name => Has(SourceNames, name) && !Has(Columns.Select(column => column.Name), name)),
        ];
        return absent is []
            ? this
            : AllColumns
                .Where(column => Has(absent, column.Name))
                .Aggregate(this, (table, column) => table.Including(column));
    }

    /// <summary>With this column in place of any of the same name, or else after the others.</summary>
    internal Table Including(Column column) =>
        new([.. Columns.Where(other => !SameName(other.Name, column.Name)), column])
        {
            SourceNames = [.. SourceNames.Where(name => !SameName(name, column.Name)), column.Name],
            Source = Source,
            Notices = Notices,
            OtherColumns = OtherColumns,
        };

    /// <summary>These rows, in their order.</summary>
    internal Table At(int[] rows) =>
        new(Columns.Select(column => column.At(rows)))
        {
            SourceNames = SourceNames,
            Source = Source,
            Notices = Notices,
            OtherColumns = new(() => [.. (OtherColumns?.Value ?? []).Select(column => column.At(rows))]),
        };

    [GeneratedRegex(@"^(|Unnamed: 0|X|\.\.\.1|index|row|rownames?|__index_level_0__)$", RegexOptions.IgnoreCase)]
    private static partial Regex RowIndexName();

    /// <summary>Where the name is the stem of several numbered columns.</summary>
    private static string WideHint(IReadOnlyList<string> names, string wanted) =>
        names.Count(name =>
            name.StartsWith(wanted, StringComparison.OrdinalIgnoreCase)
            && int.TryParse(name[wanted.Length..].TrimStart('_', '.'), out _)
        ) > 1
            ? " " + Phrases.Reshaping
            : "";

    internal static int IndexOf(IReadOnlyList<string> names, string wanted)
    {
        int[] matches = Matching(StringComparison.Ordinal);
        return (matches.Length > 0 ? matches : Matching(StringComparison.OrdinalIgnoreCase)) switch
        {
            [int only] => only,
            [] => throw new InputException(
                $"There is no column {wanted.Quoted()}. {Phrases.Suggest(wanted, [.. names])}{WideHint(names, wanted)}"
            ),
            var several => throw new InputException(
                $"The name {wanted.Quoted()} fits columns "
                    + $"{several.Select(index => $"{index + 1}").Listed()}. Give each column a name of its own."
            ),
        };

        int[] Matching(StringComparison comparison) =>
            [
                .. Enumerable
                    .Range(0, names.Count)
                    .Where(index => names[index].AsSpan().Trim().Equals(wanted.AsSpan().Trim(), comparison)),
            ];
    }
}

/// <summary>A data file, and the options it was read with.</summary>
internal sealed record DataSource(
    string File,
    string Sha256,
    string? Sheet,
    IReadOnlyList<string> Na,
    string? Decimal,
    string? Encoding
);
