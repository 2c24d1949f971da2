using System.Collections.Concurrent;

namespace Spillover.Model.Data;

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
    public int[] Treatment { get; init; } = [];

    /// <summary>Which units can be treated; null if all can.</summary>
    public bool[]? Eligible { get; init; }

    /// <summary>Which units' outcomes are modelled and averaged; null if all are.</summary>
    public bool[]? Measured { get; init; }

    /// <summary>The clusters that dwarf the rest, largest first.</summary>
    public Cluster[] Giants => field ??= FindGiants();

    /// <summary>The same units with this treatment.</summary>
    public ClusteredData WithTreatment(int[] treatment) =>
        new(Table, SourceRows, Ids, [.. Clusters.Select(cluster => cluster.Start), UnitCount])
        {
            Treatment = treatment,
            Eligible = Eligible,
            Measured = Measured,
        };

    public bool IsEligible(int unit) => Eligible?[unit] ?? true;

    public bool IsMeasured(int unit) => Measured?[unit] ?? true;

    /// <summary>Whether some measured unit lacks its value.</summary>
    public bool HasGaps(double[] values) =>
        Measured is null ? values.Contains(double.NaN) : values.Where((_, unit) => Measured[unit]).Any(double.IsNaN);

    public T[] OfEligible<T>(T[] values) => Eligible is null ? values : [.. values.Where((_, unit) => Eligible[unit])];

    public int[] EligibleIn(IReadOnlyList<Cluster> clusters) =>
        Eligible is null ? UnitsOf(clusters) : Array.FindAll(UnitsOf(clusters), IsEligible);

    public int[] MeasuredIn(IReadOnlyList<Cluster> clusters) =>
        Measured is null ? UnitsOf(clusters) : Array.FindAll(UnitsOf(clusters), IsMeasured);

    public double[] Values(string name) => _values.GetOrAdd(name, _ => NumbersOf(Table[name], SourceRows));

    /// <summary>A numeric or yes/no column at these rows.</summary>
    public static double[] NumbersOf(Column column, int[] rows)
    {
        column.RequireSound();
        double[] numbers = YesNo.NumbersOf(column)
            ?? throw new InputException(
                $"Column {column.Name.Quoted()} holds text, where numbers or yes/no are needed. Recode it."
            );
        return FeatureMatrix.Gather(numbers, rows);
    }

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
        // Threshold: A cluster is a giant if it is so many times the median size, as a code for "unknown" would make
        // it.
        const int TimesUsual = 10;
        // Threshold: It must also hold this share of the units, or it could not sway a result.
        const double LeastShare = 0.05;
        int[] sizes = [.. Clusters.Select(cluster => cluster.Size).Where(size => size > 1).Order()];
        double least = Math.Max(TimesUsual * sizes.ElementAtOrDefault(sizes.Length / 2), LeastShare * UnitCount);
        return sizes.Length == 0
            ? []
            : [.. Clusters.Where(cluster => cluster.Size >= least).OrderByDescending(cluster => cluster.Size)];
    }
}
