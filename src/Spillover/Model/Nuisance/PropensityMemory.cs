using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace Spillover.Model.Nuisance;

/// <summary>
/// The treatment models of one analysis, so that other outcomes, policies, shapes and averages can be tried with no refit.
/// </summary>
internal sealed class PropensityMemory
{
    private readonly ConcurrentDictionary<string, Lazy<PropensityFit>> _fits = new();

    /// <summary>A fit is known by all that it was made from.</summary>
    public PropensityFit Recall(ClusteredData data, ModelInputs inputs, Fold fold, ulong seed, Func<PropensityFit> fit)
    {
        HashCode units = default;
        units.AddBytes(MemoryMarshal.AsBytes(data.Treatment.AsSpan()));
        units.AddBytes(MemoryMarshal.AsBytes(data.ClusterOf.AsSpan()));
        units.AddBytes(MemoryMarshal.AsBytes(data.Eligible.AsSpan()));
        foreach (int[] levels in inputs.LargeCategories)
            units.AddBytes(MemoryMarshal.AsBytes(levels.AsSpan()));

        // Large categories are encoded by the outcome's means too.
        foreach (
            double[] values in inputs
                .Features.Select(feature => feature.Values)
                .Concat(inputs.LargeCategories.Count > 0 ? inputs.Outcomes : [])
        )
        {
            units.AddBytes(MemoryMarshal.AsBytes(values.AsSpan()));
        }
        foreach (Cluster cluster in fold.Held)
            units.Add(cluster.Start);
        string key =
            $"{seed} {units.ToHashCode()} {data.Eligible?.Count(true)} {string.Join('\n', inputs.Features.Select(feature => feature.Name))}";
        return _fits.GetOrAdd(key, _ => new(fit)).Value;
    }
}
