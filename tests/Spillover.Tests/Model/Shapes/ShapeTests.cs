using Spillover.Files;
using Spillover.Simulation;
using static Spillover.Tests.Model.Exposure.ExactSumTests;

namespace Spillover.Tests.Model.Shapes;

public class ShapeTests : WithFolder
{
    public static TheoryData<string, int, double> Shapes =>
        new()
        {
            { "share", 6, 0 },
            { "share", 6, 1 },
            { "cubic", 3, 1 },
            { "quadratic", 2, 0 },
            { "quadratic", 2, 1 },
            { "linear", 1, 0 },
        };

    [Fact]
    public void The_reference_clusters_match() => ReferenceCases.AssertClusters("shape-cases.json", 1e-9);

    [Theory]
    [InlineData("share")]
    [InlineData("cubic")]
    [InlineData("quadratic")]
    [InlineData("linear")]
    public void The_reference_analysis_matches(string shape) =>
        ReferenceCases.AssertAnalysis($"shape-{shape}", $"--policy tpb:0,0.5 --shape {shape}");

    [Theory]
    [MemberData(nameof(Shapes))]
    public void Over_all_treatment_vectors_either_model_alone_being_right_is_enough(
        string shape,
        int degree,
        double sigma
    ) =>
        OneCluster
            .Random(1, 6, sigma)
            .ForAll(6, drawn =>
            {
                OneCluster truth = drawn with
                {
                    Shape = shape,
                    Mean = (j, t, s) => drawn.Mean(j, t, 0) * Math.Pow(0.3 * s - drawn.Outcome[j], degree) + t,
                };
                OneCluster wrongOutcome = truth with { Mean = drawn.Mean };
                OneCluster wrongTreatment = truth with
                {
                    Propensity = [.. truth.Propensity.Select(propensity => 0.9 - 0.7 * propensity)],
                };
                Means Estimand(string policy) =>
                    (truth with { Shape = "any" }).Exact(policy, observed: false).Influence;

                Every.Of(OneCluster.Policies, policy =>
                    AssertNear(Estimand(policy), Expectation(truth, wrongOutcome, policy), 1e-6)
                );

                // The other policies are defined by the propensities, so wrong ones ask another question.
                Every.Of(["typeb:0", "typeb:0.35", "typeb:1"], (string policy) =>
                    AssertNear(Estimand(policy), Expectation(truth, wrongTreatment, policy), 1e-6)
                );
            });

    [Fact]
    public void A_polynomial_through_every_count_is_the_share() =>
        OneCluster
            .Random(1, 4, 1)
            .ForAll(20, cluster => Every.Of(OneCluster.Policies, policy =>
                {
                    ClusterValue share = (cluster with { Shape = "share" }).Exact(policy);
                    AssertNear(
                        share.Influence,
                        (cluster with { Shape = "cubic" }).Exact(policy).Influence,
                        1e-9 * (1 + share.Weights.Treated + share.Weights.Untreated)
                    );
                }));

    [Fact]
    public void Far_in_the_tail_of_a_large_cluster_the_policy_that_changes_nothing_has_weight_one() =>
        OneCluster
            .Random(400, 400)
            .ForAll(1, cluster =>
            {
                int[] treatment = [.. Enumerable.Range(0, 400).Select(unit => unit % 10 == 0 ? 0 : 1)];
                Every.Of((cluster with { Shape = "share", Treatment = treatment }).ByUnit("cips:1").Weights, weights =>
                    Assert.Equal(1, weights.Overall, 1e-7)
                );
            });

    [Fact]
    public void Auto_takes_the_freest_shape_with_support_whatever_the_outcomes_and_the_warning_names_one()
    {
        Table table = Samples.Paper(150, "40");
        Shape Chosen(Table data, string policy) =>
            Analysis.Run(data, Samples.Options(policy) with { Shape = Shape.Auto }).Shape;

        Assert.Equal([Shape.Any, Shape.Quadratic], [Chosen(table, "cips:1"), Chosen(table, "typeb:0.2")]);
        Assert.Equal(Shape.Quadratic, Chosen(table.With("Y", row => row % 7), "typeb:0.2"));
        Assert.Contains(
            "--shape quadratic",
            Assert.Single(Analysis.Run(table, Samples.Options("typeb:0.2")).Warnings).Retry
        );
        Assert.Equal(
            ["extrapolation"],
            Analysis.Run(table, Samples.Options("typeb:0.2") with { Shape = Shape.Auto }).Warnings.Codes()
        );
    }

