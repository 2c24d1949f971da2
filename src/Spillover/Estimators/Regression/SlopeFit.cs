namespace Spillover.Estimators.Regression;

/// <summary>One coefficient. Its contrast's product with the outcome is its estimate.</summary>
internal sealed record FittedSlope(double Estimate, double[] Contrast, double[]? FirstStageResiduals);

/// <summary>One regression, by least squares or by its two stages.</summary>
internal sealed class SlopeFit
{
    private readonly double[][] _regressors;
    private readonly double[][]? _firstStageResiduals;
    private readonly double[] _gram;
    private readonly double[] _outcome;
    private readonly Step<OrthonormalBasis> _basis;

    /// <summary>
    /// The outcome has had the covariates removed. Where the columns of the treatment taken are
    /// given, the terms are their instruments.
    /// </summary>
    public SlopeFit(
        OrthonormalBasis covariates,
        SlopeTerm[] terms,
        double[] outcome,
        double[][] columns,
        double[][]? taken = null
    )
    {
        Covariates = covariates;
        Terms = terms;
        Redrawn = [.. terms.TakeWhile(term => term.IsRedrawn)];
        _outcome = outcome;

        double[] Partial(SlopeTerm term, double[][] source)
        {
            double[] column = covariates.Rows.Column(term, source);
            covariates.Remove(column);
            return column;
        }

        // A modifier's product is with the offer in both stages, so that each is an average effect.
        double[][] assigned = Array.ConvertAll(terms, term => Partial(term, columns));
        double[][] causes =
        [
            .. terms.Select(
                (term, place) => taken is null || term.Modifier is not null ? assigned[place] : Partial(term, taken)
            ),
        ];
        _regressors = assigned;
        if (taken is not null)
        {
            double[] gram = Kernels.Gram(assigned);
            FirstStage = Array.ConvertAll(causes, cause => TermAlgebra.Solve(gram, Products(assigned, cause)));
            _regressors = Array.ConvertAll(FirstStage, weights => TermAlgebra.Combine(assigned, weights));
            _firstStageResiduals =
            [
                .. causes.Zip(_regressors, (cause, fitted) => TermAlgebra.Combine([cause, fitted], [1, -1])),
            ];
        }

        _gram = Kernels.Gram(_regressors);
        _basis = Plan.OnDemand(() =>
            covariates.With(Array.ConvertAll(_regressors, column => (double[])column.Clone())).Basis
        );
        Coefficients = TermAlgebra.Solve(_gram, Products(_regressors, outcome));
        Residuals = TermAlgebra.Combine([outcome, .. causes], [1, .. Coefficients.Select(value => -value)]);
    }

    public SlopeTerm[] Terms { get; }

    /// <summary>The first of them, which a lottery's redraws need.</summary>
    public SlopeTerm[] Redrawn { get; }

    public OrthonormalBasis Covariates { get; }

    /// <summary>Of the covariates and the regressors.</summary>
    public OrthonormalBasis Basis => _basis.Value;

    /// <summary>By term; zero for one that the earlier ones explain.</summary>
    public double[] Coefficients { get; }

    public double[] Residuals { get; }

    /// <summary>
    /// For each regressor, its weights on the terms; null where those are the regressors.
    /// </summary>
    public double[][]? FirstStage { get; }

    /// <summary>Null where the rest of the regression explains the term.</summary>
    public FittedSlope? Slope(int term) => Slope(term, Terms.Length);

    /// <summary>The same, were the regression to have only so many of its terms.</summary>
    public FittedSlope? Slope(int term, int count)
    {
        double[] gram = [.. Enumerable.Range(0, count).SelectMany(row => _gram[(row * Terms.Length)..][..count])];
        if (TermAlgebra.Isolate(gram, count, term) is not { } weights)
            return null;
        double[] contrast = TermAlgebra.Combine(_regressors, weights);
        Kernels.Scale(contrast, 1 / Kernels.Dot(contrast, contrast));
        return new FittedSlope(
            Kernels.Dot(contrast, _outcome),
            contrast,
            _firstStageResiduals is null ? null : TermAlgebra.Combine(_firstStageResiduals, weights)
        );
    }

    private static double[] Products(double[][] columns, double[] other) =>
        Array.ConvertAll(columns, column => Kernels.Dot(column, other));
}
