namespace Spillover.Inference;

/// <summary>How strong a hidden confounder must be to explain an effect away.</summary>
internal static class RobustnessValues
{
    /// <summary>Null for a row that is no effect of a policy, or whose estimator kept no sums for it.</summary>
    public static Robustness? Of(RowDefinition row, RunFacts facts, PointEstimator points)
    {
        RepeatFit first = facts.Run.Repeats[0];
        if (first.Sensitivity is not { } sums || facts.Header.Layout.Of<PolicyLayout>() is not { } layout)
            return null;
        var cube = new PolicyCube(layout);
        if (sums.WeightVariance(cube, row) is not { } weights)
            return null;

        // A ratio is one just where the difference is zero.
        row = row.Scale == EffectScale.Difference ? row : row with { Scale = EffectScale.Difference };
        Moments pooled = facts.Pooled(row);
        double margin = points.Margin(row, pooled, 1 - facts.Settings.Level);
        double residuals = sums.ResidualVariance(cube, row);
        var robustness = new Robustness
        {
            Value = Share(pooled.Estimate, residuals * weights),
            IntervalValue = Share(Math.Max(0, Math.Abs(pooled.Estimate) - margin), residuals * weights),
            ResidualVariance = residuals,
            WeightVariance = weights,
        };
        return first.Benchmark is not { } without
            ? robustness
            : robustness with
            {
                BenchmarkOutcomeShare = Math.Max(0, 1 - residuals / without.Sensitivity.ResidualVariance(cube, row)),
                BenchmarkWeightShare = Math.Max(
                    0,
                    1 - (without.Sensitivity.WeightVariance(cube, row) ?? weights) / weights
                ),
                BenchmarkShift =
                    row.At(key => without.Means[cube.IndexOf(key)]).Value - facts.ByRepeat(row)[0].Estimate,
            };
    }

    private static double Share(double effect, double scale)
    {
        double ratio = effect * effect / scale;
        return ratio > 0 ? 2 / (1 + Math.Sqrt(1 + 4 / ratio)) : 0;
    }
}
