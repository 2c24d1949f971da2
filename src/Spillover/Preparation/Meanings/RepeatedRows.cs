using System.Text.RegularExpressions;

namespace Spillover.Preparation.Meanings;

/// <summary>Finds units that are in the table twice, and so would be their own neighbours.</summary>
internal static partial class RepeatedRows
{
    // Threshold: A row is unusual if its chance of having a twin in its cluster is less than this, as with any fine measurement.
    private const double GreatestChance = 0.02;

    // Threshold: This share of the unusual rows, or of the ids, must have a twin for `repeated-rows`, which leaves room for real twins.
    private const double LeastShare = 0.1;

    // Threshold: So many rows must, or so many patterns must all occur an even number of times, since fewer may do so by chance.
    private const int Fewest = 20;

    // Threshold: A second column is taken to make a row at most so much rarer, since it may be the first in another form.
    private const double LeastSecondShare = 0.01;

    /// <summary>Ids may start again in each cluster.</summary>
    public static void RequireDistinct(Column id, Selection selection)
    {
        int[] rows = selection.Rows;
        if (Array.FindIndex(rows, id.IsMissing) is >= 0 and var gap)
        {
            throw new InputException(
                $"The id {id.Name.Quoted()} is missing in {Table.RowName(rows[gap])}. Give every unit one, or leave such rows out with --where."
            );
        }

        Column[] keys = [.. selection.Roles.Cluster, id];
        int[] patterns = Patterns.Of(keys, rows);
        if (Array.FindIndex(Patterns.Sharing(patterns), count => count > 1) is >= 0 and var first)
            throw Twice(keys, rows[first], rows[Array.IndexOf(patterns, patterns[first], first + 1)]);
    }

    /// <summary>The id is the last of the keys.</summary>
    public static InputException Twice(Column[] keys, int first, int second, string further = "") =>
        Ambiguities.RepeatedRows.Ask(
            $"The id {IdSpelling.Of(keys[^1], first).Quoted()} is in both {Table.RowName(first)} and {Table.RowName(second)}.{further}",
            Arguments(keys)
        );

    /// <summary>Where no id is named.</summary>
    public static void Ask(Selection selection, RowSample sample)
    {
        Table table = selection.Table;
        if (AreCopies(sample, [.. table.Columns, .. sample.Unused]) && AreCopies(sample, [.. table.Contents]))
        {
            throw Ambiguities.RepeatedRows.Ask(
                "Rows repeat each other in every column, far more often than chance would have it.",
                ""
            );
        }

        if (Array.Find(sample.Unused, column => IdName().IsMatch(column.Name) && Repeats(sample, column)) is { } id)
        {
            throw Ambiguities.RepeatedRows.Ask(
                $"By its name, {id.Name.Quoted()} tells the units apart, but many rows repeat it.",
                Arguments([.. selection.Roles.Cluster, id])
            );
        }
    }

    private static string Arguments(Column[] keys) => string.Join(", ", keys.Select(key => key.Name.InExpression()));

    /// <summary>An id that a whole cluster shares is that of the cluster.</summary>
    private static bool Repeats(RowSample sample, Column id) =>
        sample.Alike(id).Where((count, place) => count > 1 && !id.IsMissing(sample.Rows[place])).Count()
            >= Math.Max(Fewest, LeastShare * sample.Rows.Length)
        && sample.PairsAlike(id) < sample.PairsAlike();

    private static bool AreCopies(RowSample sample, Column[] columns)
    {
        int[] copies = sample.Alike(columns);
        if (copies.Count(count => count > 1) < Fewest)
            return false;
        int[] sizes = sample.Alike();
        // Clusters of one size whose units are all alike would otherwise pass for copies.
        bool AreAllMultiples(int factor) => Array.TrueForAll(copies, count => count % factor == 0);
        if (
            copies.Where((count, place) => count < sizes[place]).Sum(count => 1.0 / count) >= Fewest
            && (AreAllMultiples(2) || AreAllMultiples(3))
        )
        {
            return true;
        }

        double[] chances = ChancesOfTwin(sample, columns, copies, sizes);
        int[] unusual = Array.FindAll(Kernels.Sequence(copies.Length), place => chances[place] < GreatestChance);
        return unusual.Count(place => copies[place] > 1) >= Math.Max(Fewest, LeastShare * unusual.Length);
    }

    /// <summary>From how common a row's two rarest values are among the rows unlike it, in its cluster or in all.</summary>
    private static double[] ChancesOfTwin(RowSample sample, Column[] columns, int[] copies, int[] sizes)
    {
        var rarest = Array.ConvertAll(copies, _ => (First: 1.0, Second: 1.0));
        foreach (Column column in columns)
        {
            int[] inGroup = sample.Alike(column);
            int[] inAll = Patterns.Sharing(Patterns.Of([column], sample.Rows));
            for (int place = 0; place < copies.Length; place++)
            {
                double ofGroup =
                    sizes[place] > copies[place]
                        ? (double)(inGroup[place] - copies[place]) / (sizes[place] - copies[place])
                        : 1;
                double share = Math.Max(ofGroup, (inAll[place] - copies[place] + 1.0) / copies.Length);
                var (first, second) = rarest[place];
                rarest[place] = (Math.Min(first, share), Math.Min(second, Math.Max(first, share)));
            }
        }

        return
        [
            .. rarest.Zip(sizes, (shares, size) =>
                size < 2 ? 1 : (size - 1) * shares.First * Math.Max(shares.Second, LeastSecondShare)
            ),
        ];
    }

    [GeneratedRegex(
        "^([pu]?id|(person|unit|subject|patient|respondent|participant|child|student|pupil)[_. ]?id)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex IdName();
}
