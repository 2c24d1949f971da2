namespace Spillover.Results;

/// <summary>A number of rows, with the column and the reason that set them apart.</summary>
internal sealed record RowCount(string Column, string Reason, int Rows)
{
    public const string ImputedReason = "missing covariate: imputed, with an indicator";
    public const string MissingOutcomeReason = "missing outcome";
    public const string MissingValueReason = "missing value";

    /// <summary>Whether their values were filled in.</summary>
    public bool IsImputed { get; init; }

    /// <summary>Whether these dropped rows are ones that <c>--missing keep</c> would have used.</summary>
    public bool CouldBeKept => Reason is MissingOutcomeReason or MissingValueReason;

    public override string ToString() => $"{Column.Quoted()}, {Reason} ({Rows.Counted("row")})";
}

/// <summary>
/// A variable's mean over units, and a histogram of its cluster means in equal bins from Low to High.
/// </summary>
internal sealed record VariableSummary(string Name, double Mean, double Low, double High, int[] Clusters)
{
    private const int Bins = 20;

    public static VariableSummary Of(Feature variable, Cluster[] clusters)
    {
        List<double> means = [];
        double total = 0,
            count = 0;
        foreach (var cluster in clusters)
        {
            double sum = 0,
                known = 0;
            foreach (double value in variable.Values.AsSpan(cluster.Start, cluster.Size))
                (sum, known) = double.IsNaN(value) ? (sum, known) : (sum + value, known + 1);
            total += sum;
            count += known;
            if (known > 0)
                means.Add(sum / known);
        }
        var (low, high) = Coarse.Range(means.Min(), means.Max());
        int[] counts = new int[high > low ? Bins : 1];
        foreach (double mean in means)
            counts[high > low ? Math.Min(Bins - 1, (int)((mean - low) / (high - low) * Bins)) : 0]++;
        return new VariableSummary(variable.Name, total / count, low, high, counts);
    }
}

/// <summary>
/// The data that a run used. Every row read is among the units or the dropped; the incomplete are among the units.
/// </summary>
internal sealed record DataSummary(
    DataSource? Source,
    int RowsRead,
    int Units,
    int Clusters,
    string TreatedLevel,
    string? EventLevel,
    int TreatedUnits,
    int? Events,
    int ObservedOutcomes,
    IReadOnlyList<RowCount> Dropped,
    IReadOnlyList<RowCount> Incomplete,
    IReadOnlyList<VariableSummary> Variables
)
{
    /// <summary>
    /// Whether the treatment is a quantity. The treated are then those whose dose is not zero.
    /// </summary>
    public bool IsDose { get; init; }

    public double LeastOutcome { get; init; }

    public double GreatestOutcome { get; init; }

    /// <summary>The rows without a treatment whose clusters remain; null for none.</summary>
    public int? NeighboursDropped { get; init; }

    /// <summary>The rows that have a treatment but no cluster, and so are left out.</summary>
    public int WithoutCluster { get; init; }

    /// <summary>The units that have no place on a map.</summary>
    public int WithoutPlace { get; init; }

    /// <summary>Where clusters are independent only in larger sets, the number and name of those.</summary>
    public string? ErrorsBy { get; init; }

    public string Size => Units.Counted("unit") + (Clusters < Units ? $" in {Clusters.Counted("cluster")}" : "");

    public bool HasMissingOutcomes => Incomplete.Any(rows => !rows.IsImputed);

    public bool HasImputed => Incomplete.Any(rows => rows.IsImputed);
}
