namespace Spillover.Estimators;

/// <summary>Turns a sample into series, and says which rows are made of them.</summary>
internal interface IEstimator
{
    ILayout Layout { get; }

    /// <summary>What it found before any fitting.</summary>
    Messages Messages => Messages.None;

    /// <summary>
    /// Fits the repeats with these indices. Each has the same keys, and each series a sum for every cluster.
    /// </summary>
    RepeatFit[] Fit(int[] repeats, Workers workers, IProgress<double>? progress);
}
