namespace Spillover.Designs;

/// <summary>
/// How treatment came about, and what is independent. A design refuses data that cannot be its own, and describes
/// itself for all that comes after fitting.
/// </summary>
internal interface IDesign
{
    VarianceRule Variance { get; }

    /// <summary>What it found in the data.</summary>
    Messages Messages { get; }

    IDesignDescription Describe(RunSettings settings, IOutcome outcome);
}
