using Spillover.Diagnostics;
using Spillover.Inference;
using Spillover.Learning.Numerics;
using Spillover.Results;

namespace Spillover.Panels;

/// <summary>The joint test that trends were parallel before exposure, by the largest of the placebos' scores.</summary>
internal static class Placebos
{
    private const double Level = 0.01;

    /// <summary>Over the placebos of all units that have evidence enough; null if there are none.</summary>
    public static (int Count, double PValue)? Test(FittedRun run)
    {
        PolicySupport[] support = RunDiagnostics.Support(run);
        var points = new PointEstimator(run);
        bool HasEvidence(int series) => support[series / Means.Count].Evidence![series % Means.Count].Doubts.Count == 0;
        var placebos = (
            from row in run.Header.Layout.Rows(run.Header.Grids)
            where
                row is { Slice: { Since: < 0, Group: null }, Scale: EffectScale.Difference }
                && Array.TrueForAll(Combination.Series(row), HasEvidence)
            let moments = Moments.Pool(points.ByRepeat(row))
            where moments.StdError > 0
            select (Row: row, Score: points.Law(row, moments).NormalScore(moments.Estimate / moments.StdError))
        ).ToArray();
        if (placebos.Length == 0)
            return null;
        using var scratch = new Scratch();
        var series = points.Pooling.AsIndependent([
            .. placebos.Select(placebo => points.Centre(placebo.Row, 0, scratch).Deviations),
        ]);
        return (
            placebos.Length,
            new GaussianMaximum((ulong)run.Header.Settings.Seed)
                .Evaluate(series, 1 - Level, placebos.Max(placebo => placebo.Score))
                .Tail
        );
    }

    public static string Describe((int Count, double PValue) test) =>
        $"The joint test that the {(test.Count == 1 ? "placebo is" : $"{test.Count} placebos are")} zero gives p {test.PValue.AsPValue()}";

    public static Concern? Rejection(FittedRun run) =>
        Test(run) is { PValue: < Level } test
            ? new Concern(
                new Notice(
                    "trends-not-parallel",
                    $"{Describe(test)}, so the exposed were already diverging from the controls, and every effect is in doubt. "
                        + "Add covariates that explain the trends; if units respond in advance, date the treatment from its announcement."
                ),
                row => row.Slice.Since is not < 0
            )
            : null;
}
