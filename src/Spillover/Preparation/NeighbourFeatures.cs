using System.Collections.Concurrent;

namespace Spillover.Preparation;

/// <summary>
/// The neighbours' number and their covariates. Those bear on the neighbours' treatment as a unit's own bear on its own, so they
/// confound a spillover.
/// </summary>
/// <param name="size">Each unit's number of neighbours.</param>
/// <param name="totals">Sums a value over each unit's neighbours.</param>
/// <param name="independent">The independent clusters that these features may draw on.</param>
internal sealed class NeighbourFeatures(Feature size, Func<double[], double[]> totals, double independent)
{
    // Threshold: With fewer independent clusters for each covariate's mean or interaction, two indices stand in for them
    // all. Each costs a cluster's worth of information.
    private const int ClustersForEach = 10;

    // Threshold: So they do for more covariates than this, whose means would slow every model and tell it little.
    private const int MostApart = 50;

    private const int Indices = 2;

    private readonly ConcurrentDictionary<double[], double[]?> _means = new();

    private double[] Counts => field ??= totals(Array.ConvertAll(size.Values, _ => 1.0));

    public static NeighbourFeatures Of(INeighbourhood neighbourhood, double independent) =>
        new(neighbourhood.Size(), neighbourhood.Totals, independent);

    /// <summary>Whether so many clusters can bear a term for each of so many covariates.</summary>
    public static bool Affords(double independent, int terms) =>
        terms <= Indices || (terms <= MostApart && terms * ClustersForEach <= independent);

    /// <summary>The PSUs, or the neighbourhoods that need not overlap if those are fewer.</summary>
    public static double Independent(ClusteredData data, INeighbourhood neighbourhood, int psus) =>
        Math.Min(psus, Enumerable.Range(0, data.UnitCount).Sum(unit => 1.0 / (1 + neighbourhood.Count(unit))) + 1e-6);

    public Feature[] Sizes(ClusterFeatures wanted) => wanted.HasFlag(ClusterFeatures.Size) && size.Varies ? [size] : [];

    /// <summary>Where the means are too many, those of the indices for this treatment and outcome stand in for them.</summary>
    public Feature[] Of(ClusterFeatures wanted, ModelInputs own, double[] treatment, Step<double[]>? outcome)
    {
        Feature[] varying = wanted.HasFlag(ClusterFeatures.Means)
            ? [.. own.Features.Where(feature => MeanOf(feature.Values) is not null)]
            : [];
        bool areApart = wanted.HasFlag(ClusterFeatures.Always) || Affords(independent, varying.Length);
        IEnumerable<Feature> averaged = areApart
            ? varying
            : new[] { treatment, outcome?.Value }
                .OfType<double[]>()
                .Zip(["treatment", "the outcome"], (response, name) =>
                    new Feature($"index for {name}", Index(response, varying, own))
                );
        return
        [
            .. Sizes(wanted),
            .. from feature in averaged
            let means = MeanOf(feature.Values)
            where means is not null
            select new Feature($"neighbours' {feature.Name}", means),
        ];
    }

    /// <summary>Null where every unit's neighbours are like itself.</summary>
    private double[]? MeanOf(double[] values) => _means.GetOrAdd(values, _ =>
        {
            double[] means = totals(values);
            double overall = values.Average();
            bool differs = false;
            for (int unit = 0; unit < means.Length; unit++)
            {
                means[unit] = Counts[unit] > 0 ? means[unit] / Counts[unit] : overall;
                differs |= Counts[unit] > 0 && Math.Abs(means[unit] - values[unit]) > 1e-11 * Math.Abs(values[unit]);
            }
            return differs ? means : null;
        });

    /// <summary>
    /// The part of a response's line that these features give. Categories are allowed for and left out, since a small level's
    /// effect would hold a unit's own response.
    /// </summary>
    public static double[] Index(double[] response, IEnumerable<Feature> among, ModelInputs inputs)
    {
        double[] index = new double[response.Length];
        foreach (var (feature, slope) in inputs.Features.Zip(LinearIndex.Of(response, inputs).Coefficients))
            Kernels.AddScaled(index, among.Contains(feature) ? slope : 0, feature.Values);
        return LinearIndex.Settled(index);
    }
}
