namespace Spillover.Model.Exposure;

/// <summary>
/// A cluster whose nuisance functions have the forms that the exact sums need. With no table, G is zero and the
/// residuals are the outcomes: that is inverse probability weighting. With no residuals, nothing was observed: that is
/// the estimand.
/// </summary>
internal sealed class TabulatedCluster(Exposures exposures, OutcomeTable? table, double[]? residuals) : ClusterNuisance
{
    public Cluster Units => exposures.Units;

    public Exposures Exposures => exposures;

    public OutcomeTable? Table => table;

    public double[]? Residuals => residuals;

    public UnitPolynomials Polynomials => field ??= new UnitPolynomials(exposures, table);

    public CoverageCurve CoverageCurve =>
        field ??= new CoverageCurve(Units, table ?? throw new InvalidOperationException("There is no outcome model."));

    public override double Propensity(int unit) => exposures.Propensities[unit];

    public override double TreatmentProbability(ReadOnlySpan<int> treatment) =>
        Math.Exp(exposures.Law.LogProbability(treatment));

    public override double ProbabilityAtLeast(int count, int clusterSize) =>
        count > clusterSize ? 0 : Math.Exp(exposures.Law.LogTails[Math.Max(0, count)]);

    public override void OutcomeMeans(ReadOnlySpan<int> treatment, Span<double> means)
    {
        int count = treatment.Count(1);
        for (int j = 0; j < treatment.Length; j++)
            means[j] = table?[j, treatment[j], count - treatment[j]] ?? 0;
    }
}
