namespace Spillover.Model.Exposure;

/// <summary>
/// Exposures where a unit's neighbours are the rest of its cluster, so that one count distribution serves all units.
/// </summary>
internal sealed class ClusterExposures(Cluster units, double[] propensities, TreatmentLaw law)
    : Exposures(units, propensities, law)
{
    private ThresholdSums? _threshold;
    private double[]? _included;
    private double[]? _logObserved;

    public int TreatedCount { get; } = units.TreatedCount;

    public override IndependentLaw Independent => field ??= new IndependentSums(this);

    /// <summary>H, given that at least so many of the cluster are treated.</summary>
    public IPolicyLaw AtLeast(int count) => (_threshold ??= new ThresholdSums(this)).At(count);

    public override double OwnInverse(int unit) => Law.OwnInverse(unit, Units.Treatment[unit], TreatedCount);

    public override int Neighbours(int unit) => Units.Size - 1;

    public override int TreatedNeighbours(int unit) => TreatedCount - Units.Treatment[unit];

    public override void Chances(int unit, Span<double> untreated, Span<double> treated) =>
        Law.Exposure(unit, _included ??= new double[Units.Size + 1], untreated, treated);

    /// <summary>By unit, log H at its observed exposure.</summary>
    public double[] LogObserved() => _logObserved ??= Arrays.Of(Units.Size, unit =>
        {
            Law.Inclusion(unit, _included ??= new double[Units.Size + 1]);
            return Law.LogMasses[TreatedCount]
                + Math.Log(Units.Treatment[unit] == 1 ? _included[TreatedCount] : 1 - _included[TreatedCount]);
        });
}
