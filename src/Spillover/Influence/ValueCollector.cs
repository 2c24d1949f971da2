using Spillover.Diagnostics;
using Spillover.Policies;
using Spillover.Results;

namespace Spillover.Influence;

/// <summary>Gathers one repeat's cluster values. Folds write to different clusters, so they need no lock.</summary>
internal sealed class ValueCollector(PolicyPoint[] points, int clusters, int folds)
{
    private readonly WeightTally[] _tallies = new WeightTally[folds * points.Length * Means.Count];
    private readonly double[] _shares = new double[folds * points.Length];
    private readonly int[] _shareCounts = new int[folds * points.Length];
    private readonly double[][] _coverage = Array.ConvertAll(points, point =>
        point.Policy is LeastPolicy ? new double[clusters] : []
    );

    /// <summary>By series (three for each policy value), then by cluster.</summary>
    public double[][] Influence { get; } =
    [.. Enumerable.Range(0, points.Length * Means.Count).Select(_ => new double[clusters])];

    public void Add(int fold, int point, int cluster, ClusterValue value)
    {
        int slot = fold * points.Length + point;
        for (int mean = 0; mean < Means.Count; mean++)
        {
            Influence[point * Means.Count + mean][cluster] = value.Influence[mean];
            _tallies[slot * Means.Count + mean].Add(value.Weights[mean]);
        }
        // A subsample can miss a policy's support altogether, and then says nothing of the share.
        if (!double.IsNaN(value.ShareTreated))
            (_shares[slot], _shareCounts[slot]) = (_shares[slot] + value.ShareTreated, _shareCounts[slot] + 1);
        if (_coverage[point].Length > 0)
            _coverage[point][cluster] = value.ShareTreated;
    }

    public PointFit[] Summarise() =>
        [
            .. Enumerable
                .Range(0, points.Length)
                .Select(point =>
                {
                    var tallies = new WeightTally[Means.Count];
                    double share = 0,
                        counted = 0;
                    for (int slot = point; slot < _shares.Length; slot += points.Length)
                    {
                        for (int mean = 0; mean < Means.Count; mean++)
                            tallies[mean].Add(_tallies[slot * Means.Count + mean]);
                        share += _shares[slot];
                        counted += _shareCounts[slot];
                    }
                    return new PointFit(
                        Array.ConvertAll(tallies, tally => tally.Summarise(clusters)),
                        clusters - tallies[0].Positive,
                        share / counted,
                        _coverage[point]
                    );
                }),
        ];
}
