using Spillover.Diagnostics;
using Spillover.Inference;
using Spillover.Options;
using Spillover.Policies;
using Spillover.Results;

namespace Spillover.Simulation;

/// <summary>What defines a study. Shards, and a resumed run, must agree on all of it.</summary>
internal sealed record StudySettings(
    string Design,
    string DesignText,
    string? Sizes,
    IReadOnlyList<int> Clusters,
    RunSettings Analysis,
    GridDescription[] Grids
);

/// <summary>
/// A row of study.csv. NaN marks a figure that does not apply; "Mcse" is a Monte Carlo standard error.
/// </summary>
internal sealed record StudyRow(
    string Policy,
    double Parameter,
    double? Reference,
    Estimand Estimand,
    double Truth,
    double Bias,
    double Rmse,
    double MeanStdError,
    double EmpiricalStdError,
    double Coverage,
    double BandCoverage,
    int Replicates,
    int Clusters,
    int Failed,
    double Power,
    double BiasMcse,
    double RmseMcse,
    double MeanStdErrorMcse,
    double EmpiricalStdErrorMcse,
    double CoverageMcse,
    double BandCoverageMcse,
    double PowerMcse,
    double Warned,
    double CoverageWarned,
    double CoverageUnwarned,
    double Extrapolated
);

internal sealed record Tally(int Clusters, string What, int Replicates);

