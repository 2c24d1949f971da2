using Spillover.Diagnostics;
using Spillover.Inference;
using Spillover.Learning;
using Spillover.Results;
using Spillover.Scheduling;

namespace Spillover.Pipeline;

/// <summary>
/// From a fitted run to its result: one curve for each population, policy and estimand, then the warnings.
/// </summary>
internal static class Summariser
{
    public static AnalysisResult Summarise(FittedRun run, Workers workers)
    {
        RunHeader header = run.Header;
        PolicySupport[] support = RunDiagnostics.Support(run);
        var diagnostics = RunDiagnostics.Of(run, support);
        var estimator = new RowEstimator(run, diagnostics, support);
        var curveEstimator = new CurveEstimator(run, estimator);

        RowPlace[] places = [.. header.Layout.Rows(header.Grids)];
        int[][] curves =
        [
            .. Enumerable.Range(0, places.Length).GroupBy(row => places[row].Curve).Select(curve => curve.ToArray()),
        ];
        var estimated = workers.Map(curves.Length, curve =>
            curveEstimator.Estimate(FeatureMatrix.Gather(places, curves[curve]))
        );
        var estimates = new Estimate[places.Length];
        foreach (var (members, curve) in curves.Zip(estimated))
        {
            for (int row = 0; row < members.Length; row++)
                estimates[members[row]] = curve.Rows[row];
        }

        RowPlace[] differences = [.. header.Layout.Differences(header.Grids)];
        var rows = new EstimatedRows(run, diagnostics, estimator.Points.ByRepeat, places, estimates)
        {
            GroupDifferences = workers.Map(differences.Length, row => estimator.Estimate(differences[row]).Row),
            Concerns = estimator.Concerns,
        };
        return new AnalysisResult(
            run,
            estimates,
            [.. estimated.Select(curve => curve.Test).OfType<CurveTest>()],
            diagnostics,
            [.. Warnings.Of(rows)],
            [.. RunNotices.Of(rows)],
            rows.GroupDifferences
        );
    }
}
