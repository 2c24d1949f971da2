using Spillover.Neighbourhoods;
using Spillover.Options;
using Spillover.Results;
using Spillover.Shapes;

namespace Spillover.Reports.Pages;

/// <summary>What a run assumed and did, in words that a paper can use.</summary>
internal static class Methods
{
    /// <summary>The assumption, how it was chosen, and its test.</summary>
    public static string ShapeSentence(AnalysisResult result)
    {
        IShape shape = KnownShapes.Named(result.Diagnostics.Shape);
        string chosen = result.Settings.Text(MethodSettings.Shape) == "auto" ? ", chosen from the weights alone" : "";
        string test =
            result.Diagnostics.Shapes.FirstOrDefault(summary => summary.Shape == shape.Name)?.Test is { } made
                ? $" (test against {made.Against}: p {made.PValue.AsPValue()})"
            : shape == AnyShape.Instance ? ""
            : " (no freer shape both differs and has support, so this is untested)";
        return $"Shape {shape.Name}{chosen}: a unit's mean outcome is taken to depend on its neighbours' treatments {shape.Assumption}{test}.";
    }

    public static IEnumerable<string> Assumptions(AnalysisResult result)
    {
        var (_, settings, data, _, _) = result.Run.Header;

        yield return Neighbours.Definition(result.Run.Header) is { } linked
            ? "A unit's outcome depends on its own treatment and its neighbours' only, and not on theirs in "
                + $"turn. Its neighbours are {linked}. Clusters are independent."
            : "No interference between clusters: a unit's outcome depends on treatments within its own "
                + $"{string.Join('/', settings.Cluster)} only, and clusters are independent.";
        foreach (
            string assumption in result.Run.Header.Trial is null ? Observational(result) : Trial.Assumptions(settings)
        )
        {
            yield return assumption;
        }

        if (settings.Estimator == Estimator.Ipw && settings.PropensityColumn is null)
            yield return "The logistic model of treatment is right.";
        if (settings[SurveySettings.Weights] is not null)
            yield return "The weights are right for the population. The neighbours are the sampled units, whose share treated stands for that of the whole cluster.";
        if (result.Layout.Horizons.Length > 0)
            yield return "Censoring says nothing of a unit's risk, given its treatment, its neighbours' and the covariates.";

        if (data.ObservedOutcomes < data.Units)
            yield return "Outcomes are missing at random, given treatment and covariates.";
        if (HasImputed(data))
            yield return "Where a covariate is missing, what was recorded is enough to remove confounding.";
        if (data.Dropped.Count > 0)
            yield return "The rows left out have no effect on those kept.";
    }

    public static IEnumerable<Block> Blocks(AnalysisResult result)
    {
        var (version, settings, data, grids, _) = result.Run.Header;
        string dependence = result.Diagnostics.Dependence switch
        {
            null => "",
            { Sigma: { } sigma } => "Treatments within a cluster shared a normal random intercept on "
                + $"the log odds (σ = {sigma.Rounded()}). ",
            _ => "Treatments within a cluster were taken as independent given the covariates. ",
        };
        string missing =
            (HasImputed(data) ? "Missing covariates were imputed, with indicators. " : "")
            + (
                data.ObservedOutcomes < data.Units
                    ? "Observed outcomes were weighted by the inverse of their fitted chance of being observed. "
                    : ""
            )
            + (settings.Text(DataSettings.Missing) == "drop" ? "Only complete rows were used. " : "");
        yield return Block.Paragraph(
            $"We estimated the effects of {settings.Treatment} on {settings.Outcome} under "
                + $"the {(grids.Length == 1 ? "policy" : "policies")} "
                + $"{grids.Select(grid => grid.Policy).Listed(20)}, "
                + $"in {data.Clusters.Counted("cluster")} with "
                + $"{data.Units.Counted("unit")}, using Spillover {version}. "
                + (
                    result.Run.Header.Trial is not null ? Trial.Method(result)
                    : settings.Estimator == Estimator.Ipw ? Weighting(settings)
                    : Efficient(settings)
                )
                + (settings.Text(MethodSettings.Shape) == "any" ? "" : ShapeSentence(result) + " ")
                + (Neighbours.Definition(result.Run.Header) is { } linked ? $"A unit's neighbours were {linked}. " : "")
                + OverTime.Method(settings)
                + $"{dependence}{missing}Intervals are {settings.Level.Percent()} "
                + (
                    result.Estimates.Any(row => row.DegreesOfFreedom is not null)
                        ? "t intervals, with degrees of freedom from how many clusters carry the variance; "
                        : "Wald intervals; "
                )
                + "simultaneous bands use the maximum of a Gaussian process over each policy's grid. "
                + (Wording.Survey(result.Run.Header) ?? "Means are averages within clusters, then over clusters.")
                + (
                    result.Layout.Ratios.Length > 0
                        ? " Intervals for ratios were made on the log scale, by the delta method."
                        : ""
                )
                + (
                    result.Estimates.Any(row => row.Robustness is not null)
                        ? " Robustness values follow Chernozhukov, Cinelli, Newey, "
                            + "Sharma and Syrgkanis, \"Long Story Short\"."
                        : ""
                )
        );
        yield return Block.Paragraph($"The method is from {Product.Citation}.");
        if (CommandText.Estimate(settings, data.Source) is { } command)
        {
            yield return Block.Paragraph(
                $"This command reproduces the results, from the file whose SHA-256 is {data.Source?.Sha256}:"
            );
            yield return Block.Code(command);
        }
    }

