namespace Spillover.Simulation.Networks;

/// <summary>
/// The user's own links or places. Every data set has the same units and neighbours, and
/// covariates of its own.
/// </summary>
internal sealed class GivenNetwork : INeighbourPlan
{
    private readonly long[] _pairs;
    private readonly int _units;

    /// <summary>
    /// The options say how the table is read: as an edge list of all the units, or as their places.
    /// </summary>
    public GivenNetwork(Table table, AnalysisOptions options)
    {
        if (options.Coordinates.Count == 0)
        {
            IEnumerable<string> ids = table
                .Columns.Take(2)
                .SelectMany(column =>
                    Enumerable
                        .Range(0, column.Length)
                        .Where(row => !column.IsMissing(row))
                        .Select(row => IdSpelling.Canonical(column, row))
                );
            options = options with { Links = table, Id = Scenario.IdColumn };
            table = new Table(Column.OfText(Scenario.IdColumn, ids.Distinct().Order(StringComparer.Ordinal)));
        }

        _units = table.RowCount;
        RowLinks links = RowLinks.Of(table, Kernels.Sequence(_units), options, []);
        IEnumerable<long> reversed = links
            .Pairs.Where(_ => links.IsUndirected)
            .Select(Adjacency.Ends)
            .Select(ends => Adjacency.Pair(ends.Neighbour, ends.Unit));
        _pairs = [.. links.Pairs.Union(reversed).Order()];
    }

    public bool HasLinks => true;

    public bool IsConnected => true;

    public int? FixedUnits => _units;

    public double RowsPerUnit => Math.Max(1, (double)_pairs.Length / _units);

    public AnalysisOptions Declare(AnalysisOptions options) => options with { Connected = true };

    public double Work(SizeDistribution sizes) => 8 * RowsPerUnit;

    /// <summary>
    /// True values need a population of any size, which is made of copies of the network.
    /// </summary>
    public (INeighbourhood Neighbourhood, Func<Table?> Links, Column[] Places) Draw(
        ClusteredData data,
        Func<ulong> seed
    )
    {
        long[] pairs =
        [
            .. Enumerable
                .Range(0, data.UnitCount / _units)
                .SelectMany(copy => _pairs.Select(pair => pair + Adjacency.Pair(copy * _units, copy * _units))),
        ];
        var network = new LinkedUnits(data, new Adjacency(data, pairs));
        return (network, () => RandomNetwork.AsTable(data, network.Links), []);
    }
}
