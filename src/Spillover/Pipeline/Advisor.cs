namespace Spillover.Pipeline;

/// <summary>
/// Tries the remedies of a run's warnings on its data, and names only one that works. It keeps the units and the model of
/// treatment wherever they still hold, and glm stands in for the outcome's learners wherever the mark does not depend on them.
/// </summary>
internal sealed class Advisor(Table table, Study study, AskedOutcome outcome, Shard shard, Workers workers)
{
    // Threshold: So many remedies are tried for one warning, since each is a refit.
    private const int MostTries = 6;

    // Threshold: With more units, each try takes long enough that only the first is made.
    private const int LargeStudy = 200_000;

    private readonly AnalysisOptions _asRun = study.Request.OfLeading with
    {
        Outcomes = outcome.Options.Outcomes,
        Event = outcome.Options.Event,
    };

    /// <summary>The result with this advice in its warnings.</summary>
    public static AnalysisResult Advised(AnalysisResult result, IReadOnlyList<Advice> advice)
    {
        Notice Advise(Notice warning) =>
            advice.FirstOrDefault(own => own.Code == warning.Code) switch
            {
                null => warning,
                { Retry: null } => warning with { Message = warning.Message + Nearest(result, warning.Code) },
                var found => warning with
                {
                    Message = $"{warning.Message} {found.Change}, this warning goes.",
                    Retry = found.Retry,
                },
            };
        return result.With(
            result.Run with
            {
                Advice = advice,
            },
            [.. result.Warnings.Select(warning => Advise(warning with { Remedies = [] }))]
        );
    }

    public Advice[] Try(AnalysisResult result) =>
        [
            .. from warning in result
                .Warnings.Where(warning => warning.Remedies is not [])
                .DistinctBy(warning => warning.Code)
            let tries = warning.Remedies.Cast<Remedy>().Take(result.Run.Header.Data.Units > LargeStudy ? 1 : MostTries)
            select tries.Select(remedy => Try(remedy, warning.Code, result)).FirstOrDefault(found => found is not null)
                ?? new Advice(warning.Code, null, null),
        ];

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
                    double.IsNaN(row.Parameter) ? double.MaxValue : Math.Abs(row.Parameter - (marked?.Parameter ?? 0))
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

    /// <summary>The options that are added, or else those that are left out; null if none differs.</summary>
    private string? Words(AnalysisOptions changed)
    {
        string Text(Setting setting, AnalysisOptions options) =>
            string.Join(
                ' ',
                Syntax
                    .Arguments(
                        setting.Name,
                        setting.Arity,
                        setting.IsGiven(options) || setting.Value(options) is Enum ? setting.Saved(options) : null
                    )
                    .Select(Phrases.InShell)
            );
        Setting[] differing = Array.FindAll(Settings.All, setting =>
            setting.Parse is not null && Text(setting, changed) != Text(setting, _asRun)
        );
        Setting[] named = Array.FindAll(differing, setting => setting.IsGiven(changed)) is [_, ..] added
            ? added
            : differing;
        return differing is [] ? null
            : string.Join(' ', named.Select(setting => Text(setting, changed))).Trim() is [_, ..] words
                ? $"With {words}"
            : $"Without {differing[0].Name}";
    }

    /// <summary>Null unless it lifts the warning and brings no other mark.</summary>
    private Advice? Try(Remedy remedy, string code, AnalysisResult result)
    {
        try
        {
            Request changed = Request.Of(remedy.Change(_asRun)).Checked();
            if (Words(changed.Given) is not { } words)
                return null;
            bool keepsLearners = remedy.NeedsFullFit || !changed.Taken().Contains(LearnerSettings.OutcomeLearners);
            var (other, asked) = Ask(
                keepsLearners
                    ? changed
                    : Request.Of(changed.Given with { OutcomeLearners = [Learners.Glm], Benchmark = [] }),
                remedy.Keeps
            );
            AnalysisResult tried = Summariser.Summarise(
                other.Fit(asked, other.Request.Repeats < shard.Count ? Shard.Whole : shard, workers, null),
                workers
            );
            IEnumerable<string> brought = tried
                .Estimates.SelectMany(row => row.Doubts)
                .Except(result.Warnings.Select(warning => warning.Code));
            return tried.Warnings.All(warning => warning.Code != code) && brought.All(DoubtCodes.LeavesSupport)
                ? new Advice(code, words, CommandText.Options(changed.Saved(changed.Options), table.Source))
                : null;
        }
        catch (InputException)
        {
            // A remedy that is refused is none.
            return null;
        }
    }

    private (Study Study, AskedOutcome Outcome) Ask(Request request, Keeps keeps)
    {
        AnalysisOptions options = request.Options;
        Nuisances shared = study.Shared with { Fitting = CrossFitting.Of(options) };
        if (keeps == Keeps.Nothing)
            return Studies.Of(table.WithOthers(Settings.Columns(options)), request, workers).Single();
        if (keeps == Keeps.TreatmentModel)
        {
            shared = shared with
            {
                Units = UnitAssembly.Of(shared.Units.Selection with { Options = options }, request.Saved(options)),
            };
        }

        Column column =
            options.Outcome == _asRun.Outcome
                ? outcome.Column
                : RowSelection.Of(table, options, request.Leading.Needs).Roles.Outcomes[0];
        return (new Study(request, shared), new AskedOutcome(column, options));
    }
}
