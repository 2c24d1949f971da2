namespace Spillover.Pipeline;

/// <summary>
/// Tries the remedies of a run's warnings on its data, and names only one that works. Treatment models are
/// recalled and not fitted again, and glm stands in for the outcome's learners wherever the mark does not depend
/// on them.
/// </summary>
internal sealed class Advisor(Table table, AnalysisOptions options, Workers workers)
{
    private const int MostTries = 6;

    // Beyond this, each try takes long enough that only the first is made.
    private const int LargeStudy = 200_000;

    public AnalysisResult Advise(AnalysisResult result) =>
        result.WithWarnings([.. result.Warnings.Select(warning => Advise(warning, result))]);

    private static string Words(Remedy remedy) =>
        string.Join(
            ' ',
            from change in remedy.Changes
            where change.Arguments is not null
            from argument in change.Arguments is []
                ? [""]
                : change.Arguments!.Select(argument => " " + CommandText.Quoted(argument))
            select change.Option + argument
        )
            is [_, ..] given
            ? $"With {given}"
            : $"Without {remedy.Changes[0].Option}";

    private static string Nearest(AnalysisResult result, string code)
    {
        Estimate? marked = result.Estimates.LastOrDefault(row => row.Doubts.Contains(code));
        Estimate? nearest = result
            .Estimates.Where(row => row is { Supported: true, StdError: > 0 })
            .OrderBy(row =>
                (
                    !row.Estimand.IsEffect,
                    row.Facet.IsBreakdown,
                    row.Estimand != marked?.Estimand,
                    row.Estimand.IsSlope ? double.MaxValue : Math.Abs(row.Parameter - (marked?.Parameter ?? 0))
                )
            )
            .FirstOrDefault();
        return marked is null
            ? ""
            : " No change of options that was tried lifts this mark"
                + (
                    nearest is null
                        ? ", and the run has no row without one."
                        : $". The nearest row without one is {EstimatedRows.Name(nearest, result.Settings)}."
                );
    }

    private Notice Advise(Notice warning, AnalysisResult result)
    {
        Notice plain = warning with { Remedies = [] };
        string asRun = CommandText.Options(RunSettings.Of(options), table.Source);
        foreach (Remedy remedy in warning.Remedies.Take(result.Run.Header.Data.Units > LargeStudy ? 1 : MostTries))
        {
            if (
                Try(remedy, warning.Code, result) is { } changed
                && CommandText.Options(RunSettings.Of(changed), table.Source) is var retry
                && retry != asRun
            )
            {
                return plain with { Message = $"{warning.Message} {Words(remedy)}, this warning goes.", Retry = retry };
            }
        }

        return warning.Remedies is []
            ? plain
            : plain with
            {
                Message = warning.Message + Nearest(result, warning.Code),
            };
    }

    /// <summary>The changed options, if they lift the warning and bring no other mark.</summary>
    private AnalysisOptions? Try(Remedy remedy, string code, AnalysisResult result)
    {
        try
        {
            AnalysisOptions changed = remedy.Changes.Aggregate(
                options with
                {
                    IsPolicyChosen = false,
                    Exposure = options.AddsSlopes ? null : options.Exposure,
                    NeighbourWeights = options.AddsSlopes ? null : options.NeighbourWeights,
                },
                Change
            );
            OptionRules.Check(changed);
            AnalysisOptions quick =
                remedy.NeedsFullFit || !changed.UsesLearners
                    ? changed
                    : changed with
                    {
                        OutcomeLearners = [Learners.Glm],
                        Benchmark = [],
                    };
            AnalysisResult tried = Summariser.Summarise(
                StudyAssembly.Of(table.WithOthers(changed.UsedColumns), quick).Fit(Shard.Whole, workers, null),
                workers
            );
            IEnumerable<string> brought = tried
                .Estimates.SelectMany(row => row.Doubts)
                .Except(result.Warnings.Select(warning => warning.Code));
            return tried.Warnings.All(warning => warning.Code != code) && brought.All(DoubtCodes.LeavesSupport)
                ? changed
                : null;
        }
        catch (InputException)
        {
            // A remedy that is refused is none.
            return null;
        }
    }

    private static AnalysisOptions Change(AnalysisOptions options, (string Option, string[]? Arguments) change)
    {
        Setting setting = Settings.All.First(setting => setting.Name == change.Option);
        return change.Arguments is { } arguments ? setting.Parse!(options, arguments) : setting.Reset!(options);
    }
}
