using System.Numerics;

namespace Spillover.Estimators.Regression.Redraws;

/// <summary>
/// Compares the observed assignment with the redraws: in how its terms go with each covariate,
/// and in how they vary themselves.
/// </summary>
internal sealed class BalanceTally : IRedrawTally
{
    // Threshold: `unlike-lottery` needs so many deviations from the redraws' mean, since some figure lies beyond all
    // redraws by chance.
    private const double FarInDeviations = 5;

    private readonly SlopeTerm[] _terms;
    private readonly BalancedCovariates _covariates;

    // Weights may follow the observed treatment, as inverse chances do, so its bunching is also judged without them.
    private readonly OrthonormalBasis? _unweighted;
    private readonly double[][] _averages;
    private readonly double[] _observed;

    public BalanceTally(
        RegressionPlan plan,
        OrthonormalBasis covariates,
        SlopeTerm[] terms,
        int[] assignmentUnits,
        DrawnLanes observed
    )
    {
        _terms = terms;
        _unweighted = covariates.Rows.Roots is null
            ? null
            : plan.Model.OfDesign.Basis(covariates.Rows.Unweighted()).Basis;
        _covariates = new BalancedCovariates(plan, covariates);
        _averages = Averages(assignmentUnits, covariates.Rows);
        _observed = RedrawnTerms.Lane(Figures(observed), 0);
    }

    /// <summary>
    /// For each figure: the redraws that are as far from zero, above it and below it, and the sums
    /// of its gap and of the gap's square.
    /// </summary>
    public int Width => 5 * _observed.Length;

    private int Correlations => _covariates.Names.Length * _terms.Length;

    public void Add(DrawnLanes first, DrawnLanes second, int lanes, Span<double> sums)
    {
        foreach (Vector<double>[] figures in (Vector<double>[][])[Figures(first), Figures(second)])
        {
            for (int cell = 0; cell < lanes * figures.Length; cell++)
            {
                var (lane, figure) = Math.DivRem(cell, figures.Length);
                double tie = TestTally.Tie * (1 + Math.Abs(_observed[figure]));
                double gap = figures[figure][lane] - _observed[figure];
                ReadOnlySpan<double> added =
                [
                    Math.Abs(figures[figure][lane]) >= Math.Abs(_observed[figure]) - tie ? 1 : 0,
                    gap >= -tie ? 1 : 0,
                    gap <= tie ? 1 : 0,
                    gap,
                    gap * gap,
                ];
                Kernels.AddScaled(sums.Slice(5 * figure, 5), 1, added);
            }
        }
    }

    public LotteryBalance[] Balance(double[] sums, int redraws) =>
        [
            .. from covariate in _covariates.Names.Index()
            from term in _terms.Index()
            let figure = covariate.Index * _terms.Length + term.Index
            where double.IsFinite(_observed[figure])
            select new LotteryBalance(
                covariate.Item,
                Name(term.Item.Row!.Value),
                _observed[figure],
                (sums[5 * figure] + 1) / (redraws + 1)
            ),
        ];

    public LotteryLikeness Likeness(double[] sums, int redraws)
    {
        RedrawnFigure Of(double[] own, int figure)
        {
            double gap = own[3] / redraws;
            double variance = own[4] / redraws - gap * gap;
            bool isBeyond = Math.Min(own[1], own[2]) == 0 && gap * gap > FarInDeviations * FarInDeviations * variance;
            return new RedrawnFigure(_observed[figure], _observed[figure] + gap, isBeyond);
        }

        int products = _terms.Length * _terms.Length;
        RedrawnFigure[] figures = [.. sums.Chunk(5).Select(Of).Skip(Correlations)];
        return new LotteryLikeness(figures[..products], figures[products..^3], figures[^3], figures[^2], figures[^1]);
    }

    private static string Name(SlopeRow row) =>
        (row.Estimand.Kind.Varies == Varied.Own ? "own treatment" : "exposure")
        + (row.Key(null).Facet.Breakdown is [_, ..] breakdown ? $" ({breakdown})" : "");

    /// <summary>
    /// Each covariate's correlations with the terms, then the terms' products with weights and without, and last three
    /// averages of own treatment.
    /// </summary>
    private Vector<double>[] Figures(DrawnLanes drawn)
    {
        var (correlations, products) = _covariates.Compare(drawn, _terms);
        return
        [
            .. correlations,
            .. products,
            .. _unweighted is null ? products : drawn.Terms(_unweighted, _terms).Gram,
            .. LaneKernels.Dots(_averages, drawn.Columns[0]),
        ];
    }

    /// <summary>Each unit's weight in a sum over the assignment units, a mean over the rows, and their weighted mean.</summary>
    private static double[][] Averages(int[] assignmentUnits, RegressionRows rows)
    {
        int[] sizes = new int[assignmentUnits.Max() + 1];
        foreach (int assigned in assignmentUnits)
            sizes[assigned]++;
        double[] ofRows = new double[assignmentUnits.Length];
        double[] ofWeights = new double[assignmentUnits.Length];
        foreach (var (row, unit) in rows.Units.Index())
        {
            ofRows[unit] = 1.0 / rows.Count;
            ofWeights[unit] = Math.Pow(rows.Roots?[row] ?? 1, 2) / rows.Count;
        }

        return [Array.ConvertAll(assignmentUnits, assigned => 1.0 / sizes[assigned]), ofRows, ofWeights];
    }
}
