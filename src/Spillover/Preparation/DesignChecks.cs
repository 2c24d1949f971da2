using Spillover.Data;

namespace Spillover.Preparation;

/// <summary>Finds data that quietly change the question, or that one model of treatment cannot describe.</summary>
internal static class DesignChecks
{
    public const string HeavyTailCode = "heavy-tail";

    private const double MostAlone = 0.25;
    private const double FewestCarrying = 10;

    public static Notice? MostlyAlone(ClusteredData data, bool rowsWereDropped)
    {
        int alone = data.Clusters.Count(cluster => cluster.Size == 1);
        if (alone <= MostAlone * data.Clusters.Length)
            return null;
        if (alone == data.Clusters.Length)
        {
            return new Notice(
                "mostly-alone",
                "Every cluster has one unit, so no one has neighbours and spillovers "
                    + "are zero by construction. Check --cluster."
            );
        }

        return new Notice(
            "mostly-alone",
            $"{((double)alone / data.Clusters.Length).Percent()} of the clusters ({alone.Grouped()} "
                + $"of {data.Clusters.Length.Grouped()}) have one unit. "
                + "With no neighbours they have no spillover, which dilutes the spillover effects. To "
                + "ask about units with neighbours, add --where 'N >= 2'"
                + (
                    rowsWereDropped
                        ? ", in a file without the rows that are left out here, since N counts those too."
                        : "."
                )
        );
    }

    public static Notice? Giant(ClusteredData data) =>
        data.Giants is [var largest, ..] giants
            ? new Notice(
                "giant-cluster",
                $"Cluster {giants.Select(giant => giant.Id.Quoted()).Listed(4)} is far larger than the rest, with "
                    + $"{largest.Size.Grouped()} of the {data.UnitCount.Counted("unit")}"
                    + $"{(giants.Length > 1 ? " in the first" : "")}. It dominates the fitted "
                    + "models, but is left out of the test of dependence. "
                    + "Check that it is one cluster, and not a code for an unknown one."
            )
            : null;

    /// <summary>
    /// A mean's degrees of freedom, (Σd²)²/Σd⁴, count the clusters that carry its variance: a third of them, if it is
    /// normal.
    /// </summary>
    public static Notice? HeavyTail(ClusteredData data, string outcome)
    {
        if (data.OutcomeIsBinary)
            return null;
        var means = data
            .Clusters.Select(cluster => (cluster.Id, Mean: KnownMean(cluster.Outcome)))
            .Where(cluster => !double.IsNaN(cluster.Mean))
            .ToArray();
        double centre = means.Average(cluster => cluster.Mean);
        double scale = means.Max(cluster => Math.Abs(cluster.Mean - centre));
        var squares = Array.ConvertAll(means, cluster =>
            (cluster.Id, Square: Math.Pow((cluster.Mean - centre) / scale, 2))
        );
        double total = squares.Sum(cluster => cluster.Square);
        double carrying = total * total / squares.Sum(cluster => cluster.Square * cluster.Square);
        if (!(carrying < Math.Min(FewestCarrying, means.Length / 12.0)))
            return null;

        var heaviest = squares.OrderByDescending(cluster => cluster.Square).Take(3).ToArray();
        string name = outcome.InExpression();
        double least = data.Outcome.Where(double.IsFinite).Min();
        string transformation =
            least > 0 ? $"log({name})"
            : least == 0 ? $"log(1 + {name})"
            : $"log({name} + sqrt({name}^2 + 1))";
        return new Notice(
            HeavyTailCode,
            $"Clusters {heaviest.Select(cluster => cluster.Id.Quoted()).Listed()} carry "
                + $"{(heaviest.Sum(cluster => cluster.Square) / total).Percent()} of the variance of "
                + $"{outcome.Quoted()} between clusters, so the estimates hang on a few values. Analyse a "
                + "transformation, which gives effects on its own scale: "
                + $"--define 'transformed={transformation}' --outcome transformed."
        );
    }

    private static double KnownMean(ReadOnlySpan<double> values)
    {
        double sum = 0;
        int known = 0;
        foreach (double value in values)
        {
            sum += double.IsNaN(value) ? 0 : value;
            known += double.IsNaN(value) ? 0 : 1;
        }
        return sum / known;
    }
}
