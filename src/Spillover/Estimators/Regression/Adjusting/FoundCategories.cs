namespace Spillover.Estimators.Regression.Adjusting;

/// <summary>The strata, and the covariates of whole numbers, whose levels tell more than the covariates' lines do.</summary>
internal sealed record FoundCategories(int[][] Levels, Feature[] Replaced, Messages Messages)
{
    // Threshold: A covariate of whole numbers is also a category if its levels predict treatment or exposure beyond its line with
    // this z. A needless one costs only a few degrees of freedom.
    private const double LeastScore = 2;

    // Threshold: It is too if they predict the outcome with this z, since a slight difference in treatment then matters.
    private const double LeastOutcomeScore = 3;

    // Threshold: The strata are adjusted for if their shares treated differ with this z. It is low, since they were drawn apart.
    private const double LeastStrataScore = 1;

    // Threshold: Such categories may have so many levels in all, since all but the largest need indicators.
    private const int MostLevels = 200;

    // Threshold: Their levels must average so many clusters, or they would leave too little to compare.
    private const int FewestInLevel = 3;

    public static FoundCategories None { get; } = new([], [], Messages.None);

    public static FoundCategories Of(Units units, SlopeTerms terms, ModelInputs own, double[] outcome)
    {
        ClusteredData data = units.Data;
        int[] all = Kernels.Sequence(data.UnitCount);
        var residuals = Plan.OnDemand(() =>
            Array.ConvertAll(terms.Columns, column => LinearIndex.Residuals(column, own))
        );
        var ofOutcome = Plan.OnDemand(() => LinearIndex.Residuals(terms.Without(outcome, own), own));
        double Score(int[] levels, double[] residual) =>
            LevelMeans.Agreement(data, levels, all, unit => residual[unit]);
        bool Predicts(int[] levels, double least) =>
            Array.Exists(residuals.Value, residual => Score(levels, residual) > least);

        List<(Feature Covariate, int[] Levels)> found = [];
        foreach (Feature covariate in own.Features)
        {
            if (
                WholeLevels(covariate.Values, MostLevels - found.Sum(earlier => earlier.Levels.Max() + 1)) is { } levels
                && AreShared(data, levels)
                && (Predicts(levels, LeastScore) || Score(levels, ofOutcome.Value) > LeastOutcomeScore)
            )
            {
                found.Add((covariate, levels));
            }
        }

        int[]? strata = units.Roles.Strata is { } column ? ClusterKeys.Ranks(column, data.SourceRows).Ranks : null;
        int[][] ofStrata = strata is not null && Predicts(strata, LeastStrataScore) ? [strata] : [];
        return new FoundCategories(
            [.. found.Select(category => category.Levels), .. ofStrata],
            [.. found.Select(category => category.Covariate)],
            Messages.Noticing(
                found is []
                    ? null
                    : new Notice(
                        "numbers-as-levels",
                        $"The slopes take each value of {found.Select(category => category.Covariate.Name.Quoted()).Listed()} as a level of its own, since a line does not fit them."
                    ),
                ofStrata is []
                    ? null
                    : new Notice(
                        "strata-adjusted",
                        $"The share treated differs between the strata of {units.Roles.Strata!.Name.Quoted()}, so the slopes compare units within them."
                    )
            )
        );
    }

    /// <summary>Each unit's level, from 0; null unless the values are whole numbers, of which there are from three to so many.</summary>
    private static int[]? WholeLevels(double[] values, int most)
    {
        Dictionary<double, int> numbers = [];
        int[] levels = new int[values.Length];
        for (int unit = 0; unit < values.Length; unit++)
        {
            if (!double.IsInteger(values[unit]) || numbers.Count > most)
                return null;
            numbers.TryAdd(values[unit], numbers.Count);
            levels[unit] = numbers[values[unit]];
        }
        return numbers.Count > 2 && numbers.Count <= most ? levels : null;
    }

    private static bool AreShared(ClusteredData data, int[] levels)
    {
        int[] lastCluster = new int[levels.Max() + 1];
        int cells = 0;
        for (int unit = 0; unit < levels.Length; unit++)
        {
            cells += lastCluster[levels[unit]] == data.ClusterOf[unit] + 1 ? 0 : 1;
            lastCluster[levels[unit]] = data.ClusterOf[unit] + 1;
        }
        return cells >= FewestInLevel * lastCluster.Length;
    }
}
