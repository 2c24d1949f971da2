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
        _outcome = outcome;
        double[][] Partial(double[][] source) => Array.ConvertAll(terms, term =>
            {
                double[] column = covariates.Rows.Column(term, source);
                covariates.Remove(column);
                return column;
            });

        double[][] assigned = Partial(columns);
        double[][] causes = taken is null ? assigned : Partial(taken);
        _regressors = assigned;
        if (taken is not null)
        {
            double[] gram = OrthonormalBasis.Gram(assigned);
            FirstStage = Array.ConvertAll(causes, cause => TermAlgebra.Solve(gram, Products(assigned, cause)));
            _regressors = Array.ConvertAll(FirstStage, weights => TermAlgebra.Combine(assigned, weights));
            _firstStageResiduals =
            [
                .. causes.Zip(_regressors, (cause, fitted) => TermAlgebra.Combine([cause, fitted], [1, -1])),
            ];
        }

        _gram = OrthonormalBasis.Gram(_regressors);
        double[] coefficients = TermAlgebra.Solve(_gram, Products(_regressors, outcome));
        Residuals = TermAlgebra.Combine([outcome, .. causes], [1, .. coefficients.Select(value => -value)]);
        Basis = covariates.With(Array.ConvertAll(_regressors, column => (double[])column.Clone())).Basis;
    }

    public SlopeTerm[] Terms { get; }

    public OrthonormalBasis Covariates { get; }

    /// <summary>Of the covariates and the regressors.</summary>
    public OrthonormalBasis Basis { get; }

    public double[] Residuals { get; }

    /// <summary>
    /// For each regressor, its weights on the terms; null where those are the regressors.
    /// </summary>
    public double[][]? FirstStage { get; }

    /// <summary>Null where the rest of the regression explains the term.</summary>
    public FittedSlope? Slope(int term)
    {
        if (TermAlgebra.Isolate(_gram, Terms.Length, term) is not { } weights)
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
