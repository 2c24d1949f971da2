using System.Text.RegularExpressions;

namespace Spillover.Designs.Networks;

/// <summary>
/// Finds the columns of an edge list or of nominations, from their names and from which of them hold ids. What could be read
/// in two ways is refused.
/// </summary>
internal sealed partial class ListReading(Table links, KnownIds ids, AnalysisOptions options, string[] usedColumns)
{
    /// <summary>The column of a table that has no header, so that its name is its first value.</summary>
    public static Column WithNameAsRow(Column column, int place)
    {
        string name = $"column {place + 1}";
        if (column.Numbers is { } numbers && column.Codes is null && Phrases.TryNumber(column.Name, out double first))
            return Column.OfNumbers(name, numbers.Prepend(first));
        bool isMissing = column.Name is "" or "NA";
        double[]? values =
            column.Numbers is not null && (Phrases.TryNumber(column.Name, out double own) || isMissing)
                ? [isMissing ? double.NaN : own, .. column.Numbers]
                : null;
        return column.Codes is { } codes
            ? new Column(
                name,
                column.Kind,
                values,
                [isMissing ? -1 : column.Levels.Length, .. codes],
                [.. column.Levels, column.Name]
            )
            : Column.OfText(
                name,
                Enumerable.Range(0, column.Length).Select(column.Text).Prepend(isMissing ? null : column.Name)
            );
    }

    public LinkList WithinData() =>
        Of(
            ids.Column,
            [.. options.LinkColumns.Select(name => links[name]).Except([ids.Column])],
            Clusters(links.Columns)
        );

    public LinkList Read()
    {
        bool lacksHeader = LacksHeader();
        Column[] all = [.. lacksHeader ? links.Columns.Select(WithNameAsRow) : links.Columns];
        Column[] clusters = Clusters(all.Length > 2 ? all : []);
        Column? weights = options.LinkWeights is { } weighted ? Find(all, weighted) : null;
        Column? distances = options.LinkDistance is { } far ? Find(all, far) : null;
        List<Column> rest = [.. all.Except(clusters).Where(column => column != weights && column != distances)];
        Column[] chosen = options.LinkColumns.Count > 0 ? Named(all) : Inferred(rest);
        LinkList list = Of(chosen[0], chosen[1..], clusters);
        if (chosen.Length > 2 && (weights ?? distances) is not null)
        {
            throw new InputException(
                "--link-weights and --link-distance need an edge list, with a row for each link. Reshape the nominations."
            );
        }
        Column? ties =
            weights is not null ? weights
            : chosen.Length == 2 ? Ties([.. rest.Except(chosen)], lacksHeader)
            : null;
        return list with
        {
            Ties = ties,
            Distances = distances,
            Reading =
                list.Reading
                + (lacksHeader ? ", with no header" : "")
                + (ties is null ? "" : $", where {ties.Name.Quoted()} is not 0"),
            IsWorthNotice = lacksHeader || ties is not null || !chosen.SequenceEqual(all.Take(2)),
        };
    }

    private static LinkList Of(Column units, Column[] neighbours, Column[] clusters) =>
        neighbours.Length == 0
            ? throw Ambiguities.LinkColumns.Ask("No column of neighbours is named.", "")
            : new(
                units,
                neighbours,
                $"{(neighbours.Length == 1 ? "an edge list" : "nominations")}, in which {units.Name.Quoted()} is affected by "
                    + neighbours.Select(column => column.Name.Quoted()).Listed()
            )
            {
                Clusters = clusters,
            };

    /// <summary>What friend1 and friend_b share.</summary>
    private static string Stem(Column column) => Numbering().Replace(column.Name, "").ToUpperInvariant();

    /// <summary>By its name, or else its place from 1.</summary>
    private static Column Find(Column[] all, string name) =>
        !Table.Has(all.Select(column => column.Name), name)
        && int.TryParse(name, out int place)
        && place >= 1
        && place <= all.Length
            ? all[place - 1]
        : all is [_, _, { Name: LinkList.DistanceOrWeight } either]
        && (Table.SameName(name, "distance") || Table.SameName(name, "weight"))
            ? either
        : new Table(all)[name];

    private static bool HasRepeats(Column column) =>
        column.Distinct(Kernels.Sequence(column.Length), asText: true).Examples.Count < column.Length;

    private Column[] Clusters(IReadOnlyList<Column> columns) =>
        options
            .Cluster.Select(name => columns.FirstOrDefault(column => Table.SameName(column.Name, name)))
            .OfType<Column>()
            .ToArray()
            is var found
        && found.Length == options.Cluster.Count
            ? found
            : [];

    private bool LacksHeader()
    {
        string[] names = [.. links.Columns.Select(column => column.Name)];
        bool areNumbers = names.Take(2).All(name => Phrases.TryNumber(name, out _));
        bool lacksHeader =
            options.LinkLayout == LinkLayout.Headerless
            || (
                options.LinkLayout is LinkLayout.Auto or LinkLayout.Ids
                && names[0] != ""
                && (areNumbers || names.Take(2).Any(ids.Has))
            );
        // pandas calls columns that have no names 0, 1 and so on.
        if (
            lacksHeader
            && options.LinkLayout is LinkLayout.Auto or LinkLayout.Ids
            && !links.IsSpaced
            && names.Index().All(name => name.Item == $"{name.Index}")
        )
        {
            return Array.TrueForAll(names[..2], ids.Has)
                ? throw Ambiguities.LinkHeader.Ask(
                    $"The first line of the links, {string.Join(',', names).Quoted()}, may be a header or a link."
                )
                : false;
        }

        return lacksHeader && links.Notices.Any(notice => notice.Code == "title-skipped")
            ? throw new InputException(
                "The links have no header, and their first lines are unlike the rest. Give the file a header."
            )
            : lacksHeader;
    }

