using Spillover.Learning.Preparation;

namespace Spillover.Learning;

/// <summary>What a learner is fitted to.</summary>
public sealed class TrainingSet
{
    private readonly double[] _response;
    private readonly int[] _groups;

    /// <summary>Wraps the arrays without copying them; each must have a value for every row.</summary>
    public TrainingSet(FeatureMatrix features, double[] response, int[] groups, bool isBinary)
    {
        if (features.RowCount == 0 || response.Length != features.RowCount || groups.Length != features.RowCount)
            throw new ArgumentException("Features, response and groups must have the same, positive number of rows.");
        Features = features;
        _response = response;
        _groups = groups;
        IsBinary = isBinary;
    }

    /// <summary>The inputs, on their original scales.</summary>
    public FeatureMatrix Features { get; }

    /// <summary>The values to predict.</summary>
    public ReadOnlySpan<double> Response => _response;

    /// <summary>Each row's cluster. Any resampling must keep rows of one group together.</summary>
    public ReadOnlySpan<int> Groups => _groups;

    /// <summary>Whether the response is 0 or 1.</summary>
    public bool IsBinary { get; }

    internal TrainingSet Within(Fence[] fences) =>
        new(Features.Within(fences), IsBinary ? _response : new Fence(_response).Apply(_response), _groups, IsBinary);

    internal TrainingSet Select(int[] rows) =>
        new(
            Features.Select(rows),
            FeatureMatrix.Gather(_response, rows),
            FeatureMatrix.Gather(_groups, rows),
            IsBinary
        );
}
