using System.Collections.Concurrent;
using Spillover.Learning;

namespace Spillover.Data;

/// <summary>The validated input: units laid out cluster after cluster, in a canonical order.</summary>
internal sealed class ClusteredData
{
    private readonly ConcurrentDictionary<string, double[]> _values = new();

    public ClusteredData(Table table, int[] sourceRows, string[] ids, int[] starts)
    {
        Table = table;
        SourceRows = sourceRows;
        Ids = ids;
        Clusters = new Cluster[ids.Length];
        ClusterOf = new int[sourceRows.Length];
        for (int c = 0; c < ids.Length; c++)
        {
            Clusters[c] = new Cluster(this, c, starts[c], starts[c + 1] - starts[c]);
            Array.Fill(ClusterOf, c, starts[c], Clusters[c].Size);
        }
    }

    public Table Table { get; }

    /// <summary>Each unit's row in the table.</summary>
    public int[] SourceRows { get; }

    public string[] Ids { get; }

    public Cluster[] Clusters { get; }

    public int[] ClusterOf { get; }

    public int UnitCount => SourceRows.Length;

    /// <summary>Empty where only covariates are drawn, for a design's true values.</summary>
    public int[] Treatment { get; set; } = [];

    public double[] Outcome { get; set; } = [];

    public bool OutcomeIsBinary { get; set; }

    public bool HasMissingOutcomes => Outcome.Contains(double.NaN);

    public ModelInputs PropensityInputs { get; set; } = new([], []);

    public ModelInputs OutcomeInputs { get; set; } = new([], []);

    /// <summary>The clusters that dwarf the rest, largest first.</summary>
    public Cluster[] Giants => field ??= FindGiants();

    public double[]? KnownPropensity { get; set; }

    /// <summary>Each cluster's fold, from 0.</summary>
    public int[]? GivenFolds { get; set; }

    public int? GivenFoldCount => GivenFolds?.Max() + 1;

    public double[] Values(string name) => _values.GetOrAdd(name, _ =>
        {
            Column column = Table[name];
            column.RequireSound();
            double[] numbers = YesNo.NumbersOf(column)
                ?? throw new InputException(
                    $"Column {column.Name.Quoted()} holds text, where numbers or yes/no are needed. Recode it."
                );
            return FeatureMatrix.Gather(numbers, SourceRows);
        });

    public static int[] UnitsOf(IReadOnlyList<Cluster> clusters)
    {
        int[] units = new int[clusters.Sum(cluster => cluster.Size)];
        int next = 0;
        foreach (var cluster in clusters)
        {
            for (int j = 0; j < cluster.Size; j++)
                units[next++] = cluster.Start + j;
        }
        return units;
    }

    private Cluster[] FindGiants()
    {
        const int TimesUsual = 10;
        const double LeastShare = 0.05;
        int[] sizes = [.. Clusters.Select(cluster => cluster.Size).Where(size => size > 1).Order()];
        double least = Math.Max(TimesUsual * sizes.ElementAtOrDefault(sizes.Length / 2), LeastShare * UnitCount);
        return sizes.Length == 0
            ? []
            : [.. Clusters.Where(cluster => cluster.Size >= least).OrderByDescending(cluster => cluster.Size)];
    }
}

/// <summary>One input of a nuisance model, with a finite value for every unit.</summary>
internal sealed record Feature(string Name, double[] Values);

/// <summary>
/// What a nuisance model is given: features, and each unit's level in any category too large for indicators.
/// </summary>
internal sealed record ModelInputs(IReadOnlyList<Feature> Features, IReadOnlyList<int[]> LargeCategories);
