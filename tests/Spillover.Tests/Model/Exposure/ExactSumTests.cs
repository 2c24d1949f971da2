namespace Spillover.Tests.Model.Exposure;

public class ExactSumTests
{
    [Fact]
    public void The_reference_cases_match() => ReferenceCases.AssertClusters("influence-cases.json", 1e-10);

    [Theory]
    [InlineData(0)]
    [InlineData(1.5)]
    public void Exact_sums_equal_enumeration(double sigma) =>
        OneCluster
            .Random(1, 9, sigma)
            .ForAll(40, cluster => Every.Of(OneCluster.Policies, policy =>
                {
                    ClusterValue exact = cluster.Exact(policy),
                        enumerated = cluster.Definition(policy).Enumerate().Mean();
                    double tolerance = 1e-9 * (1 + exact.Weights.Treated + exact.Weights.Untreated);
                    AssertNear(enumerated.Influence, exact.Influence, tolerance);
                    AssertNear(enumerated.Weights, exact.Weights, tolerance);
                    Assert.Equal(enumerated.ShareTreated, exact.ShareTreated, 1e-9);
                    Every.Of(
                        cluster.Definition(policy).Enumerate().Influence.Zip(cluster.ByUnit(policy).Influence),
                        unit => AssertNear(unit.First, unit.Second, 10 * tolerance)
                    );
                }));

    [Fact]
    public void The_estimand_is_the_policys_average_of_the_outcome_means() =>
        OneCluster
            .Random(1, 6)
            .ForAll(20, cluster =>
            {
                double[] chances = Array.ConvertAll(cluster.Propensity, propensity =>
                    3 * propensity / (3 * propensity + 1 - propensity)
                );
                Assert.Equal(
                    Average(vector => Product(chances, vector)),
                    cluster.Exact("cips:3", observed: false).Influence.Overall,
                    1e-12
                );
                Assert.Equal(
                    Average(vector => 2 * vector.Sum() >= cluster.Size ? Product(cluster.Propensity, vector) : 0),
                    cluster.Exact("tpb:0.5", observed: false).Influence.Overall,
                    1e-12
                );

                double Average(Func<int[], double> mass) =>
                    OneCluster.Vectors(cluster.Size).Sum(vector => mass(vector) * cluster.MeansAt(vector).Average())
                    / OneCluster.Vectors(cluster.Size).Sum(mass);
            });

    [Theory]
    [InlineData(0, 1e-12)]
    [InlineData(1, 1e-6)]
    public void Under_the_true_nuisances_the_expectation_is_the_estimand(double sigma, double tolerance) =>
        OneCluster
            .Random(1, 5, sigma)
            .ForAll(10, truth =>
                Every.Of(OneCluster.Policies, policy =>
                    AssertNear(
                        truth.Exact(policy, observed: false).Influence,
                        Expectation(truth, truth, policy),
                        tolerance
                    )
                )
            );

    [Fact]
    public void The_error_shrinks_with_the_square_of_a_perturbation() =>
        OneCluster
            .Random(2, 4)
            .ForAll(8, truth => Every.Of(OneCluster.Policies.Except(["tpb:0"]), policy =>
                {
                    double Error(double size)
                    {
                        var wrong = truth with
                        {
                            Propensity =
                            [
                                .. truth.Propensity.Select(
                                    (propensity, j) => Kernels.Expit(Kernels.Logit(propensity) + size * (1 + j))
                                ),
                            ],
                            Mean = (j, t, s) => truth.Mean(j, t, s) + size * (1 + j + 2 * t + s * s),
                        };
                        Means error =
                            Expectation(truth, wrong, policy) + -1 * truth.Exact(policy, observed: false).Influence;
                        return Math.Abs(error.Overall) + Math.Abs(error.Treated) + Math.Abs(error.Untreated);
                    }

                    Assert.InRange(Error(1e-3) / Error(1e-4), 90, 110);
                }));

    [Fact]
    public void Policies_that_change_nothing_agree() =>
        OneCluster
            .Random(1, 30)
            .ForAll(30, cluster =>
            {
                AssertNear(cluster.Exact("cips:1").Influence, cluster.Exact("cms:1").Influence, 1e-12);
                Assert.Equal(cluster.Outcome.Average(), cluster.Exact("tpb:0").Influence.Overall, 1e-12);
                if (cluster.Size > 6)
                    return;
                // cips:1 uses independence and tpb:0 does not, so their values differ but their expectations do not.
                AssertNear(Expectation(cluster, cluster, "cips:1"), Expectation(cluster, cluster, "tpb:0"), 1e-12);
            });

