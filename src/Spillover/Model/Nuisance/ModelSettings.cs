namespace Spillover.Model.Nuisance;

/// <summary>How a nuisance model is fitted: by these learners, with probabilities kept this far from 0 and 1.</summary>
internal sealed record ModelSettings(IReadOnlyList<ILearner> Learners, double Clip)
{
    /// <summary>Even with clipping turned off, a probability of exactly 0 or 1 cannot be divided by.</summary>
    public double Margin => Math.Max(Clip, 1e-12);
}
