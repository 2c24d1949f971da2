namespace Spillover.Designs.Networks;

/// <summary>
/// Finds the rows that a table of links refers to. An id is matched as it is spelled once spaces and a needless .0 are
/// gone.
/// </summary>
internal sealed class LinkMatcher(Table table, AnalysisOptions options, string[] usedColumns)
{
    private const int Absent = -1;
    private const int LeftOut = -2;
    private const string AbsentReason = "with an id that no unit has";

    private const string LeftOutReason = "to or from a row that is left out";
    private const int IdsShown = 4;

    private readonly Column _id = LinkKeys.Of(table, options);
    private readonly Dictionary<string, int> _texts = [];
    private readonly Dictionary<(int, int), int> _compounds = [];

    /// <summary>The reasons for which a link may have carried spillover.</summary>
    public static string[] LostReasons { get; } = [AbsentReason, LeftOutReason];

    public RowLinks Match(int[] rows)
    {
        var known = new KnownIds(_id);
        LinkList list = LinkList.Of(table, known, options, usedColumns);
        int[][] clusters = Array.ConvertAll(list.Clusters, cluster => Tokens(cluster));
        Notice? repadded = null;
        string Respell(string id)
        {
            string own = known.Resolve(id);
            repadded ??=
                own == id
                    ? null
                    : new Notice(
                        "ids-respelled",
                        "Ids in the links that differ from the data's only in leading zeros are matched."
                    )
                    {
                        Particulars = $"{id.Quoted()} is {own.Quoted()}",
                    };
            return own;
        }

        int[] Keys(Column ids) => clusters.Aggregate(Tokens(ids, Respell), Combine);
        int[] own = list.Clusters.Aggregate(Tokens(_id), (keys, cluster) => Combine(keys, Tokens(table[cluster.Name])));
        int[] units = Keys(list.Units);
        int[][] neighbours = Array.ConvertAll(list.Neighbours, Keys);
        bool zeroIsNobody = !known.Has("0") && list.Units.Numbers?.Contains(0) != true;
        int[] rowOf = Index(own, rows, [.. list.Clusters.Select(cluster => table[cluster.Name])]);
        double[]? ties = Numbers(list.Ties, mayBeNegative: options.LinkWeights is null);
        double[]? distances = Numbers(list.Distances, mayBeNegative: false);
        Column unitIds = table[options.Id ?? ""];
        var found = new RowLinks(row => IdSpelling.Canonical(unitIds, row))
        {
            Messages = Messages.Noticing([
                .. (options.Links?.Notices ?? []).Select(notice =>
                    notice with
                    {
                        Message = $"In the links: {notice.Message}",
                    }
                ),
                repadded,
                list.IsWorthNotice ? new Notice("links-read", $"The links are read as {list.Reading}.") : null,
            ]),
            Reading = list.Reading,
            UnitKeys = () => unitIds,
            Sha256 = options.Links?.Source?.Sha256,
            IsUndirected = options.Undirected,
            MayBeUndirected =
                options is { Links: not null, Undirected: false, Directed: false } && neighbours.Length == 1,
        };
        found.Pairs.Capacity = units.Length;
        int named = 0;
        foreach (var (column, ids) in neighbours.Zip(list.Neighbours))
        {
            // A blank nomination is no link at all, nor is a 0 that is nobody's id. A blank in an edge list is a fault.
            for (int link = 0; link < units.Length; link++)
            {
                if (
                    ties?[link] == 0
                    || distances?[link] > options.Radius
                    || (column[link] < 0 && (neighbours.Length > 1 || options.Links is null))
                    || (zeroIsNobody && (ids.Numbers is null ? ids.Text(link) is "0" : ids.Number(link) == 0))
                )
                {
                    continue;
                }
                named += units[link] >= 0 && column[link] >= 0 ? 1 : 0;
                if (
                    (
                        ties?[link] is double.NaN || distances?[link] is double.NaN
                            ? "with a missing tie or distance"
                            : Fault(units[link], column[link], rowOf)
                    ) is
                    { } reason
                )
                {
                    found.Drop(reason);
                    if (LostReasons.Contains(reason) && found.Unmatched.Count < IdsShown)
                    {
                        string id = IdSpelling.Of(rowOf[units[link]] < 0 ? list.Units : ids, link);
                        found.Unmatched.AddRange(found.Unmatched.Contains(id) ? [] : [id]);
                    }
                    continue;
                }

                found.Pairs.Add(Adjacency.Pair(rowOf[units[link]], rowOf[column[link]]));
                if (options.LinkWeights is not null || distances is not null)
                {
                    found.Values.Add(
                        new LinkValues(options.LinkWeights is null ? 1 : ties![link], distances?[link] ?? 0)
                    );
                }
            }
        }

        RequireMatches(list, found.Dropped.GetValueOrDefault(AbsentReason), named);
        return found;
    }

