namespace Spillover.Pipeline;

/// <summary>
/// From a fitted run to its result: the checks, then one curve for each population, policy and estimand, then the
/// warnings.
/// </summary>
internal static class Summariser
{
    public static AnalysisResult Summarise(FittedRun run, Workers workers)
    {
        var (facts, judge, estimator) = Prepare(run);
        var (estimates, tests) = Curves(run, estimator, facts.Rows, workers);
        RowDefinition[] differences = run.Header.Layout.Differences;
        var rows = new EstimatedRows(
            facts,
            estimates,
            workers.Map(differences.Length, row => estimator.Estimate(differences[row]).Row)
        );
        return new AnalysisResult(
            run,
            estimates,
            tests,
            facts.Diagnostics,
            judge.Warnings(rows),
            [.. RunNotices.Of(rows)],
            rows.GroupDifferences
        );
    }

    /// <summary>Rows that the run itself does not have, judged as its own are.</summary>
    public static Estimate[] Estimate(FittedRun run, IEnumerable<RowDefinition> rows)
    {
        RowEstimator estimator = Prepare(run).Estimator;
        return [.. rows.Select(row => estimator.Estimate(row).Row)];
    }

    /// <summary>The same, with a band for each curve.</summary>
    public static Estimate[] WithBands(FittedRun run, RowDefinition[] rows) =>
        Curves(run, Prepare(run).Estimator, rows, new Workers(1, default)).Estimates;

    private static (Estimate[] Estimates, CurveTest[] Tests) Curves(
        FittedRun run,
        RowEstimator estimator,
        RowDefinition[] rows,
        Workers workers
    )
    {
        var curveEstimator = new CurveEstimator(run, estimator);
        int[][] curves =
        [
            .. Enumerable.Range(0, rows.Length).GroupBy(row => rows[row].Curve).Select(curve => curve.ToArray()),
        ];
        var estimated = workers.Map(curves.Length, curve =>
            curveEstimator.Estimate(FeatureMatrix.Gather(rows, curves[curve]))
        );
        var estimates = new Estimate[rows.Length];
        foreach (var (members, curve) in curves.Zip(estimated))
        {
            for (int row = 0; row < members.Length; row++)
                estimates[members[row]] = curve.Rows[row];
        }

        return (estimates, [.. estimated.Select(curve => curve.Test).OfType<CurveTest>()]);
    }

    private static (RunFacts Facts, Judge Judge, RowEstimator Estimator) Prepare(FittedRun run)
    {
        var evidence = new RunEvidence(run);
        var points = new PointEstimator(run);
        var facts = new RunFacts(run, evidence, RunDiagnostics.Of(run, evidence), points.ByRepeat);
        var judge = new Judge(facts, Catalogue.Checks);
        return (facts, judge, new RowEstimator(facts, points, judge.DoubtsOf));
    }
}
