namespace Spillover.Simulation;

/// <summary>What defines a study. Shards, and a resumed run, must agree on all of it.</summary>
internal sealed record StudySettings(
    string Design,
    string DesignText,
    string? Sizes,
    IReadOnlyList<int> Clusters,
    RunSettings Analysis,
    Layout Layout
)
{
    public GridDescription[] Grids => Layout.Grids;

    /// <summary>An analysis's rows, then its differences between groups.</summary>
    public RowDefinition[] Places() => [.. Layout.Rows, .. Layout.Differences];
}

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
)
{
    public EffectScale Scale { get; init; }

    public string? Group { get; init; }

    public double? Horizon { get; init; }

    public double? Ring { get; init; }

    public int? Since { get; init; }

    public string? Term { get; init; }

    public Facet Facet => new(Group, Horizon, Ring, Since) { Term = Term };

    public string Name => Estimand.NameOn(Scale);
}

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
                new StudyScores(
                    settings,
                    truths,
                    clusters,
                    Array.FindAll(all, replicate => replicate.Clusters == clusters)
                ).Rows()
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
}
