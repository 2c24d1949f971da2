namespace Spillover.Results;

/// <summary>
/// A sampling design. DesignEffect is the variance of the outcome's mean over that in a simple random sample of as many
/// units, and WeightingEffect is Kish's share of that from unequal weights alone.
/// </summary>
internal sealed record SurveySummary(
    int Psus,
    int Strata,
    double DesignEffect,
    double WeightingEffect,
    GroupSummary[] Groups
);

/// <summary>A group's units of positive weight, and the clusters that they lie in.</summary>
internal sealed record GroupSummary(string Group, int Units, int Clusters);

/// <summary>
/// How far a variable is associated with the residuals of each model, as a z-score that allows for clusters.
/// </summary>
internal sealed record ProbeResult(string Probe, double TreatmentZ, double OutcomeZ);
