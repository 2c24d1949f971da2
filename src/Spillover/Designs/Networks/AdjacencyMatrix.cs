namespace Spillover.Designs.Networks;

/// <summary>A square table of ties, with a row for each unit and a column for each neighbour that may affect it.</summary>
internal static class AdjacencyMatrix
{
    // Threshold: A smaller square table of links is read as a list, which it more likely is.
    private const int FewestUnits = 6;

    /// <summary>Null if the table is a list.</summary>
    public static LinkList? Read(Table links, KnownIds ids, AnalysisOptions options)
    {
        bool isAsked = options.LinkLayout is LinkLayout.Matrix or LinkLayout.Positions;
        if (
            !isAsked
            && (
                options.LinkLayout is not (LinkLayout.Auto or LinkLayout.Ids)
                || options.LinkColumns.Count > 0
                || links.RowCount < FewestUnits
            )
        )
        {
            return null;
        }
        int extra = links.Columns.Count - links.RowCount;
        bool lacksHeader =
            extra == 1
            && links.Columns.All(column => Phrases.TryNumber(column.Name, out _))
            && links.Columns.DistinctBy(column => column.Name).Count() < links.Columns.Count;
        Column[] cells = [.. lacksHeader ? links.Columns.Select(ListReading.WithNameAsRow) : links.Columns.Skip(extra)];
        if (extra is not (0 or 1) || Array.Exists(cells, column => YesNo.NumbersOf(column) is null))
        {
            return !isAsked
                ? null
                : throw new InputException(
                    $"The links have {links.RowCount.Counted("row")} and {links.Columns.Count.Counted("column")}, "
                        + "and a matrix must be square and hold numbers. Check the file, or leave --link-layout out. For a list of positions, give --define 'position=row()' --id position."
                );
        }

        string[]? columns = lacksHeader ? null : Labels([.. cells.Select(column => column.Name)], ids);
        string[]? rows =
            extra == 1 && !lacksHeader
                ? Labels(Arrays.Of(links.RowCount, row => IdSpelling.Canonical(links.Columns[0], row)), ids)
                : null;
        // R and pandas number rows that have no names.
        if (rows is not null && LinkKeys.IsCounting(rows) && (columns is null || !rows.ToHashSet().SetEquals(columns)))
            rows = null;
        if (options.LinkLayout == LinkLayout.Positions)
            (rows, columns) = (null, null);
        // R heads a matrix with its positions unless it was given ids.
        if (
            (columns ?? rows) is [var first, ..] labels
            && options.LinkLayout == LinkLayout.Auto
            && LinkKeys.IsCounting(labels)
            && !Own(ids).Distinct().SequenceEqual(labels.Where(ids.Has))
        )
        {
            throw LinkKeys.Ask(labels.Length, first == "0" ? 0 : 1);
        }

        columns ??= rows ?? InOrderOfData(cells.Length, ids, isAsked);
        LinkList list = AsList(cells, rows ?? columns, columns);
        return options.LinkDistance is null ? list : list with { Ties = null, Distances = list.Ties };
    }

    /// <summary>Null unless they are ids. R puts an X before a name that is a number.</summary>
    private static string[]? Labels(string[] names, KnownIds ids)
    {
        string[] bare = Array.ConvertAll(names, name => name is ['X', .. var rest] && !ids.Has(name) ? rest : name);
        return bare.Count(ids.Has) >= (LinkKeys.IsCounting(bare) ? Math.Min(bare.Length, ids.Count) : bare.Length / 2.0)
            ? bare
            : null;
    }

    private static string[] Own(KnownIds ids) =>
        Arrays.Of(ids.Column.Length, row => IdSpelling.Canonical(ids.Column, row));

    private static string[] InOrderOfData(int count, KnownIds ids, bool isAsked)
    {
        string[] own = Own(ids);
        return own.Length == count && (isAsked || LinkKeys.IsCounting(own))
            ? own
            : throw new InputException(
                $"The links are a matrix of {count.Counted("unit")} that does not give their ids. Put the ids in its header"
                    + (
                        own.Length == count
                            ? ", or give --link-layout matrix if its rows are in the order of the data's."
                            : $", since the data have {own.Length.Counted("row")}."
                    )
            );
    }

    private static LinkList AsList(Column[] cells, string[] rows, string[] columns)
    {
        List<(int Row, int Column, double Tie)> links = [];
        foreach (var (column, values) in cells.Index())
        {
            foreach (var (row, tie) in (YesNo.NumbersOf(values) ?? []).Index())
            {
                if (tie is not (0 or double.NaN))
                    links.Add((row, column, tie));
            }
        }

        return new LinkList(
            Column.OfText("rows", links.Select(link => rows[link.Row])),
            [Column.OfText("columns", links.Select(link => columns[link.Column]))],
            "a matrix, in which a row's unit is affected by those of its columns that are not 0 or blank"
        )
        {
            Ties = Column.OfNumbers("matrix", links.Select(link => link.Tie)),
        };
    }
}
