namespace Spillover.Designs.Panels;

/// <summary>The units that were treated and exposed, by period.</summary>
internal sealed record RolloutDrawing(PanelSummary Panel) : Drawing;

/// <summary>What there is to say of a panel.</summary>
internal sealed class PanelDescription(PanelSummary panel, RunSettings settings) : IDesignDescription
{
    // Threshold: Fewer effective clusters are `few-treated`, since the jackknife needs some to be left when one is
    // dropped.
    private const double FewestJackknifed = 2.5;

    // Threshold: The same where errors are linearised, which has no allowance for leverage.
    private const double FewestLinearised = 8;

    // Threshold: Fewer effective clusters whose outcome changed are `few-events`, as for a mean.
    private const double FewestChanged = 4.5;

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

    public string DroppedRowWords(bool couldBeKept) =>
        couldBeKept ? "though any treatment in them still dates an exposure" : "and date nobody's exposure";

    public string EventWords => "in which an outcome changed";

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

    public bool IsUndefined(MeanEvidence evidence, SeriesKey key) => evidence.SamplingUnits == 0;

    public EvidenceBounds Bounds(MeanEvidence evidence, Score score) =>
        new(
            score.DegreesOfFreedom is null ? FewestLinearised : FewestJackknifed,
            FewestChanged,
            score.Key.Measure == Measure.Outcome ? PanelChecks.FewTreated.Code : DoubtCodes.PoorSupport
        );

    public double DegreesOfFreedom(double effectiveClusters, WeightSummary weights) => effectiveClusters;

    public IEnumerable<Passage> Preamble(RunHeader header, RunDiagnostics diagnostics) =>
        [Table, new Prose($"Difference in differences, against the units that were {Controls}.")];

    public IEnumerable<string> Assumptions(RunDiagnostics diagnostics) =>
        [
            "Parallel trends: had nobody been treated, the outcomes of the treated, the exposed and the controls would have changed by the same amount on average"
                + (
                    settings.OutcomeCovariates.Count == 0
                        ? ""
                        : $", among units that were alike in {settings.OutcomeCovariates.Listed(30)} before exposure"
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
        )
        + (settings.HasOtherPeople ? "Each period had other people, whose outcomes were averaged by cluster. " : "")
        + (
            settings.Strata is null && !settings.NamesNeighbours
                ? "Where a side had under 30 effective clusters, its variance was the jackknife's; degrees of freedom are Satterthwaite's over the two sides. "
                : ""
        );

    public IEnumerable<Notice?> Notices(EstimatedRows rows) =>
        [
            LeftOut(),
            Baselines.Disagreement(rows.Facts),
            Placebos.Test(rows.Facts, null) is { } test
                ? new Notice("placebo-test", $"{Placebos.Describe(test)}.")
                : null,
        ];

    public string? Shortfall(EstimatedRows rows) =>
        rows.With(DoubtCodes.PoorSupport) is [var first, ..]
            ? $"Too few {rows.Run.IndependentName} are left as controls for {rows.Name(first)}, so their noise cannot be judged. {rows.Marked(DoubtCodes.PoorSupport)} "
                + "Leave out the last periods with --where, or if few units are unexposed, use a smaller radius."
            : null;

    private Notice? LeftOut()
    {
        string[] sentences =
        [
            .. new (int Count, string Words)[]
            {
                (panel.ExposedFromStart, "unit(s) exposed from the first period"),
                (panel.WithoutControls, "exposed unit-period(s) with no control"),
                (
                    panel.WithoutOutcomes,
                    "exposed unit-period(s) that lack the outcome then or at any time before exposure"
                ),
            }
                .Where(part => part.Count > 0)
                .Select(part => $"{part.Count.Grouped()} {part.Words.Replace("(s)", part.Count == 1 ? "" : "s")}"),
        ];
        sentences =
        [
            .. sentences,
            .. panel.GroupsWithoutControls.Select(group =>
                $"the periods in which the group {group.Quoted()} has no control of its own"
            ),
        ];
        return sentences is []
            ? null
            : new Notice("periods-left-out", $"The effects leave out {string.Join("; ", sentences)}.");
    }
}
