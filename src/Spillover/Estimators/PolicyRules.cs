namespace Spillover.Estimators;

/// <summary>Which policies go together, and with what, whichever estimator is asked about them.</summary>
internal static class PolicyRules
{
    public const string CoverageNeedsModel =
        "The coverage policy is defined by a fitted logistic model. Use --estimator ipw without --propensity-column, or its nonparametric counterpart, cips.";

    public static string? Conflict(AnalysisOptions given, bool mayChoose, bool hasOutcomeModel, bool hasExactSums)
    {
        bool countsNeighbours = given.HasPolicy<NeighboursPolicy>();
        return given switch
        {
            { Radius: 0 } =>
                "--radius 0 says that nobody is a neighbour, and a policy's effects are those on neighbours. Give a positive radius, or leave --policy out for the slope of own treatment.",
            { Policies.Count: 0 } when !mayChoose =>
                "No policy is named, and one is chosen only for the efficient estimator's exact sums in a study with no lottery. Give one, such as --policy typeb:0.3,0.6.",
            { HasNetwork: true }
                when given.Policies.Any(grid => grid.Policy is not (IndependentPolicy or NeighboursPolicy)) =>
                "With --links or --coordinates, a policy must treat units independently: tpb, least and coverage are defined on whole clusters. Use typeb, cips, cms or neighbours.",
            _ when countsNeighbours && given.Policies.Any(grid => grid.Policy is not NeighboursPolicy) =>
                "The policy neighbours averages over the units that have enough neighbours, and the others over all. Estimate it in a run of its own.",
            _ when countsNeighbours && !hasExactSums =>
                "The policy neighbours needs the efficient estimator's exact sums. Leave out --estimator ipw, --subsample or the ClusterModel.",
            { LinkWeights: not null } when countsNeighbours && given.Policies.Any(grid => grid.Values[^1] > 1) =>
                "With --link-weights, outcomes follow the weighted share, which does not tell two treated neighbours from one. Use neighbours:0,1.",
            _ when given.HasPolicy<AssignedPolicy>() =>
                "The policy arm needs a trial. Name the arms' column with --arm.",
            _ when given.HasPolicy<LeastPolicy>() && !hasOutcomeModel =>
                "The least policy is learned from the built-in outcome model. Use the efficient estimator with learners.",
            _ => null,
        };
    }

    public static void CheckOutcome(IEnumerable<PolicyGrid> policies, IOutcome outcome)
    {
        foreach (PolicyGrid grid in outcome.Coded.One is null ? [] : policies)
            grid.Policy.CheckForBinaryOutcome(grid.Values);
    }
}
