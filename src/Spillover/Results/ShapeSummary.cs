namespace Spillover.Results;

/// <summary>
/// One shape in the first repeat: for each policy value, its support and the fewest effective clusters of its three
/// means.
/// </summary>
internal sealed record ShapeSummary(IShape Shape, bool[] Supported, double[] EffectiveClusters, ShapeTest? Test);

/// <summary>The test that a shape and a freer one estimate the same means, wherever both have support.</summary>
internal sealed record ShapeTest(IShape Against, double Statistic, double PValue)
{
    // Threshold: `shape-rejected` is raised below this p-value. At 5%, one sound run in twenty would be marked.
    public const double Level = 0.01;
}

/// <summary>
/// At evenly spaced shares of neighbours treated, the fitted outcome and the number of units seen nearest to each.
/// Least and Greatest bound all but the outermost hundredth of the observed shares at either end.
/// </summary>
internal sealed record ShareProfile(double[] Untreated, double[] Treated, int[] Units, double Least, double Greatest)
{
    public const int Steps = 20;

    public bool Holds(double share) => share >= Least && share <= Greatest;
}
