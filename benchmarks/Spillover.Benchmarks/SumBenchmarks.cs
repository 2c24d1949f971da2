using BenchmarkDotNet.Attributes;

namespace Spillover.Benchmarks;

/// <summary>One cluster's influence values under one policy value, given its table of predictions.</summary>
public class SumBenchmarks
{
    private readonly Policy _shift = PolicyGrid.Parse("cips:2").Policy,
        _bound = PolicyGrid.Parse("tpb:0.5").Policy;
    private Func<TabulatedCluster> _cluster = () => throw new InvalidOperationException("Setup has not run.");

    [Params(12, 200)]
    public int Size { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var random = new RandomStream(1);
        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => 0.2 + 0.6 * random.NextUniform())];
        double[] propensities = Draw(Size),
            cells = Draw(2 * Size * Size),
            residuals = Draw(Size);
        var data = new ClusteredData(new Table(), Kernels.Sequence(Size), ["1"], [0, Size])
        {
            Treatment = [.. Draw(Size).Select(value => value > 0.5 ? 1 : 0)],
        };
        _cluster = () =>
            new TabulatedCluster(
                new ClusterExposures(data.Clusters[0], propensities, new TreatmentLaw(propensities)),
                OutcomeTable.Of(Size, _ => Size - 1, (unit, own, count) => cells[(2 * unit + own) * Size + count]),
                residuals
            );
    }

    [Benchmark(Baseline = true)]
    public double ExactCips() => Exact(_shift, 2);

    [Benchmark]
    public double ExactTpb() => Exact(_bound, 0.5);

    [Benchmark]
    public double CipsFrom100Draws()
    {
        TabulatedCluster cluster = _cluster();
        return new DefinitionSum(
            cluster.Units,
            cluster,
            _shift.Allocate(2, cluster.Units, cluster),
            cluster.Residuals ?? [],
            new UnitValues(Size)
        )
            .Sample(100, uniform: true, 1)
            .Mean()
            .Influence.Overall;
    }

    private double Exact(Policy policy, double parameter)
    {
        TabulatedCluster cluster = _cluster();
        var units = new UnitValues(Size) { OnlyMeanMatters = true };
        AnyShape.Instance.Evaluate(cluster, ((IExactPolicy)policy).Law(parameter, cluster), units);
        return units.Mean().Influence.Overall;
    }
}