/// <summary>
/// A study's replicates, scored against the truth. Failed replicates are counted beside every figure and enter none.
/// </summary>
internal sealed record StudyResult(
    StudySettings Settings,
    int Replicates,
    double TruthError,
    IReadOnlyList<StudyRow> Rows,
    IReadOnlyList<Tally> Failures,
    IReadOnlyList<Tally> AnalysisWarnings
)
{
    public static StudyResult Score(StudySettings settings, Truths truths, IEnumerable<Replicate> finished)
    {
        Replicate[] all = [.. finished.OrderBy(replicate => replicate.Clusters).ThenBy(replicate => replicate.Index)];
        StudyRow[] rows =
        [
            .. settings.Clusters.SelectMany(clusters =>
                Score(settings, truths, clusters, Array.FindAll(all, replicate => replicate.Clusters == clusters))
            ),
        ];
        return new StudyResult(
            settings,
            all.Length / settings.Clusters.Count,
            truths.Error,
            rows,
            Count(replicate => replicate.Failure is { } reason ? [reason] : []),
            Count(replicate => replicate.Warnings)
        );

        Tally[] Count(Func<Replicate, string[]> labels) =>
            [
                .. all.SelectMany(replicate => labels(replicate).Select(label => (replicate.Clusters, label)))
                    .CountBy(key => key)
                    .Select(count => new Tally(count.Key.Clusters, count.Key.label, count.Value)),
            ];
    }

    public string Command() =>
        CommandText.Study(
            [
                ("--design", Settings.Design),
                ("--clusters", string.Join(',', Settings.Clusters)),
                ("--sizes", Settings.Sizes),
                ("--replicates", Replicates),
            ],
            Settings.Analysis
        );

    public IEnumerable<Notice> Notices() =>
        AnalysisWarnings
            .GroupBy(tally => tally.Clusters)
            .Select(tallies => new Notice(
                "replicates-warned",
                $"Of {Replicates.Counted("replicate")} with {tallies.Key} clusters, "
                    + $"{string.Join(", ", tallies.Select(tally => $"{tally.Replicates.Grouped()} had the warning {tally.What}"))}."
            ));

    public IEnumerable<Notice> Warnings() =>
        Failures.Select(failure => new Notice(
            "replicates-failed",
            $"{failure.Replicates.Grouped()} of {Replicates.Counted("replicate")} "
                + $"with {failure.Clusters} clusters failed, "
                + $"and the figures describe only the rest. {failure.What}"
        ));

    private static IEnumerable<StudyRow> Score(
        StudySettings settings,
        Truths truths,
        int clusters,
        Replicate[] replicates
    )
    {
        Replicate[] sound = Array.FindAll(replicates, replicate => replicate.Failure is null);
        double normal = Student.NormalQuantile(1 - settings.Analysis.Level);
        double Width(Replicate replicate, int row) => replicate.Widths?[row] ?? normal * replicate.StdErrors[row];
        int first = 0,
            count = sound.Length;
        foreach (var grid in settings.Grids)
        {
            int[] points = [.. Enumerable.Range(first, grid.Values.Count)];
            double Truth(Estimand estimand, int point) =>
                truths.Of(Combination.Of(estimand, point, first + grid.ReferenceIndex()));
            double[] bandCoverage = Array.ConvertAll(Estimands.All, estimand =>
                Fraction(sound, replicate =>
                    Array.TrueForAll(points, point =>
                        Holds(
                            replicate,
                            Row(estimand, point),
                            Truth(estimand, point),
                            replicate.BandWidths[Row(estimand, point)]
                        )
                    )
                )
            );

            foreach (
                var (point, estimand) in points.SelectMany(point => Estimands.All.Select(estimand => (point, estimand)))
            )
            {
                int row = Row(estimand, point);
                double truth = Truth(estimand, point);
                bool varies = Array.Exists(sound, replicate => replicate.StdErrors[row] > 0);
                double Coverage(Replicate[] some) =>
                    varies
                        ? Fraction(some, replicate => Holds(replicate, row, truth, Width(replicate, row)))
                        : double.NaN;
                var (bias, spread) = MeanAndSd(sound, replicate => replicate.Estimates[row] - truth);
                var (squared, squaredSpread) = MeanAndSd(sound, replicate =>
                    Math.Pow(replicate.Estimates[row] - truth, 2)
                );
                var (error, errorSpread) = MeanAndSd(sound, replicate => replicate.StdErrors[row]);
                double coverage = Coverage(sound),
                    band = varies ? bandCoverage[(int)estimand] : double.NaN,
                    root = Math.Sqrt(count);
                double power =
                    varies && estimand.IsEffect
                        ? Fraction(sound, replicate => Math.Abs(replicate.Estimates[row]) > Width(replicate, row))
                        : double.NaN;
                yield return new StudyRow(
                    grid.Policy,
                    grid.Values[point - first],
                    estimand.HasReference ? grid.Reference : null,
                    estimand,
                    truth,
                    bias,
                    Math.Sqrt(squared),
                    error,
                    spread,
                    coverage,
                    band,
                    count,
                    clusters,
                    replicates.Length - count,
                    power,
                    spread / root,
                    squaredSpread / root / (2 * Math.Sqrt(squared)),
                    errorSpread / root,
                    spread / Math.Sqrt(2 * (count - 1)),
                    Mcse(coverage),
                    Mcse(band),
                    Mcse(power),
                    Fraction(sound, replicate => replicate.IsWarned(row)),
                    Coverage(Array.FindAll(sound, replicate => replicate.IsWarned(row))),
                    Coverage(Array.FindAll(sound, replicate => !replicate.IsWarned(row))),
                    Fraction(sound, replicate => replicate.Extrapolated?.Contains(row) == true)
                );
            }
            first += points.Length;
        }

        double Mcse(double fraction) => Math.Sqrt(fraction * (1 - fraction) / count);
    }

    private static int Row(Estimand estimand, int point) => point * Estimands.Count + (int)estimand;

    // The allowance is for rounding in a truth that is zero, against an interval of no width.
    private static bool Holds(Replicate replicate, int row, double truth, double halfWidth) =>
        Math.Abs(replicate.Estimates[row] - truth) <= (halfWidth > 0 ? halfWidth : 1e-12);

    private static double Fraction(Replicate[] replicates, Func<Replicate, bool> holds) =>
        (double)replicates.Count(holds) / replicates.Length;

    private static (double Mean, double Sd) MeanAndSd(Replicate[] replicates, Func<Replicate, double> valueOf)
    {
        double mean = replicates.Sum(valueOf) / replicates.Length;
        return (
            mean,
            replicates.Length < 2
                ? double.NaN
                : Math.Sqrt(
                    replicates.Sum(replicate => Math.Pow(valueOf(replicate) - mean, 2)) / (replicates.Length - 1)
                )
        );
    }
}