    [Fact]
    public void A_cluster_of_one_gives_Kennedys_incremental_effect_and_the_AIPW_estimate() =>
        OneCluster
            .Random(1, 1)
            .ForAll(20, unit =>
            {
                double delta = 2.5,
                    pi = unit.Propensity[0],
                    a = unit.Treatment[0],
                    y = unit.Outcome[0],
                    g1 = unit.Mean(0, 1, 0),
                    g0 = unit.Mean(0, 0, 0);
                double treated = g1 + a / pi * (y - g1),
                    untreated = g0 + (1 - a) / (1 - pi) * (y - g0),
                    total = delta * pi + 1 - pi;
                double kennedy =
                    (delta * pi * treated + (1 - pi) * untreated) / total
                    + delta * (g1 - g0) * (a - pi) / (total * total);
                Assert.Equal(kennedy, unit.Exact("cips:2.5").Influence.Overall, 1e-12);
                AssertNear(
                    new Means(0.3 * treated + 0.7 * untreated, treated, untreated),
                    unit.Exact("typeb:0.3").Influence,
                    1e-12
                );
            });

    [Fact]
    public void In_a_cluster_of_two_thousand_a_linear_outcome_has_its_closed_form() =>
        OneCluster
            .Random(1, 1)
            .ForAll(1, seed =>
            {
                const int size = 2000;
                double[] propensity = [.. Enumerable.Range(0, size).Select(j => 0.05 + 0.9 * j / size)];
                var cluster = seed with
                {
                    Treatment = new int[size],
                    Propensity = propensity,
                    Target = new double[size],
                    Mean = (_, t, s) => t + s / (size - 1.0),
                };
                double share = propensity.Average(pi => 2 * pi / (1 + pi));
                AssertNear(
                    new Means(2 * share, 1 + share, share),
                    cluster.Exact("cips:2", observed: false).Influence,
                    1e-11
                );
                // So far into the tail, nearly all the mass is at the bound itself.
                ClusterValue tail = cluster.Exact("tpb:0.95", observed: false);
                Assert.InRange(tail.ShareTreated, 0.95, 0.9501);
                AssertNear(
                    new Means(2 * tail.ShareTreated, 1 + tail.ShareTreated, tail.ShareTreated),
                    tail.Influence,
                    1e-9
                );
            });

    [Theory]
    [InlineData("cips:2", true)]
    [InlineData("tpb:0.5", true)]
    [InlineData("cms:0.6:target=target", false)]
    public void Subsamples_average_to_the_exact_value_with_variance_falling_as_one_over_R(
        string policy,
        bool uniform
    ) =>
        OneCluster
            .Random(5, 5)
            .ForAll(1, cluster =>
            {
                const int samples = 2000;
                double[] Errors(int draws) =>
                    [
                        .. Enumerable
                            .Range(0, samples)
                            .Select(seed =>
                                cluster
                                    .Definition(policy)
                                    .Sample(draws, uniform, RandomStream.Derive(1, "sample", seed, draws))
                                    .Mean()
                                    .Influence.Treated - cluster.Exact(policy).Influence.Treated
                            ),
                    ];
                double[] few = Errors(20),
                    many = Errors(200);
                double variance = many.Average(error => error * error);
                Assert.InRange(many.Average() / Math.Sqrt(variance / samples), -4, 4);
                Assert.InRange(few.Average(error => error * error) / variance, 8, 12.5);
            });

    private static double Product(double[] chances, int[] vector) =>
        chances.Zip(vector, (chance, own) => own == 1 ? chance : 1 - chance).Aggregate((a, b) => a * b);

    /// <summary>The influence value is linear in the outcomes, so their true means stand in for them.</summary>
    internal static Means Expectation(OneCluster truth, OneCluster fitted, string policy)
    {
        TreatmentLaw law = truth.Law(truth.Propensity);
        return OneCluster
            .Vectors(truth.Size)
            .Aggregate(default(Means), (total, vector) =>
                total
                + Math.Exp(law.LogProbability(vector))
                    * (fitted with { Treatment = vector, Outcome = truth.MeansAt(vector) }).Exact(policy).Influence
            );
    }

    internal static void AssertNear(Means expected, Means actual, double tolerance)
    {
        for (int mean = 0; mean < Means.Count; mean++)
            Assert.InRange(actual[mean] - expected[mean], -tolerance, tolerance);
    }
}
