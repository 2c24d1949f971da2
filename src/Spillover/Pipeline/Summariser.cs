using Spillover.Diagnostics;
using Spillover.Inference;
using Spillover.Policies;
using Spillover.Results;
using Spillover.Scheduling;

namespace Spillover.Pipeline;

/// <summary>From a fitted run to its result: one curve for each policy and estimand, then the warnings.</summary>
internal static class Summariser
{
    public static AnalysisResult Summarise(FittedRun run, Workers workers)
    {
        var diagnostics = RunDiagnostics.Of(run);
        var estimator = new PointEstimator(run);
        var maximum = new GaussianMaximum((ulong)run.Header.Settings.Seed);
        var estimates = new Estimate[diagnostics.Policies.Count * Estimands.Count];
        CurveTest?[] tests = workers.Map(run.Header.Grids.Length * Estimands.Count, task =>
        {
            GridDescription grid = run.Header.Grids[task / Estimands.Count];
            Estimand estimand = Estimands.All[task % Estimands.Count];
            int first = run.Header.FirstPoint(grid),
                reference = first + grid.ReferenceIndex();
            Estimate[] curve =
            [
                .. Enumerable
                    .Range(first, grid.Values.Count)
                    .Select(point => estimator.Estimate(estimand, diagnostics.Policies, point, reference)),
            ];

            double statistic = curve.Max(estimate =>
                estimate.StdError > 0 ? Math.Abs(estimate.Value) / estimate.StdError : 0
            );
            double score = curve.Max(row =>
                row.StdError > 0 ? estimator.Law(row.DegreesOfFreedom).NormalScore(row.Value / row.StdError) : 0
            );
            double[][] deviations = Array.ConvertAll(curve, _ => new double[run.Ids.Length]);
            var byRepeat = Enumerable
                .Range(0, run.Repeats.Length)
                .Select(repeat =>
                    maximum.Evaluate(
                        [
                            .. deviations.Where(
                                (series, index) =>
                                    estimator
                                        .Centre(Combination.Of(estimand, first + index, reference), repeat, series)
                                        .StdError > 0
                            ),
                        ],
                        run.Header.Settings.Level,
                        score
                    )
                )
                .ToArray();

            double tail = Student.NormalTail(Medians.Of(byRepeat, repeat => repeat.Critical));
            foreach (var (index, estimate) in curve.Index())
            {
                double margin = Math.Max(
                    estimator.Margin(estimate.StdError, estimate.DegreesOfFreedom, tail),
                    estimate.ConfHigh - estimate.Value
                );
                estimates[(first + index) * Estimands.Count + (int)estimand] = estimate with
                {
                    BandLow = estimate.Value - margin,
                    BandHigh = estimate.Value + margin,
                };
            }
            if (estimand.IsEffect && Array.Exists(curve, estimate => estimate.StdError > 0))
            {
                return new CurveTest
                {
                    Policy = grid.Policy,
                    Estimand = estimand,
                    Statistic = statistic,
                    PValue = Medians.Of(byRepeat, repeat => repeat.Tail),
                    Supported = Array.TrueForAll(curve, estimate => estimate.Supported),
                };
            }
            return null;
        });

        return new AnalysisResult(
            run,
            estimates,
            [.. tests.OfType<CurveTest>()],
            diagnostics,
            [.. Warnings.Of(run, diagnostics, estimates)],
            [.. RunNotices.Of(run.Header, diagnostics)]
        );
    }
}
