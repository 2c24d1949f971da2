using System.Runtime.CompilerServices;

namespace Spillover.Estimators.Influence;

/// <summary>
/// The evidence of every point of one repeat, apart for each fold. The clusters of one sampling unit must come one after
/// another.
/// </summary>
internal sealed class EvidenceCollector(PolicyTask task, int folds)
{
    private readonly IAverage _average = task.Average;
    private readonly int _policyValues = task.Layout.PolicyValues;
    private readonly int[]? _samplingUnits = task.Variance.Frame?.Psus;
    private readonly EvidenceTally?[][] _tallies = Arrays.Of(folds, _ =>
        new EvidenceTally?[task.Statuses.Count * task.Average.Domains * task.Layout.PolicyValues]
    );

    /// <summary>Takes a cluster's weights for treatment under one policy value, and any chances of being seen.</summary>
    [MethodImpl(Kernels.Hot)]
    public void Add(
        int fold,
        int response,
        int policy,
        Cluster cluster,
        ReadOnlySpan<Means> weights,
        double[]? seenChances
    )
    {
        ReadOnlySpan<ResponseStatus> statuses = task.Statuses[response].ByUnit.AsSpan(cluster.Start, cluster.Size);
        int samplingUnit = _samplingUnits?[cluster.Index] ?? cluster.Index;
        int point = response * _average.Domains * _policyValues + policy;
        EvidenceTally?[] tallies = _tallies[fold];

        for (int unit = 0; unit < statuses.Length; unit++)
        {
            var (weight, domains) = _average.Share(cluster, unit);
            if (weight == 0)
                continue;
            foreach (var (domain, scale) in domains)
            {
                EvidenceTally tally = tallies[point + domain * _policyValues] ??= new();
                tally.Add(samplingUnit, weight * scale * weights[unit], statuses[unit], seenChances?[unit] ?? 1);
            }
        }
    }

    public MeanEvidence[] Summarise(int point, bool hasBothSigns)
    {
        var all = new EvidenceTally();
        foreach (EvidenceTally tally in _tallies.Select(fold => fold[point]).OfType<EvidenceTally>())
            all.Add(tally);
        return all.Summarise(
            task.Statuses[point / _policyValues / _average.Domains].Kind,
            task.Data.Clusters.Length,
            hasBothSigns
        );
    }
}
