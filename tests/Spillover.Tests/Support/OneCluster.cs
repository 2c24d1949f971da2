using CsCheck;

namespace Spillover.Tests.Support;

/// <summary>One cluster with given nuisance values. Its column "target" marks the units that cms shifts.</summary>
internal sealed record OneCluster(
    int[] Treatment,
    double[] Outcome,
    double[] Propensity,
    Func<int, int, int, double> Mean,
    double[] Target
)
{
    public static string[] Policies { get; } =
    [
        "typeb:0",
        "typeb:0.35",
        "typeb:1",
        "cips:0.2",
        "cips:3",
        "cips:2:scale=1+1/N",
        "cms:0:target=target",
        "cms:0.6:target=target",
        "tpb:0",
        "tpb:0.5",
        "tpb:1",
    ];

    public Func<double[], TreatmentLaw> Law { get; init; } = propensity => new TreatmentLaw(propensity);

    public string Shape { get; init; } = "any";

    /// <summary>Null where they are the whole cluster.</summary>
    public int[][]? Neighbours { get; init; }

    /// <summary>In a network, the law of a unit's and its neighbours' treatments, from their base chances.</summary>
    public LawGivenOthers LocalLaw { get; init; } = (chances, _, _) => new TreatmentLaw(chances);

    /// <summary>In a network, how many times each of a unit's neighbours counts, in their order.</summary>
    public int[][]? Strengths { get; init; }

    /// <summary>Where the neighbours are one ring, those of the other rings.</summary>
    public int[][]? Others { get; init; }

    /// <summary>Null where all can be treated. The others need the propensity <see cref="TreatmentLaw.Never"/>.</summary>
    public bool[]? Eligible { get; init; }

    public int Size => Treatment.Length;

    public static Gen<OneCluster> Random(int least, int most, double sigma = 0) =>
        Gen.Select(Gen.Int[least, most], Gen.ULong, (size, seed) =>
        {
            var random = new RandomStream(seed);
            double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextUniform())];
            double[] means = Draw(2 * size * size),
                propensity = Array.ConvertAll(Draw(size), uniform => 0.03 + 0.94 * uniform);
            return new OneCluster(
                [.. Draw(size).Select((uniform, j) => uniform < propensity[j] ? 1 : 0)],
                Draw(size),
                propensity,
                (j, t, s) => means[(2 * j + t) * size + s],
                [.. Draw(size).Select(uniform => Math.Round(uniform))]
            )
            {
                Law = marginal =>
                    TreatmentLaw.WithIntercept(new InterceptMarginals(sigma, 0.001).BaseChances(marginal), sigma),
            };
        });

    public static IEnumerable<int[]> Vectors(int size) =>
        Enumerable.Range(0, 1 << size).Select(bits => Enumerable.Range(0, size).Select(j => (bits >> j) & 1).ToArray());

    public double[] MeansAt(int[] vector) =>
        [
            .. vector.Select(
                (own, j) =>
                    Mean(
                        j,
                        own,
                        Neighbours?[j].Select((other, place) => vector[other] * (Strengths?[j][place] ?? 1)).Sum()
                            ?? vector.Sum() - own
                    )
            ),
        ];

    public ClusterValue Exact(string policy, bool observed = true)
    {
        var (bound, value, cluster) = Prepare(policy, observed);
        var units = new UnitValues(Size) { OnlyMeanMatters = true };
        KnownShapes
            .Of(Enum.Parse<Shape>(Shape, ignoreCase: true))
            .Evaluate(cluster, ((IExactPolicy)bound).Law(value, cluster), units);
        return units.Mean();
    }

    public UnitValues ByUnit(string policy)
    {
        var (bound, value, cluster) = Prepare(policy, observed: true);
        var units = new UnitValues(Size);
        KnownShapes
            .Of(Enum.Parse<Shape>(Shape, ignoreCase: true))
            .Evaluate(cluster, ((IExactPolicy)bound).Law(value, cluster), units);
        return units;
    }

    public DefinitionSum Definition(string policy)
    {
        var (bound, value, cluster) = Prepare(policy, observed: true);
        return new DefinitionSum(
            cluster.Units,
            cluster,
            bound.Allocate(value, cluster.Units, cluster),
            cluster.Residuals!,
            new UnitValues(Size)
        );
    }

    /// <summary>The policy's chance of each vector of treatments, by its definition.</summary>
    public Allocation Allocation(string policy)
    {
        var (bound, value, cluster) = Prepare(policy, observed: true);
        return bound.Allocate(value, cluster.Units, cluster);
    }

    private static Adjacency Links(ClusteredData data, int[][] neighbours, int[][]? strengths) =>
        new(data, [.. neighbours.SelectMany((members, j) => members.Order().Select(other => Adjacency.Pair(j, other)))])
        {
            Strengths = strengths?.SelectMany(own => own).ToArray(),
        };

    private (Policy, double, TabulatedCluster) Prepare(string policy, bool observed)
    {
        var data = new ClusteredData(
            new Table(Column.OfNumbers("target", Target)),
            Kernels.Sequence(Size),
            ["1"],
            [0, Size]
        )
        {
            Treatment = observed ? Treatment : [],
            Eligible = Eligible,
        };
        double value = PolicyParser.Point(policy).Value;
        double[]? residuals = observed ? [.. Outcome.Zip(MeansAt(Treatment), (outcome, mean) => outcome - mean)] : null;
        return (
            PolicyGrid.Parse(policy).Policy.Bind(data, [value]),
            value,
            new TabulatedCluster(
                Neighbours is null
                    ? new ClusterExposures(data.Clusters[0], Propensity, Law(Propensity))
                    : new LinkedExposures(
                        new Vicinity(
                            data.Clusters[0],
                            Links(data, Neighbours, Strengths),
                            Others is null ? null : Links(data, Others, null)
                        ),
                        Propensity,
                        Law(Propensity).Chances,
                        LocalLaw
                    ),
                OutcomeTable.Of(Size, j => Strengths?[j].Sum() ?? Neighbours?[j].Length ?? Size - 1, Mean),
                residuals
            )
        );
    }
}
