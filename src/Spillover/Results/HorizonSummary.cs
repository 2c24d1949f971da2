namespace Spillover.Results;

/// <summary>
/// Follow-up by one horizon: the units that reach it, and the earlier exits. Uncensored is the Kaplan–Meier chance of
/// reaching it uncensored.
/// </summary>
internal sealed record HorizonSummary(double Horizon, int AtRisk, int Events, int Censored, double Uncensored);
