namespace Spillover.Designs.Trials;

/// <summary>The covariates' differences between the arms, and within them.</summary>
internal sealed record BalanceDrawing(TrialSummary Trial) : Drawing;

/// <summary>What there is to say of a trial's design.</summary>
internal sealed class TrialDescription(TrialSummary trial, RunSettings settings) : IDesignDescription
{
    // Threshold: Fewer effective clusters are always `small-arm`, since one shows no variance.
    private const double FewestClusters = 2;

    // Threshold: So is a smaller share of the arm's clusters. A few that carry an arm of many stand for others that may
    // be unlike them.
    private const double LeastEffectiveShare = 0.4;

    public object Summary => trial;

    public DesignWording Wording { get; } =
        new(
            PolicyTitle: _ => "The arms compared",
            ComparisonTitle: "By share treated",
            ComparisonCaption: "The arms' means, against the share that each treated.",
            Support: "Each arm's clusters stand for all. Unequal weights make fewer of them effective.",
            Variance: "standard errors follow the trial's design."
        );

    public string Sources =>
        "Michael G. Hudgens and M. Elizabeth Halloran, \"Toward Causal Inference With Interference\"";

    public bool HasUndefinedRows => true;

    public bool HasDiscreteValues => true;

    public IEnumerable<Chapter> Chapters =>
        [new("The trial", [TrialTables.Arms(trial), .. TrialTables.Balance(trial)])];

    private string Blocks => settings.Strata is { } blocks ? $" within blocks of {blocks}" : "";

    private string? Received => settings.Text(TrialSettings.Received);

    private bool HasMixedArms => trial.Arms.Any(arm => arm.ShareTreated is > 0 and < 1);

    private string AssignmentWords =>
        trial.Assignment == Assignment.Bernoulli
            ? "units were assigned by independent coin flips"
            : "a fixed number of units was treated in each cluster";

    public bool IsUndefined(MeanEvidence evidence, SeriesKey key) =>
        key.Estimand is Estimand.MeanTreated or Estimand.MeanUntreated && evidence.EffectivePlanned == 0;

    public EvidenceBounds Bounds(MeanEvidence evidence, Score score) =>
        new(
            Math.Clamp(LeastEffectiveShare * evidence.SamplingUnits, FewestClusters, WeightSummary.FewestByDesign),
            EvidenceBounds.FewEvents,
            TrialWarnings.SmallArm.Code
        )
        {
            FewestOfProportion = EvidenceBounds.FewEventsOfProportion,
        };

    /// <summary>Satterthwaite's count in full, since a trial's design leaves no large weights unseen.</summary>
    public double DegreesOfFreedom(double effectiveClusters, WeightSummary weights) => 2 * (effectiveClusters - 1);

    public IEnumerable<(string Premise, Estimate Row)> DirectEffects(
        IEnumerable<Estimate> rows,
        GridDescription grid,
        string treatment
    ) =>
        from row in rows
        where row.Estimand is Estimand.Direct or Estimand.ComplierDirect or Estimand.ComplierTotal
        let change = row.Estimand == Estimand.Direct
            ? $"if a unit were given {treatment} itself rather than not"
            : $"among units that take it up ({Received}) only when assigned, if they took it up"
        select ($"In arm {grid.Label(row.Parameter)}, {change}", row);

    public IEnumerable<Notice?> Notices(EstimatedRows rows) => [TrialWarnings.LeftOut(trial)];

    public IEnumerable<Passage> Preamble(RunHeader header, RunDiagnostics diagnostics) =>
        [
            TrialTables.Arms(trial),
            new Prose(
                "Analysed by the trial's design, "
                    + $"{(diagnostics.Learners.Count == 0 ? "with no model" : "with a cross-fitted outcome model")}."
            ),
            .. HasMixedArms ? [new Prose(AssignmentLine())] : Array.Empty<Prose>(),
        ];

    public IEnumerable<string> Assumptions(RunDiagnostics diagnostics)
    {
        yield return $"Clusters were randomised to the arms in {settings.Text(TrialSettings.Arm)}{Blocks}. "
            + "The mean and the overall effect need no more.";
        yield return settings.PropensityColumn is { } known
            ? $"Within clusters, treatment was randomised with the chances in {known}."
            : "Within each cluster, every unit had the same chance of treatment. If treatment was chosen, the "
                + "other rows hold only if the covariates explain who was treated.";
        if (HasMixedArms && trial.Assignment == Assignment.Fixed)
        {
            yield return "A fixed number was treated in each cluster, so the direct effect compares a treated unit with an "
                + "untreated one that has one more treated neighbour, as Hudgens and Halloran define it.";
        }

        if (Received is not null)
        {
            yield return $"For the compliers' effect: assignment matters only through {Received}, and never puts anyone off it."
                + (
                    HasMixedArms
                        ? ""
                        : " Their total effect also needs that nothing reaches those who did not take it up, "
                            + "which spillover makes doubtful."
                );
        }
    }

    public string Method(RunHeader header, RunDiagnostics diagnostics) =>
        $"The data come from a two-stage randomised trial{Blocks}, and were analysed by its "
        + "design (Hudgens and Halloran 2008), with no model of treatment. "
        + (HasMixedArms ? $"It was taken that {AssignmentWords}. " : "")
        + (Blocks == "" ? "" : "Variances within and between blocks follow Pashley and Miratrix (2021). ")
        + (diagnostics.Learners.Count == 0 ? "" : AdjustmentSentence(header))
        + (
            Received is null
                ? ""
                : $"The compliers' {(HasMixedArms ? "direct" : "total")} effect is that on the outcome over that on "
                    + "receipt (Imai, Jiang and Malani 2021). "
        );

    private string AssignmentLine() =>
        $"Assignment {(trial.Assignment == Assignment.Bernoulli ? "bernoulli" : "fixed")}: {AssignmentWords}"
        + (
            settings.Text(TrialSettings.Assignment) != "auto" || double.IsNaN(trial.CountDispersion)
                ? "."
                : $", to judge by their counts, which vary by {Math.Round(trial.CountDispersion, 2).Exact()} of the binomial variance."
        );

    private string AdjustmentSentence(RunHeader header) =>
        $"Predictions from {ModelWording.Library(settings.OutcomeLearners ?? [])} on own treatment, arm, "
        + $"their interaction{(Blocks == "" ? "" : ", block")} and "
        + $"{ModelWording.Inputs(settings.OutcomeCovariates, header)}, cross-fitted over {settings.Folds} folds "
        + "of clusters balanced by arm, were used to adjust the arms' means"
        + (settings.Repeats > 1 ? $", taking the median of {settings.Repeats} splits. " : ". ");
}
