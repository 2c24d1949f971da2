using Spillover.Learning.Stacking;

namespace Spillover.Model.Responses;

/// <summary>
/// Some clusters whose outcome tables are predicted together, and where each unit's rows lie among the cells.
/// </summary>
internal sealed class TableBatch
{
    private const int FewestRows = 64;

    private readonly (int Start, int Length)[] _rows;
    private readonly int[] _firstUnits;

    public TableBatch(Cluster[] clusters, Func<int, int> highest, int cellsAtOnce)
    {
        Clusters = clusters;
        Units = ClusteredData.UnitsOf(clusters);
        _firstUnits = new int[clusters.Length];
        for (int k = 1; k < clusters.Length; k++)
            _firstUnits[k] = _firstUnits[k - 1] + clusters[k - 1].Size;

        // Units with as many levels are predicted in one run.
        int[] lengths = Array.ConvertAll(Units, unit => highest(unit) + 1);
        int[] order = Kernels.Sequence(Units.Length);
        Array.Sort([.. lengths.Select((length, place) => (long)length * Units.Length + place)], order);
        _rows = new (int, int)[Units.Length];
        foreach (int place in order)
        {
            _rows[place] = (CellCount, lengths[place]);
            CellCount += 2 * lengths[place];
        }

        // A cluster too large for one sweep is predicted some rows at a time.
        int rows =
            CellCount <= cellsAtOnce
                ? Units.Length
                : Math.Max(FewestRows, (int)((long)cellsAtOnce * Units.Length / CellCount));
        Sweeps =
        [
            .. FeatureMatrix
                .Gather(Units, order)
                .Chunk(rows)
                .Select(members => (members, new Sweep([0, 1], Runs(members, highest)))),
        ];
    }

    public Cluster[] Clusters { get; }

    /// <summary>Cluster after cluster.</summary>
    public int[] Units { get; }

    public int CellCount { get; }

    /// <summary>The sweeps whose predictions, one after another, fill the cells.</summary>
    public (int[] Units, Sweep Sweep)[] Sweeps { get; }

    public static int CellsOf(Cluster cluster, Func<int, int> highest)
    {
        int cells = 0;
        for (int unit = cluster.Start; unit < cluster.Start + cluster.Size; unit++)
            cells += 2 * (highest(unit) + 1);

        return cells;
    }

    public OutcomeTable Table(int index, double[] cells) => new(cells, _rows, _firstUnits[index], Clusters[index].Size);

    private static List<Sweep.Run> Runs(int[] units, Func<int, int> highest) =>
        [
            .. units
                .CountBy(highest)
                .OrderBy(run => run.Key)
                .Select(run => new Sweep.Run(
                    run.Value,
                    Arrays.Of(run.Key + 1, level => OutcomeTable.Share(level, run.Key))
                )),
        ];
}
