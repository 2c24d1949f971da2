namespace Spillover.Designs.Observational;

/// <summary>What there is to say of a study whose weights come from the chances of treatment.</summary>
internal sealed class ObservationalDescription(RunSettings settings) : IDesignDescription
{
    public DesignWording Wording { get; } =
        new(
            PolicyTitle: grid => $"Policy {grid.Policy}",
            ComparisonTitle: "Policies compared",
            ComparisonCaption: "All policies on one axis. Two that treat the same share can differ, "
                + "since they treat different units and clusters.",
            Support: "Each cluster is weighted by how likely its treatments are under the policy, over how likely "
                + "they were in fact. The mean weight should be near 1; near 0, the outcome model alone is speaking. "
                + "Few effective clusters, or one with a large share, make an interval untrustworthy.",
            Variance: null
        );

    public IEnumerable<(string Premise, Estimate Row)> DirectEffects(
        IEnumerable<Estimate> rows,
        GridDescription grid,
        string treatment
    ) =>
        from row in rows
        where row.Estimand == Estimand.Direct && row.Parameter == grid.Reference
        select ($"Under the reference, if a unit had {treatment} itself rather than going without", row);

    public string? Shortfall(EstimatedRows rows) => SupportWarning.Explain(rows);

    public IEnumerable<Passage> Preamble(RunHeader header, RunDiagnostics diagnostics)
    {
        yield return new Prose(
            settings.Folds is { } folds
                ? $"Efficient estimator, {folds} folds, {settings.Repeats.Counted("repeat")}."
                : "Inverse probability weighting."
        );
        if (settings.Text(MethodSettings.Shape) != "any")
            yield return new Prose(ModelWording.Shape(settings, diagnostics));
        if (diagnostics is { Dependence: { } dependence, Propensity: { } propensity })
        {
            yield return new Prose(
                settings.DeclaresLottery ? LotteryWording.Of(settings) : $"Treatment: {dependence}."
            );
            yield return new Prose(
                $"Propensities: {propensity.Least.Rounded()} to "
                    + $"{propensity.Greatest.Rounded()}, {propensity.Clipped.Grouped()} clipped."
            );
        }
    }

    public IEnumerable<string> Assumptions(RunDiagnostics diagnostics)
    {
        IReadOnlyList<string> covariates = settings.Covariates;
        string beyond = covariates.Count == 0 ? "with no covariates given" : $"beyond {covariates.Listed(30)}";
        yield return settings.DeclaresLottery ? LotteryWording.Of(settings)
        : settings.PropensityColumn is { } known ? $"Treatment was assigned with the probabilities in {known}."
        : $"No unmeasured confounding: {beyond}, nothing affects both treatment "
            + "and the outcome. The data cannot test this.";
        yield return "Positivity: the patterns of treatment that a policy gives could occur in the data. "
            + "The diagnostics check this in part.";
        if (diagnostics.Shape.Kind != Shape.Any)
        {
            yield return ModelWording.Shape(settings, diagnostics);
        }
        else if (settings.OutcomeLearners is not null)
        {
            yield return "The outcome model sees the share of neighbours treated, and not which of them are. "
                + "If that is too little, the treatment model must be right.";
        }

        if (settings.Estimator == Estimator.Ipw && settings.PropensityColumn is null)
            yield return "The logistic model of treatment is right.";
    }

    public string Method(RunHeader header, RunDiagnostics diagnostics) =>
        (settings.Estimator == Estimator.Ipw ? Weighting(header) : Efficient(header))
        + (settings.Text(MethodSettings.Shape) == "any" ? "" : ModelWording.Shape(settings, diagnostics) + " ");

    private string Weighting(RunHeader header) =>
        settings.PropensityColumn is { } known
            ? $"The estimator was inverse probability weighting, with the known probabilities in {known}. "
            : "The estimator was inverse probability weighting, from a logistic regression of treatment on "
                + $"{ModelWording.Inputs(settings.PropensityCovariates, header)}, with a sandwich variance. ";

    private string Efficient(RunHeader header)
    {
        string splits =
            settings.FoldColumn is { } column ? $" given by {column}"
            : settings.Repeats > 1 ? $", taking the median of {settings.Repeats} splits (seed {settings.Seed})"
            : $" (seed {settings.Seed})";
        string models = settings.OutcomeLearners is not { } outcome
            ? $"Treatments and outcomes were modelled by {settings[MethodSettings.ClusterModel]}. "
            : (
                settings.PropensityLearners is { } propensity
                    ? "Treatment was modelled on "
                        + $"{ModelWording.Inputs(settings.PropensityCovariates, header)} by {ModelWording.Library(propensity)}, "
                        + $"with probabilities kept {settings.Clip?.Exact()} from 0 and 1. "
                : settings.DeclaresLottery ? LotteryWording.Of(settings) + " Each unit's chance was that lottery's. "
                : $"Treatment probabilities were known, from {settings.PropensityColumn}. "
            )
                + "The outcome was modelled on own treatment, the share of neighbours treated and "
                + $"{ModelWording.Inputs(settings.OutcomeCovariates, header)} by "
                + $"{ModelWording.Library(outcome)}. ";
        string sums =
            settings[MethodSettings.Subsample] is long draws
                ? $"approximated from {draws.Grouped()} uniform draws in each cluster"
            : settings[MethodSettings.ProposalDraws] is long proposals
                ? "exact where a closed form exists or a cluster has at most "
                    + $"{settings[MethodSettings.EnumerateUpTo]} units, "
                    + $"and otherwise approximated from {proposals.Grouped()} draws"
            : "exact";
        return $"The estimator was the efficient one of Lee, Zeng and Hudgens, cross-fitted over {settings.Folds} folds of clusters{splits}. "
            + $"{models}Sums over treatment vectors were {sums}. ";
    }
}