    private Column[] Named(Column[] all)
    {
        Column[] named = [.. options.LinkColumns.Select(name => Find(all, name))];
        Column? own = Array.Find(all, column => Table.SameName(column.Name, ids.Column.Name));
        return own is null || named.Contains(own) ? named : [own, .. named];
    }

    /// <summary>The units' column, then the neighbours'. A row index is taken out of the list.</summary>
    private Column[] Inferred(List<Column> columns)
    {
        Column? named = columns.Find(column => Table.SameName(column.Name, ids.Column.Name))
            ?? columns.Find(column => Ego().IsMatch(column.Name));
        if (columns.Count > 2 && columns[0] != named && Table.IsRowIndex(columns[0]))
        {
            if (
                named is null
                && ids.AreMostOf(columns[0])
                && Stem(columns[1]) == Stem(columns[2])
                && !(HasRepeats(columns[1]) && links.RowCount != ids.Column.Length)
            )
            {
                throw Ambiguities.LinkColumns.Ask(
                    "The first column of the links has no name, and may hold the units or row numbers.",
                    ", as in 1,2,3 or 2,3"
                );
            }
            columns.RemoveAt(0);
        }

        if (columns.Count < 2)
            throw Ambiguities.LinkColumns.Ask("The links have no column of neighbours.", "");
        Column units = named ?? columns[0];
        Column[] others = [.. columns.Where(column => column != units)];
        if (others.Length == 1)
            return [units, others[0]];
        bool isEdgeList = HasRepeats(units);
        if (
            units == named
            && !isEdgeList
            && others is [var from, var to, ..]
            && EdgeEnds().IsMatch($"{from.Name} {to.Name}")
        )
        {
            throw Ambiguities.LinkColumns.Ask(
                $"In the links, {units.Name.Quoted()} may name the units or the links themselves.",
                ""
            );
        }
        return
        [
            units,
            .. Neighbours(
                [.. others.Where(column => !Table.Has(usedColumns, column.Name)).DefaultIfEmpty(others[0])],
                isEdgeList
            ),
        ];
    }

    private Column[] Neighbours(Column[] others, bool isEdgeList)
    {
        // The last of several nominations can be nearly empty, so it goes by its name. V3 says nothing of its column.
        Column[][] sets =
        [
            .. others
                .Where(column => !TieName().IsMatch(column.Name) || column == others[0])
                .GroupBy(Stem)
                .Select(set =>
                    Array.FindAll([.. set], column =>
                        ids.Fill(column)
                        || (column == others[0] && isEdgeList && ids.AreMostOf(column))
                        || (!Nameless().IsMatch(set.Key) && set.Any(ids.Fill))
                    )
                )
                .Where(set => set.Length > 0),
        ];
        return sets switch
        {
            [] => [others[0]],
            [[var first, ..] set, ..] when isEdgeList && first == others[0] => Nameless().IsMatch(Stem(first))
                ? [first]
                : set,
            [var only] => only,
            _ => throw Ambiguities.LinkColumns.Ask(
                $"In the links, {sets.Select(set => set[0].Name.Quoted()).Listed()} may each hold neighbours.",
                ""
            ),
        };
    }

    private Column? Ties(Column[] others, bool lacksHeader)
    {
        Column[] numeric = Array.FindAll(others, column => YesNo.NumbersOf(column) is not null);
        if (Array.Find(numeric, column => TieName().IsMatch(column.Name)) is { } named)
            return named;
        if (others is not [var only] || YesNo.NumbersOf(only) is not { } values || !values.Contains(0))
            return null;
        if (lacksHeader || Nameless().IsMatch(Stem(only)))
            return only;
        return options.LinkColumns.Count > 0 || !values.All(value => value is 0 or 1 or double.NaN)
            ? null
            : throw Ambiguities.LinkTies.Ask(
                $"In the links, {only.Name.Quoted()} is 0 or 1, and may say which pairs are linked."
            );
    }

    [GeneratedRegex(@"[0-9]+|[_. ][a-z]$|[_. ]", RegexOptions.IgnoreCase)]
    private static partial Regex Numbering();

    [GeneratedRegex("^(|V|X|COL|COLUMN|VAR)$")]
    private static partial Regex Nameless();

    [GeneratedRegex("^ego(_?id)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Ego();

    [GeneratedRegex("^(from to|source target|ego alter|src dst|i j)$", RegexOptions.IgnoreCase)]
    private static partial Regex EdgeEnds();

    [GeneratedRegex(
        "^(is_?|has_?)?(tie[sd]?|weights?|wt?|value|strength|link(ed)?|edge|connected|adj(acent)?|freq|count)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex TieName();
}
