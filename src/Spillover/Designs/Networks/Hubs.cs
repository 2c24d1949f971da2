namespace Spillover.Designs.Networks;

/// <summary>
/// Where treatment spreads along links, a much-named unit moves the treatments of a whole part of the network at once, and
/// with them the fitted law of treatment. No sum over dependent pairs holds that variance.
/// </summary>
internal static class Hubs
{
    // Threshold: For `influential-hubs`, a unit must be named so many times as often as the average, which an even
    // network never gives.
    private const double LeastTimesAverage = 10;

    // Threshold: It must also be a neighbour of this share of the units, or it could not sway a mean.
    private const double LeastShare = 0.01;

    public static Check Check { get; } = new("influential-hubs", facts => Finding.Of(Explain(facts)));

    /// <summary>The greatest number of units that have the same neighbour.</summary>
    public static int MostNamed(ClusteredData data, Adjacency links)
    {
        int[] named = new int[data.UnitCount];
        for (int unit = 0; unit < named.Length; unit++)
        {
            foreach (int member in links.Of(unit))
                named[data.Clusters[data.ClusterOf[unit]].Start + member]++;
        }

        return named.Max();
    }

    private static string? Explain(RunFacts facts)
    {
        if (facts.Study.Summary<NetworkSummary>() is not { } network)
            return null;
        double units = network.Neighbours.Sum();
        return
            network.MostNamed is { } named
            && named > Math.Max(LeastTimesAverage * network.Links / units, LeastShare * units)
            && facts.Diagnostics.Dependence is { IsFound: true }
            ? $"Neighbours' treatments are correlated, and one unit is a neighbour of {named.Grouped()} others, "
                + $"{(named / units).Percent()} of all. A few such units then sway the whole study, and its intervals may be "
                + "too narrow. Add covariates that explain why neighbours are treated alike, such as being linked to those units."
            : null;
    }
}
