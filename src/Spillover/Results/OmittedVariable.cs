namespace Spillover.Results;

/// <summary>
/// How far a variable that no model saw goes with each model's residuals, as a z-score that allows for clusters.
/// </summary>
internal sealed record OmittedVariable(string Name, double TreatmentZ, double OutcomeZ);
