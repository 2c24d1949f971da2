using Spillover.Data;
using Spillover.Nuisance;

namespace Spillover.Influence;

/// <summary>
/// A cluster whose nuisance functions have the forms that the exact sums need. With no table, G is zero and the
/// residuals are the outcomes: that is inverse probability weighting. With no residuals, nothing was observed: that is
/// the estimand.
/// </summary>
internal sealed class TabulatedCluster(
    Cluster units,
    double[] propensities,
    TreatmentLaw law,
    OutcomeTable? table,
    double[]? residuals
) : ClusterNuisance
{
    public Cluster Units => units;

    public TreatmentLaw Law => law;

    public OutcomeTable? Table => table;

    public double[]? Residuals => residuals;

    public IndependentSums IndependentSums => field ??= new IndependentSums(this);

    public ThresholdSums ThresholdSums => field ??= new ThresholdSums(this);

    public CoverageCurve CoverageCurve =>
        field ??= new CoverageCurve(table ?? throw new InvalidOperationException("There is no outcome model."));

    public override double Propensity(int unit) => propensities[unit];

    public override double TreatmentProbability(ReadOnlySpan<int> treatment) => Math.Exp(law.LogProbability(treatment));

    public override double ProbabilityAtLeast(int count, int clusterSize) =>
        count > clusterSize ? 0 : Math.Exp(law.LogTails[Math.Max(0, count)]);

    public override void OutcomeMeans(ReadOnlySpan<int> treatment, Span<double> means)
    {
        int count = treatment.Count(1);
        for (int j = 0; j < treatment.Length; j++)
            means[j] = table?[j, treatment[j], count - treatment[j]] ?? 0;
    }
}