    private static double[]? Numbers(Column? column, bool mayBeNegative)
    {
        double[]? values = column is null ? null : ClusteredData.NumbersOf(column, Kernels.Sequence(column.Length));
        return
            values is not null
            && !mayBeNegative
            && Array.FindIndex(values, value => value is < 0 or double.PositiveInfinity) is >= 0 and var bad
            ? throw new InputException(
                $"In the links, {column!.Name.Quoted()} is {values[bad].Exact()} in {Table.RowName(bad)}. Give zero or more."
            )
            : values;
    }

    private static string? Fault(int unit, int neighbour, int[] rowOf) =>
        (unit < 0 || neighbour < 0 ? null : ((int, int)?)(rowOf[unit], rowOf[neighbour])) switch
        {
            null => "with a missing id",
            (Absent, _) or (_, Absent) => AbsentReason,
            (LeftOut, _) or (_, LeftOut) => LeftOutReason,
            _ => unit == neighbour ? "from a unit to itself" : null,
        };

    private void RequireMatches(LinkList list, int absent, int named)
    {
        if (absent == 0)
            return;
        if (
            list.Units.Numbers?.Contains(0) == true
            && _id.Numbers is { } own
            && own.Min() == 1
            && list.Neighbours.Append(list.Units).All(ids => ids.Numbers?.Max() < own.Max())
        )
        {
            throw new InputException(
                $"The links count units from 0, and {_id.Name.Quoted()} from 1, so each link would join the wrong pair. "
                    + $"Number both alike, as with --define 'vertex=[{_id.Name}] - 1' --id vertex."
            );
        }

        // Nominations often have a code for nobody.
        if (absent > (list.Neighbours.Length > 1 ? 0.9 : 0.5) * named)
        {
            throw new InputException(
                $"{absent.Grouped()} of the {named.Counted("link")} match no unit. The links have ids "
                    + $"such as {Examples(list.Units)} and {Examples(list.Neighbours[0])}, "
                    + $"and {_id.Name.Quoted()} has {Examples(_id)}. Check --id, and name the links' columns of ids with --link-columns."
            );
        }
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
    private int[] Tokens(Column column, Func<string, string>? respell = null)
    {
        var (codes, examples) = column.Distinct(Kernels.Sequence(column.Length), asText: true);
        int[] tokens =
        [
            .. examples
                .Select(row => IdSpelling.Canonical(column, row))
                .Select(id => Token(_texts, respell?.Invoke(id) ?? id)),
        ];
        foreach (ref int code in codes.AsSpan())
            code = code < 0 ? code : tokens[code];

        return codes;
    }

    private int[] Combine(int[] first, int[] second) =>
        [.. first.Zip(second, (a, b) => a < 0 || b < 0 ? -1 : Token(_compounds, (a, b)))];

    private int Token<T>(Dictionary<T, int> known, T key)
        where T : notnull =>
        known.TryGetValue(key, out int token) ? token : known[key] = _texts.Count + _compounds.Count;

    private int[] Index(int[] keys, int[] rows, Column[] clusters)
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
                throw RepeatedRows.Twice(
                    [.. clusters, _id],
                    earlier,
                    row,
                    clusters is [] ? " If ids restart in each cluster, add the cluster's column to the links." : ""
                );
            }

            rowOf[keys[row]] = row;
        }

        return rowOf;
    }
}
