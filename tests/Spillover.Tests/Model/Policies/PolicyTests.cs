using Spillover.Examples;
using Spillover.Files;

namespace Spillover.Tests.Model.Policies;

public class PolicyTests
{
    private static readonly AnalysisOptions Wash = Samples.Options() with
    {
        Treatment = "wash",
        Outcome = "healthy",
        Covariates = ["urban", "size"],
        Where = "cluster <= 150",
    };
    private static readonly Table Survey = DataFile.Read(Places.Example);

    [Theory]
    [InlineData("cips:0.5..2/3", 1, new[] { 0.5, 1, 2 })]
    [InlineData("cips:2", 1, new[] { 1.0, 2 })]
    [InlineData("tpb:0.1..0.3/3", 0, new[] { 0, 0.1, 0.2, 0.3 })]
    [InlineData("typeb:0.6,0.4,0.6", 0.6, new[] { 0.4, 0.6 })]
    [InlineData("CMS: 0.5 :ref=0.2", 0.2, new[] { 0.2, 0.5 })]
    public void Grids_have_the_values_and_the_reference_that_were_meant(string text, double reference, double[] values)
    {
        var grid = PolicyGrid.Parse(text);
        Assert.Equal(values, grid.Values);
        Assert.Equal(reference, grid.Reference);
    }

    [Fact]
    public void A_bound_times_the_size_is_not_rounded_past_a_whole_number() =>
        Every.Of(Enumerable.Range(1, 200), size =>
            Every.Of(Enumerable.Range(0, 101), percent =>
                Assert.Equal((percent * size + 99) / 100, ThresholdPolicy.LeastCount(percent / 100.0, size))
            )
        );

    [Fact]
    public void An_independent_policy_of_ones_own_gets_the_exact_sums() =>
        Samples.AssertSame(
            Run(PolicyGrid.Parse("cms:0.7:target=urban==0")).Estimates.Take(4),
            Run(new PolicyGrid(new RuralCampaign(), [0.3])).Estimates.Take(4),
            1e-12
        );

    [Fact]
    public void Any_policy_of_ones_own_is_enumerated_or_sampled()
    {
        var own = new PolicyGrid(new WholeClusters(), [0.25]);
        AnalysisResult parts = Run(PolicyGrid.Parse("typeb:1"), PolicyGrid.Parse("tpb:0")),
            enumerated = Run(own);
        AnalysisResult sampled = Analysis.Run(
            Survey,
            Wash with
            {
                Policies = [own],
                EnumerateUpTo = 2,
                ProposalDraws = 4000,
            }
        );
        Every.Of(Estimands.All[..4], estimand =>
        {
            double mixture =
                0.25 * parts.Find("typeb", 1, estimand).Value + 0.75 * parts.Find("tpb", 0, estimand).Value;
            Assert.Equal(mixture, enumerated.Find("whole-clusters", 0.25, estimand).Value, 1e-10);
            Assert.Equal(mixture, sampled.Find("whole-clusters", 0.25, estimand).Value, 0.003);
        });
        Assert.Equal(["sampled-sums"], sampled.Notices.Codes().Except(enumerated.Notices.Codes()));
    }

    [Fact]
    public void A_cluster_model_of_ones_own_equals_the_same_model_as_a_learner()
    {
        // In pairs, "any neighbour" and "the share of neighbours" are one thing.
        Table pairs = Samples.Paper(300, "2").With("p", _ => 0.6);
        var options = Samples.Options("typeb:0.3", "tpb:0.5") with { Covariates = [] };
        Samples.AssertSame(
            Analysis
                .Run(
                    pairs,
                    options with
                    {
                        Learners = [new Saturated()],
                        PropensityColumn = "p",
                        Dependence = Dependence.None,
                    }
                )
                .Estimates,
            Analysis
                .Run(pairs, options with { Learners = Learners.Default, ClusterModel = new AnyNeighbourModel(0.6) })
                .Estimates,
            1e-10
        );
    }

    [Fact]
    public void A_learner_of_ones_own_takes_part_in_the_ensemble()
    {
        var result = Analysis.Run(
            Samples.Paper(400),
            Samples.Options("cips:2") with
            {
                OutcomeLearners = [Learners.Mean, new CellMeans()],
            }
        );
        Assert.InRange(result.Learners.Single(fit => fit.Learner == "cell-means").Weight, 0.8, 1);
    }

    [Fact]
    public void Type_B_with_a_scale_treats_the_share_that_the_scale_gives()
    {
        Table table = Samples.Paper(50, "4");
        Assert.Equal(
            0.4 * (1 + table.Values("X2").Average()),
            Analysis.Run(table, Samples.Options("typeb:0.4:scale=1+X2")).Support[0].ShareTreated,
            1e-12
        );
    }

    private static AnalysisResult Run(params PolicyGrid[] grids) =>
        Analysis.Run(Survey, Wash with { Policies = grids });

    private sealed class Saturated : ILearner
    {
        public string Name => "saturated";

        public IModel Fit(TrainingSet data, ulong seed, CancellationToken cancellation) =>
            new Model(
                new CellMeans().Fit(
                    new TrainingSet(
                        Cells(data.Features),
                        data.Response.ToArray(),
                        data.Groups.ToArray(),
                        data.IsBinary
                    ),
                    seed,
                    cancellation
                )
            );

        private static FeatureMatrix Cells(FeatureMatrix features) =>
            new(
                features.RowCount,
                [
                    [
                        .. features
                            .Column(0)
                            .ToArray()
                            .Zip(features.Column(1).ToArray(), (own, share) => own + 2 * share),
                    ],
                ]
            );

        private sealed class Model(IModel cells) : IModel
        {
            public void Predict(FeatureMatrix features, Span<double> predictions) =>
                cells.Predict(Cells(features), predictions);
        }
    }
}
