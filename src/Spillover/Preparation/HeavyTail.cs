namespace Spillover.Preparation;

/// <summary>Finds an outcome whose variance between clusters comes from a few of them.</summary>
internal static class HeavyTail
{
    // Threshold: An outcome whose variance lies in fewer effective clusters is `heavy-tail`, since a sample that lacked
    // them would have a short interval in the wrong place.
    private const double FewestCarrying = 10;

    // Threshold: They must also be under one in so many, since a normal outcome's variance lies in about one cluster in
    // three.
    private const double ClustersForEachCarrying = 12;

    /// <summary>
    /// Effects are spared: a large value widens their intervals as much as it moves them, and a missing one leaves
    /// both sides low.
    /// </summary>
    public static Check Check { get; } = Check.Marking("heavy-tail", row => !row.Estimand.IsEffect);

    /// <summary>
    /// A mean's degrees of freedom, (Σd²)²/Σd⁴, count the clusters that carry its variance: a third of them, if it is
    /// normal.
    /// </summary>
    public static Notice? Of(ClusteredData data, double[] values, string outcome)
    {
        var means = data
            .Clusters.Select(cluster => (cluster.Id, Mean: KnownMean(values.AsSpan(cluster.Start, cluster.Size))))
            .Where(cluster => !double.IsNaN(cluster.Mean))
            .ToArray();
        double centre = means.Average(cluster => cluster.Mean);
        double scale = means.Max(cluster => Math.Abs(cluster.Mean - centre));
        var squares = Array.ConvertAll(means, cluster =>
            (cluster.Id, Square: Math.Pow((cluster.Mean - centre) / scale, 2))
        );
        double total = squares.Sum(cluster => cluster.Square);
        double carrying = total * total / squares.Sum(cluster => cluster.Square * cluster.Square);
        if (!(carrying < Math.Min(FewestCarrying, means.Length / ClustersForEachCarrying)))
            return null;

        var heaviest = squares.OrderByDescending(cluster => cluster.Square).Take(3).ToArray();
        string name = outcome.InExpression();
        double least = values.Where(double.IsFinite).Min();
        string transformation =
            least > 0 ? $"log({name})"
            : least == 0 ? $"log(1 + {name})"
            : $"log({name} + sqrt({name}^2 + 1))";
        return Check.Raise(
            $"{heaviest.Length.Counted("cluster")} carry "
                + $"{(heaviest.Sum(cluster => cluster.Square) / total).Percent()} of the variance of "
                + $"{outcome.Quoted()} between clusters, so its means may be too low and its effects are imprecise. A "
                + "transformation gives effects on its own scale.",
            new Remedy(
                options =>
                    options with
                    {
                        Define = [.. options.Define, $"transformed={transformation}"],
                        Outcome = "transformed",
                    },
                Keeps.Units
            )
        ) with
        {
            Particulars = heaviest.Select(cluster => cluster.Id.Quoted()).Listed(),
        };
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
