namespace Spillover.Model.Exposure;

/// <summary>Every unit's propensity, the way to its chance at an intercept of zero, and that intercept's deviation.</summary>
internal sealed record UnitChances(double[] Propensities, Func<double, double> BaseChance, double Sigma)
{
    public LawGivenOthers Law { get; } =
        (chances, others, treated) => TreatmentLaw.WithIntercept(chances, Sigma, others, treated);

    /// <summary>For the tables of linked units; null if the intercept is enough.</summary>
    public PeerTilt? Tilt { get; init; }

    /// <summary>Where a lottery drew fixed numbers, its law; otherwise null.</summary>
    public DrawnLaw? Drawn { get; init; }

    public double[] Of(Cluster cluster) => Propensities[cluster.Start..(cluster.Start + cluster.Size)];

    public double[] Base(double[] propensities) => Array.ConvertAll(propensities, BaseChance.Invoke);
}
