namespace Spillover.Checks;

/// <summary>The checks of a whole run that any design can fail.</summary>
internal static class RunChecks
{
    // Threshold: Fewer clusters are `few-clusters`, since coverage has been checked only down to so many.
    private const int FewestClusters = 12;

    // Threshold: A row that another seed could move by this share of its standard error is `unstable-splits`.
    private const double GreatestSplitError = 0.5;

    /// <summary>It is raised as an early format is opened.</summary>
    public static Check NotSaved { get; } =
        new(DoubtCodes.NotSaved, facts =>
            Finding.Of(facts.Raised(DoubtCodes.NotSaved)) is { } found ? found with { MarksEmptyRows = true } : null
        );

    /// <summary>It too is raised as an early format is opened, whose models did not see the neighbours' number.</summary>
    public static Check SizeLeftOut { get; } = Check.MarkingAll("informative-degree");

    public static Check UnstableSplits { get; } = new("unstable-splits", _ => new Finding(ExplainSplits, _ => false));

    public static Check FewClusters { get; } =
        new("few-clusters", facts => Finding.Of(ExplainFew(facts.Run), _ => false));

    public static Check LearnerFailed { get; } =
        new("learner-failed", facts =>
            from learner in facts.Diagnostics.Learners
            where learner.Failure is not null
            select Finding.Of(
                $"The learner {learner.Learner.Quoted()} failed in the {learner.Model} model "
                    + $"({learner.Failure}) and was left out of those fits. Check it, or leave it out of --learners.",
                _ => false
            )
        );

    public static Check UndefinedValues { get; } = Check.MarkingNone(Definitions.UndefinedCode);

    private static string? ExplainFew(FittedRun run) =>
        run.Sizes.Length < FewestClusters
            ? $"There are only {run.Sizes.Length} {run.ClustersName}. The intervals allow for that, but have been checked only down to "
                + $"{FewestClusters}; treat the results as exploratory."
            : null;

    private static string? ExplainSplits(EstimatedRows rows)
    {
        double SplitError((RowDefinition Definition, Estimate Row) made) =>
            Medians.StdError([.. rows.Facts.ByRepeat(made.Definition).Select(repeat => repeat.Estimate)])
            / made.Row.StdError;
        var unstable = rows
            .All.Where(made => made.Row is { Supported: true, Group: null, Scale: EffectScale.Difference })
            .Where(made => made.Row.RepeatSpread > GreatestSplitError * made.Row.StdError)
            .OrderByDescending(SplitError)
            .ToArray();
        int advised = Math.Min(Limits.Repeats, Math.Max(25, 4 * rows.Run.Repeats.Length));
        return unstable is [var worst, ..] && SplitError(worst) > GreatestSplitError
            ? $"The result depends on how {rows.Run.ClustersName} fell into folds: another seed could move {rows.Name(worst.Row)} by "
                + $"{SplitError(worst).Rounded(2)} standard errors. Use --repeats {advised}, or simpler learners."
            : null;
    }
}
