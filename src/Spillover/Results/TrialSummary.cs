namespace Spillover.Results;

/// <summary>A trial's arms, and the checks of its two randomisations.</summary>
internal sealed record TrialSummary(int Blocks, ArmSummary[] Arms, BalanceCheck[] Balance);

/// <summary>Shares are of units. Take-up is NaN where receipt is not recorded, or nobody was so assigned.</summary>
internal sealed record ArmSummary(
    double Arm,
    string Name,
    int Clusters,
    int Units,
    double ShareTreated,
    int ClustersWithoutTreated,
    int ClustersWithoutUntreated,
    double MissingOutcomes,
    double TakeUpIfAssigned,
    double TakeUpIfNot
);

/// <summary>
/// A covariate's difference, in standard deviations: between an arm and the reference, or within it between treated and
/// untreated.
/// </summary>
internal sealed record BalanceCheck(string Covariate, string Arm, bool Within, double Difference, double PValue);