    [Theory]
    [InlineData(Shape.Linear, true)]
    [InlineData(Shape.Quadratic, false)]
    public void A_curved_spillover_rejects_a_line_alone(Shape shape, bool rejected)
    {
        Scenario design = Samples.Parse(
            """
            sizes = 6
            [treatment]
            probability = 0.5
            [outcome]
            mean = "A + 6*(share - 0.5)^2"
            sd = 1
            observed = "0.6 + 0.3*A"
            """
        );
        var options = Samples.Options("typeb:0.3,0.5") with { Covariates = [], Shape = shape };
        AnalysisResult result = Analysis.Run(Simulator.Draw(design, 3000, 1), options);
        Estimate mean = result.Find("typeb", 0.3, Estimand.Mean);

        Assert.Equal(rejected, result.Warnings.Codes().Contains("shape-rejected"));
        Assert.Equal(rejected, Math.Abs(mean.Value - (0.3 + 6 * (0.04 + 0.21 / 5))) > 3 * mean.StdError);
    }

    [Fact]
    public void The_shape_is_shown_saved_and_the_same_in_every_shard()
    {
        const string Command =
            "estimate {0} --cluster cluster --treatment A --outcome Y --covariates X1 "
            + "--learners glm --repeats 2 --policy typeb:0.1,0.6 "
            + "--policy least:0.4 --shape auto --out {1} ";
        string data = Places.Reference("glm-data.csv");
        Assert.Contains("quadratic curve", Shell.Run(Command, data, In("whole")).Succeeded().Output);
        Shell.Run(Command + "--shard 1/2", data, In("parts")).Succeeded();
        Shell.Run(Command + "--shard 2/2", data, In("parts")).Succeeded();
        Shell.Run("merge {0}", In("parts")).Succeeded();

        Assert.Equal(File.ReadAllText(In("whole/result.json")), File.ReadAllText(In("parts/result.json")));
        Assert.Equal(Shape.Quadratic, SavedRun.Load(In("parts")).Shape);
        Assert.Contains("quadratic curve", File.ReadAllText(In("whole/report.html")));
        Assert.True(File.Exists(In("whole/figures/share-profile.svg")));
    }

    [Fact]
    public void A_broad_quadratic_that_auto_chose_has_the_cubics_standard_error_where_that_is_larger()
    {
        var table = Samples.Paper(30, "20");
        AnalysisResult Under(Shape shape) =>
            Samples.Unadvised(table, Samples.Options("typeb:0.55,0.65") with { Shape = shape });
        AnalysisResult chosen = Under(Shape.Auto);
        var rows = chosen.Estimates.Zip(Under(Shape.Quadratic).Estimates, Under(Shape.Cubic).Estimates).ToArray();
        var quadratic = chosen.Run.Repeats[0].Shapes.Single(summary => summary.Shape.Kind == Shape.Quadratic);

        // Only at 0.65 do the weights spread over three tenths of the clusters.
        Assert.InRange(0.3 * 30, quadratic.EffectiveClusters[0], quadratic.EffectiveClusters[1]);
        static bool IsBroad(Estimate row) => row is { Parameter: 0.65, Reference: null };
        Assert.Contains(rows, row => IsBroad(row.First) && row.Third.StdError > 1.05 * row.Second.StdError);
        Assert.Contains(rows, row => !IsBroad(row.First) && row.Third.StdError > 1.05 * row.Second.StdError);
        Every.Of(rows, row =>
        {
            double least = IsBroad(row.First) ? row.Third.StdError : 0;
            Assert.Equal(row.Second.Value, row.First.Value);
            Assert.Equal(Math.Max(row.Second.StdError, least), row.First.StdError, 1e-12);
        });
    }

    [Theory]
    [InlineData("--estimator ipw")]
    [InlineData("--subsample 10")]
    public void A_shape_is_refused_where_it_has_no_meaning(string other) =>
        Shell
            .Run(
                $"estimate {{0}} --cluster cluster --treatment A --outcome Y --policy cips:2 --shape share {other}",
                ReferenceCases.Data
            )
            .Refused("--shape", other.Split(' ')[0]);
}
