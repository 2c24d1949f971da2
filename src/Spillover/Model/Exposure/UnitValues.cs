namespace Spillover.Model.Exposure;

/// <summary>
/// One cluster under one policy value: its uncentred influence values, its weights, and the share that the policy would
/// treat.
/// </summary>
internal readonly record struct ClusterValue(
    Means Influence,
    Means Weights,
    double ShareTreated,
    bool IsExcluded = false
);

/// <summary>
/// Each unit's uncentred influence values and weights under one policy value. They are overwritten for the next.
/// </summary>
internal sealed class UnitValues(int size)
{
    public Means[] Influence { get; } = new Means[size];

    public Means[] Weights { get; } = new Means[size];

    public double ShareTreated { get; set; }

    /// <summary>
    /// Whether the units will only be averaged with equal weights, which some sums can do more quickly.
    /// </summary>
    public bool OnlyMeanMatters { get; init; }

    public ClusterValue Mean() => new(Means.Average(Influence), Means.Average(Weights), ShareTreated);

    public void AddWeighted(ReadOnlySpan<double> residuals)
    {
        for (int j = 0; j < residuals.Length; j++)
            Influence[j] += residuals[j] * Weights[j];
    }
}
