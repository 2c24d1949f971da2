using Spillover.Averages;
using Spillover.Options;
using Spillover.Policies;
using Spillover.Results;

namespace Spillover.Panels;

/// <summary>The units that were treated and exposed, by period.</summary>
internal sealed record RolloutDrawing(PanelSummary Panel) : Drawing;

/// <summary>What there is to say of a panel.</summary>
internal sealed class PanelDescription(PanelSummary panel, RunSettings settings) : IDesignDescription
{
    private static readonly EvidenceBounds Fewest = new(FewestUnits: 8, FewestEvents: 4.5, DoubtCodes.PoorSupportCode);

    public object Summary => panel;

    public DesignWording Wording { get; } =
        new(
            PolicyTitle: _ => "The effects over all periods",
            ComparisonTitle: "",
            ComparisonCaption: "",
            Support: "A row needs enough clusters on both sides: at 1 are the treated or exposed, and at 0 their weighted controls.",
            Variance: settings.Strata is null && settings.Psu is null
                ? "standard errors allow for each unit's periods being alike."
                : null
        );

    public string Sources =>
        "Brantly Callaway and Pedro H. C. Sant'Anna, \"Difference-in-Differences with Multiple Time Periods\", with exposure in place of treatment "
        + "as in Kyle Butts, \"Difference-in-Differences Estimation with Spatial Spillovers\"";

    public bool HasUndefinedRows => true;

    public bool HasDiscreteValues => true;

    public bool ComparesPolicies => false;

    public IEnumerable<Chapter> Chapters =>
        [new("Who was treated and exposed when", [new RolloutDrawing(panel), Table])];

    private TextTable Table =>
        new(
            "Units by period",
            ["Period", "Treated", "Exposed only", "Unexposed"],
            [
                .. panel.Periods.Select(period =>
                    new[]
                    {
                        period.Period,
                        period.Treated.Grouped(),
                        period.Exposed.Grouped(),
                        period.Unexposed.Grouped(),
                    }
                ),
            ]
        );

    private string Controls => settings.Text(PanelSettings.Comparison) == "never" ? "never exposed" : "not yet exposed";

    public string MeanTitle(Estimand mean) =>
        mean switch
        {
            Estimand.MeanTreated => "For the effect on the treated",
            Estimand.MeanUntreated => "For the spillover on the exposed",
            _ => "For the overall effect",
        };

    public bool IsUndefined(MeanEvidence evidence, int mean) => evidence.SamplingUnits == 0;

    public EvidenceBounds Bounds(MeanEvidence evidence, bool isGroup) => Fewest;

    public IPooling Pooling(SamplingFrame? frame, int[] folds, int domain) =>
        SamplingFrame.Pooling(frame, folds, domain);

    public double DegreesOfFreedom(double effectiveParts) => effectiveParts;

    public IEnumerable<(string Premise, Estimate Row)> DirectEffects(
        IEnumerable<Estimate> rows,
        GridDescription grid,
        string treatment
    ) =>
        from row in rows
        let units = row.Estimand switch
        {
            Estimand.EffectOnTreated => "Among the treated",
            Estimand.SpilloverOnExposed => "Among their untreated neighbours",
            _ => "Over all units",
        }
        select ($"{units}, with the treatment as it was rather than with none", row);

    public IEnumerable<Passage> Preamble(RunHeader header, RunDiagnostics diagnostics) =>
        [Table, new Prose($"Difference in differences, against the units that were {Controls}.")];

    public IEnumerable<string> Assumptions(RunDiagnostics diagnostics) =>
        [
            "Parallel trends: had nobody been treated, the outcomes of the treated, the exposed and the controls would have changed by the same amount on average"
                + (
                    settings.OutcomeCovariates.Count == 0
                        ? ""
                        : $", among units that began alike in {settings.OutcomeCovariates.Listed(30)}"
                )
                + ". The placebos check this only for the time before exposure.",
            "No anticipation: a unit's outcome does not respond before it or a neighbour is treated.",
        ];

    public string Method(RunHeader header, RunDiagnostics diagnostics) =>
        $"We used difference in differences over {panel.Periods.Count} periods. Each cohort of first exposure was compared with the units that were {Controls}, in its change from "
        + (
            settings.Text(PanelSettings.Baseline) == "mean"
                ? "the mean of the periods before exposure. "
                : "the last period before exposure. "
        )
        + (
            diagnostics.Learners.Count == 0
                ? ""
                : $"The estimator was doubly robust, with the controls' change and the odds of exposure modelled by {ModelWording.Library(settings.OutcomeLearners ?? [])}, cross-fitted over {settings.Folds} folds. "
        );

    public IEnumerable<Notice?> Notices(EstimatedRows rows) =>
        [
            LeftOut(),
            Placebos.Test(rows.Run) is { } test ? new Notice("placebo-test", $"{Placebos.Describe(test)}.") : null,
        ];

    public IEnumerable<Concern?> Concerns(
        FittedRun run,
        RunDiagnostics diagnostics,
        Func<RowPlace, Moments[]> moments
    ) => [Placebos.Rejection(run), .. Concern.Raised(run.Header, UndatedStarts.Code)];

    public IEnumerable<Notice?> Warnings(EstimatedRows rows) =>
        [
            rows.With(Fewest.Code) is [var first, ..]
                ? new Notice(
                    Fewest.Code,
                    $"Under {Fewest.FewestUnits} effective clusters or units carry one side of {rows.Name(first)}: "
                        + $"either the treated or exposed, or their controls. {rows.Marked(Fewest.Code)} Report the rows over all periods; if few units are unexposed, use a smaller radius."
                )
                : null,
        ];

    private Notice? LeftOut()
    {
        string[] parts =
        [
            .. new (int Count, string Words)[]
            {
                (panel.ExposedFromStart, "unit(s) exposed from the first period"),
                (panel.WithoutControls, "exposed unit-period(s) with no control"),
                (panel.WithoutOutcomes, "exposed unit-period(s) that lack the outcome then or at the base"),
            }
                .Where(part => part.Count > 0)
                .Select(part => $"{part.Count.Grouped()} {part.Words.Replace("(s)", part.Count == 1 ? "" : "s")}"),
        ];
        return parts is []
            ? null
            : new Notice("periods-left-out", $"The effects leave out {string.Join("; ", parts)}.");
    }
}
