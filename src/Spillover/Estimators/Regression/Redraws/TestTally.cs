namespace Spillover.Estimators.Regression.Redraws;

/// <summary>
/// A randomisation test: how often a redraw ties an outcome to some terms as closely as the
/// observed assignment does.
/// </summary>
internal sealed class TestTally : IRedrawTally
{
    // The same assignment in another order must count as a tie.
    public const double Tie = 1e-9;

    private readonly OrthonormalBasis _covariates;
    private readonly SlopeTerm[] _terms;
    private readonly double[] _outcome;
    private readonly double _observed;

    /// <summary>The outcome has had the covariates removed.</summary>
    public TestTally(OrthonormalBasis covariates, SlopeTerm[] terms, double[] outcome, DrawnLanes observed)
    {
        _covariates = covariates;
        _terms = terms;
        _outcome = outcome;
        _observed = Statistics(observed)[0];
    }

    /// <summary>
    /// The histogram, then the redraws that were as large, and those that differed at all.
    /// </summary>
    public int Width => RedrawnTest.Bins + 2;

    public void Add(DrawnLanes first, DrawnLanes second, int lanes, Span<double> sums)
    {
        foreach (double statistic in Statistics(first)[..lanes].Concat(Statistics(second)[..lanes]))
        {
            sums[Math.Min(RedrawnTest.Bins - 1, (int)(statistic / RedrawnTest.BinWidth))]++;
            sums[RedrawnTest.Bins] += statistic >= _observed - Tie ? 1 : 0;
            sums[RedrawnTest.Bins + 1] += Math.Abs(statistic - _observed) > Tie ? 1 : 0;
        }
    }

    public RedrawnTest Result(string name, double[] sums, int redraws) =>
        new(
            name,
            sums[^1] > 0 ? (sums[^2] + 1) / (redraws + 1) : null,
            _observed,
            Array.ConvertAll(sums[..RedrawnTest.Bins], count => (int)count)
        );

    private double[] Statistics(DrawnLanes drawn) => drawn.Terms(_covariates, _terms).Statistics(_outcome);
}
