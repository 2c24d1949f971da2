using Spillover.Data;
using Spillover.Exposure;
using Spillover.Learning.Numerics;

namespace Spillover.Networks;

/// <summary>
/// Finds the rows that a table of links refers to. An id is matched as it is spelled once spaces and a needless .0 are
/// gone.
/// </summary>
internal sealed class LinkMatcher(Table table, Table links, AnalysisOptions options)
{
    private const int Absent = -1;
    private const int LeftOut = -2;
    private const string AbsentReason = "with an id that no unit has";

    private readonly Column _id = table[options.Id ?? ""];
    private readonly Dictionary<string, int> _texts = [];
    private readonly Dictionary<(int, int), int> _compounds = [];

    public RowLinks Match(int[] rows)
    {
        if (links.Columns.Count < 2 || links.RowCount == 0)
        {
            throw new InputException(
                "The links need two columns, a unit and its neighbour, and at least "
                    + "one row. Check the file given to --links."
            );
        }

        bool isNested =
            options.Cluster.Count > 0
            && options.Cluster.All(name => Table.Has(links.Columns.Skip(2).Select(column => column.Name), name));
        int[] Keys(Table source, Column id) =>
            (isNested ? options.Cluster : []).Aggregate(Tokens(id), (keys, name) =>
                Combine(keys, Tokens(source[name]))
            );

        int[] own = Keys(table, _id);
        int[] units = Keys(links, links.Columns[0]);
        int[] neighbours = Keys(links, links.Columns[1]);
        int[] rowOf = Index(own, rows, isNested);
        var found = new RowLinks(row => IdSpelling.Canonical(IdSpelling.Of(_id, row)))
        {
            Remarks = Remarks.Noticing(
                links.Notices.Select(notice => notice with { Message = $"In the links: {notice.Message}" })
            ),
            Sha256 = links.Source?.Sha256,
            IsUndirected = options.Undirected,
        };
        found.Pairs.Capacity = links.RowCount;
        for (int link = 0; link < links.RowCount; link++)
        {
            if (units[link] < 0 || neighbours[link] < 0)
                found.Drop("with a missing id");
            else if (rowOf[units[link]] == Absent || rowOf[neighbours[link]] == Absent)
                found.Drop(AbsentReason);
            else if (rowOf[units[link]] == LeftOut || rowOf[neighbours[link]] == LeftOut)
                found.Drop("to or from a row that is left out");
            else if (units[link] == neighbours[link])
                found.Drop("from a unit to itself");
            else
                found.Pairs.Add(Adjacency.Pair(rowOf[units[link]], rowOf[neighbours[link]]));
        }

        int absent = found.Dropped.GetValueOrDefault(AbsentReason);
        return 2L * absent <= links.RowCount - found.Dropped.GetValueOrDefault("with a missing id")
            ? found
            : throw new InputException(
                $"{absent.Grouped()} of the {links.RowCount.Counted("link")} match no unit. The links have ids "
                    + $"such as {Examples(links.Columns[0])} and {Examples(links.Columns[1])}, "
                    + $"and {_id.Name.Quoted()} has {Examples(_id)}. Check --id, and that "
                    + "the links' first two columns are the ids."
            );
    }

    private static string Examples(Column column) =>
        Enumerable
            .Range(0, column.Length)
            .Where(row => !column.IsMissing(row))
            .Select(row => IdSpelling.Of(column, row).Quoted())
            .Distinct()
            .Take(3)
            .Listed();

    /// <summary>Each row's id as a number that is the same in both tables; −1 if it is missing.</summary>
    private int[] Tokens(Column column)
    {
        var (codes, examples) = column.Distinct(Kernels.Sequence(column.Length), asText: true);
        int[] tokens = [.. examples.Select(row => Token(_texts, IdSpelling.Canonical(IdSpelling.Of(column, row))))];
        foreach (ref int code in codes.AsSpan())
            code = code < 0 ? code : tokens[code];

        return codes;
    }

    private int[] Combine(int[] first, int[] second) =>
        [.. first.Zip(second, (a, b) => a < 0 || b < 0 ? -1 : Token(_compounds, (a, b)))];

    private int Token<T>(Dictionary<T, int> known, T key)
        where T : notnull =>
        known.TryGetValue(key, out int token) ? token : known[key] = _texts.Count + _compounds.Count;

    private int[] Index(int[] keys, int[] rows, bool isNested)
    {
        int[] rowOf = new int[_texts.Count + _compounds.Count];
        Array.Fill(rowOf, Absent);
        foreach (int key in keys.Where(key => key >= 0))
            rowOf[key] = LeftOut;

        foreach (int row in rows)
        {
            if (keys[row] < 0)
            {
                throw new InputException(
                    $"The id {_id.Name.Quoted()} is missing in {Table.RowName(row)}. Give every "
                        + "unit one, or leave such rows out with --where."
                );
            }

            if (rowOf[keys[row]] is >= 0 and var earlier)
            {
                throw new InputException(
                    $"The id {IdSpelling.Of(_id, row).Quoted()} is in both {Table.RowName(earlier)} "
                        + $"and {Table.RowName(row)}. Give every unit its own"
                        + (
                            isNested
                                ? "."
                                : "; if ids restart in each cluster, add the cluster's "
                                    + "column to the links, after the two ids."
                        )
                );
            }

            rowOf[keys[row]] = row;
        }

        return rowOf;
    }
}
