namespace Spillover.Designs.Networks;

/// <summary>Links as columns of ids, however they were laid out. Each row has a unit, and a neighbour in any of the others.</summary>
internal sealed record LinkList(Column Units, Column[] Neighbours, string Reading)
{
    /// <summary>
    /// The name of a column whose file does not say which of those it holds. It answers to either
    /// word.
    /// </summary>
    public const string DistanceOrWeight = "distance or weight";

    /// <summary>The cluster's columns, if the links have them.</summary>
    public Column[] Clusters { get; init; } = [];

    /// <summary>A row whose tie is zero is no link.</summary>
    public Column? Ties { get; init; }

    public Column? Distances { get; init; }

    /// <summary>Whether the reading is anything but the first two columns under a header.</summary>
    public bool IsWorthNotice { get; init; } = true;

    public static LinkList Of(Table data, KnownIds ids, AnalysisOptions options, string[] usedColumns)
    {
        if (options.Links is not { } links)
            return new ListReading(data, ids, options, usedColumns).WithinData();
        if (links.Columns.Count < 2 || links.RowCount == 0)
        {
            throw new InputException(
                "The links need two columns, a unit and its neighbour, and at least "
                    + "one row. Check the file given to --links."
            );
        }

        return (links.LinkLabels is null ? AdjacencyMatrix.Read(links, ids, options) : null)
            ?? new ListReading(links, ids, options, usedColumns).Read();
    }
}

/// <summary>The ids that the data have, however they are spelled.</summary>
internal sealed class KnownIds(Column column)
{
    // Enough of a long column to tell what it holds.
    private const int Sampled = 2_000;

    private readonly HashSet<string> _ids =
    [
        .. Enumerable
            .Range(0, column.Length)
            .Where(row => !column.IsMissing(row))
            .Select(row => IdSpelling.Canonical(column, row)),
    ];

    public Column Column => column;

    public int Count => _ids.Count;

    private Dictionary<string, string> Unpadded =>
        field ??= _ids.GroupBy(id => id.TrimStart('0'))
            .Where(same => same.Count() == 1)
            .ToDictionary(same => same.Key, same => same.First());

    /// <summary>Evenly spaced values of a column, without the missing ones.</summary>
    public static string[] Sample(Column values) =>
        [
            .. Enumerable
                .Range(0, Math.Min(Sampled, values.Length))
                .Select(place => (int)((long)place * values.Length / Math.Min(Sampled, values.Length)))
                .Where(row => !values.IsMissing(row))
                .Select(row => IdSpelling.Canonical(values, row)),
        ];

    public bool Has(string id) => _ids.Contains(Resolve(IdSpelling.Canonical(id)));

    /// <summary>
    /// The data's own spelling of an id that differs from it only in leading zeros, unless those
    /// tell two of its ids apart.
    /// </summary>
    public string Resolve(string id) =>
        _ids.Contains(id) || !id.All(char.IsAsciiDigit) ? id : Unpadded.GetValueOrDefault(id.TrimStart('0')) ?? id;

    /// <summary>Whether most of a column's values are ids, leaving aside codes for nobody such as 0 and −9.</summary>
    public bool AreMostOf(Column values) =>
        Sample(values).Where(id => Has(id) || id is not ("0" or ['-', ..])).ToArray() is [_, ..] named
        && 2 * named.Count(Has) >= named.Length;

    /// <summary>Small whole numbers are ids too, but a count or a rank repeats a few of them.</summary>
    public bool Fill(Column values) =>
        AreMostOf(values)
        && Array.FindAll(Sample(values), Has) is var named
        && named.Distinct().Count() > 0.3 * Math.Min(named.Length, Count);
}
