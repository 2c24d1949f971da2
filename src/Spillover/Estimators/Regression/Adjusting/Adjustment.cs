namespace Spillover.Estimators.Regression.Adjusting;

/// <summary>
/// What a regression adjusts for: the user's covariates, and those that its design calls for.
/// The largest category is absorbed.
/// </summary>
internal sealed record Adjustment(
    IReadOnlyList<double[]> OfDesign,
    IReadOnlyList<Feature> Covariates,
    IReadOnlyList<int[]> Categories
)
{
    /// <summary>Columns that are made from the others, and so may well add nothing.</summary>
    public IReadOnlyList<double[]> Derived { get; init; } = [];

    public bool Exceeds(Adjustment other) =>
        Derived.Count > 0 || Covariates.Count + Categories.Count > other.Covariates.Count + other.Categories.Count;

    /// <summary>Also names the covariates that add nothing to the earlier ones.</summary>
    public (OrthonormalBasis Basis, string[] Collinear) Basis(RegressionRows rows)
    {
        int[][] categories = [.. Categories.OrderByDescending(levels => levels.Max())];
        if (categories.Skip(1).Sum(levels => levels.Max()) is > Limits.Features and var indicators)
        {
            throw new InputException(
                $"The largest category is absorbed, but the others need {indicators.Grouped()} indicators, and the limit is {Limits.Features}. Leave out one that is nested in another, or join two in one column with --define."
            );
        }

        double[][] columns =
        [
            .. OfDesign.Select(rows.Column),
            .. categories.Skip(1).SelectMany(Indicators).Select(rows.Column),
            .. Covariates.Select(covariate => Rescaled(rows.Column(covariate.Values))),
            .. Derived.Select(column => Rescaled(rows.Column(column))),
        ];
        var (basis, kept) = new OrthonormalBasis(rows, new AbsorbedLevels(rows, categories.FirstOrDefault()), []).With(
            columns
        );
        int first = columns.Length - Derived.Count - Covariates.Count;
        return (basis, [.. Covariates.Where((_, place) => !kept[first + place]).Select(covariate => covariate.Name)]);
    }

    private static IEnumerable<double[]> Indicators(int[] levels) =>
        Enumerable.Range(1, levels.Max()).Select(level => Array.ConvertAll(levels, own => own == level ? 1.0 : 0));

    /// <summary>So that its squares can neither overflow nor vanish.</summary>
    private static double[] Rescaled(double[] column)
    {
        if (
            Kernels.Dot(column, column) is not (> 1e-100 and < 1e100)
            && column.Length > 0
            && column.Max(Math.Abs) is > 0 and var largest
        )
        {
            Kernels.Scale(column, 1 / largest);
        }
        return column;
    }
}
