namespace Spillover.Options;

/// <summary>A changed question that may lift a warning.</summary>
internal sealed record Remedy(Func<AnalysisOptions, AnalysisOptions> Change, Keeps Keeps = Keeps.Nothing) : IRemedy
{
    /// <summary>Whether it can be judged only with the run's own models of the outcome.</summary>
    public bool NeedsFullFit { get; init; }
}

/// <summary>How much of a run's work still holds once a remedy has changed it.</summary>
internal enum Keeps
{
    Nothing,
    TreatmentModel,

    /// <summary>And with them the model of treatment.</summary>
    Units,
}