    public static string OutcomeModel(RunSettings settings) =>
        $"{Library(settings.OutcomeLearners ?? [])} on own treatment, arm and "
        + $"{Inputs(settings.OutcomeCovariates, settings)}";

    private static IEnumerable<string> Observational(AnalysisResult result)
    {
        RunSettings settings = result.Settings;
        string[] covariates = [.. settings.PropensityCovariates.Union(settings.OutcomeCovariates)];
        string beyond = covariates.Length == 0 ? "with no covariates given" : $"beyond {covariates.Listed(30)}";
        yield return settings.PropensityColumn is { } known
            ? $"Treatment was assigned with the probabilities in {known}."
            : $"No unmeasured confounding: {beyond}, nothing affects both treatment "
                + "and the outcome. The data cannot test this.";
        yield return "Positivity: the patterns of treatment that a policy gives could occur in the data. The diagnostics check this in part.";
        if (result.Shape != Shape.Any)
            yield return ShapeSentence(result);
        else if (settings.OutcomeLearners is not null)
            yield return "The outcome model sees the share of neighbours treated, and not which of them are. If that is too little, the treatment model must be right.";
    }

    private static bool HasImputed(DataSummary data) => data.Incomplete.Any(rows => rows.Reason.Contains("imputed"));

    private static string Weighting(RunSettings settings) =>
        settings.PropensityColumn is { } known
            ? $"The estimator was inverse probability weighting, with the known probabilities in {known}. "
            : "The estimator was inverse probability weighting, from a logistic regression of treatment on "
                + $"{Inputs(settings.PropensityCovariates, settings)}, with a sandwich variance. ";

    private static string Efficient(RunSettings settings)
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
                        + $"{Inputs(settings.PropensityCovariates, settings)} by {Library(propensity)}, "
                        + $"with probabilities kept {settings.Clip?.Exact()} from 0 and 1. "
                    : $"Treatment probabilities were known, from {settings.PropensityColumn}. "
            )
                + "The outcome was modelled on own treatment, the share of neighbours treated and "
                + $"{Inputs(settings.OutcomeCovariates, settings)} by "
                + $"{Library(outcome)}. ";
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

    private static string Library(IReadOnlyList<string> learners) =>
        learners is [var only] ? only : $"a super learner of {learners.Listed(20)}";

    private static string Inputs(IReadOnlyList<string> covariates, RunSettings settings) =>
        covariates
            .Concat(
                (settings.List(DataSettings.Features) ?? []).Select(feature =>
                    feature == "size"
                        ? (settings[NetworkSettings.Links] ?? settings[NetworkSettings.Radius]) is null
                            ? "cluster size"
                            : LinkedUnits.SizeName
                        : "neighbours' covariate means"
                )
            )
            .DefaultIfEmpty("no covariates")
            .Listed(60);
}
