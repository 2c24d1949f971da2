using Spillover.Data;
using Spillover.Exposure;
using Spillover.Learning.Stacking;
using Spillover.Neighbourhoods;

namespace Spillover.Responses;

/// <summary>
/// Some clusters whose outcome tables are predicted together, and where each table lies among the cells.
/// </summary>
internal sealed class TableBatch
{
    private const int FewestRows = 64;

    private readonly int[] _offsets;

    public TableBatch(Cluster[] clusters, INeighbourhood neighbourhood, int cellsAtOnce)
    {
        Clusters = clusters;
        Units = ClusteredData.UnitsOf(clusters);
        _offsets = new int[clusters.Length + 1];
        for (int k = 0; k < clusters.Length; k++)
            _offsets[k + 1] = _offsets[k] + CellsOf(clusters[k], neighbourhood);

        // A cluster too large for one sweep is predicted some rows at a time.
        int rows =
            CellCount <= cellsAtOnce
                ? Units.Length
                : Math.Max(FewestRows, (int)((long)cellsAtOnce * Units.Length / CellCount));
        Parts = [.. Units.Chunk(rows).Select(part => (part, new Sweep([0, 1], Runs(part, neighbourhood))))];
    }

    public Cluster[] Clusters { get; }

    public int[] Units { get; }

    public int CellCount => _offsets[^1];

    /// <summary>The sweeps whose predictions, one after another, fill the cells.</summary>
    public (int[] Units, Sweep Sweep)[] Parts { get; }

    public static int CellsOf(Cluster cluster, INeighbourhood neighbourhood) =>
        2 * cluster.Size * (neighbourhood.Count(cluster.Start) + 1);

    public OutcomeTable Table(int index, double[] cells) => new(cells, _offsets[index], Clusters[index].Size);

    private static List<Sweep.Run> Runs(int[] units, INeighbourhood neighbourhood)
    {
        List<Sweep.Run> runs = [];
        int first = 0;
        while (first < units.Length)
        {
            int neighbours = neighbourhood.Count(units[first]);
            int end = first + 1;
            while (end < units.Length && neighbourhood.Count(units[end]) == neighbours)
                end++;

            double[] shares = new double[neighbours + 1];
            for (int treated = 0; treated <= neighbours; treated++)
                shares[treated] = OutcomeTable.Share(treated, neighbours);
            runs.Add(new Sweep.Run(end - first, shares));
            first = end;
        }
        return runs;
    }
}
