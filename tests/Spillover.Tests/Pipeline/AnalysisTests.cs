using System.Collections.Concurrent;
using Spillover.Simulation;

namespace Spillover.Tests.Pipeline;

public class AnalysisTests
{
    private static readonly AnalysisOptions AllPolicies = Samples.Options(
        "typeb:0.5",
        "cips:2",
        "cms:0.5:target=X2",
        "tpb:0.5"
    );

    [Fact]
    public void Row_order_and_thread_count_change_nothing()
    {
        Table table = Simulator.Draw(Samples.Design("paper-correlated", "1..8"), 80, 1);
        int[] order = new RandomStream(5).Permutation(table.RowCount);
        var shuffled = new Table(
            table.Columns.Reverse().Select(column => Column.OfNumbers(column.Name, order.Select(column.Number)))
        );
        var options = AllPolicies with
        {
            Learners = Learners.Default,
            Repeats = 2,
            Dependence = Dependence.Intercept,
            ClusterFeatures = ClusterFeatures.Size | ClusterFeatures.Means,
        };
        AnalysisResult first = Analysis.Run(table, options with { Threads = 1 });
        Assert.Equal(first.Estimates, Analysis.Run(shuffled, options with { Threads = 5 }).Estimates);
        Assert.NotEqual(first.Estimates, Analysis.Run(table, options with { Seed = 2 }).Estimates);
    }

    [Fact]
    public void No_cluster_spans_two_folds_outer_or_inner()
    {
        Table table = Samples.Paper(60);
        var spy = new Spy(table.Values("cluster"));
        Analysis.Run(
            table.With("id", table["cluster"].Number),
            AllPolicies with
            {
                Covariates = ["id"],
                Learners = [spy, Learners.Mean],
                Folds = 3,
            }
        );
        Assert.True(spy.Predictions.Count > 2 * 3 * 2);
        Every.Of(spy.Predictions, Assert.True);
    }

    [Fact]
    public void Flipping_the_outcome_flips_the_effects()
    {
        Table table = Samples.Paper();
        var flipped = Analysis.Run(table.With("Y", row => 1 - table["Y"].Number(row)), AllPolicies).Estimates;
        Samples.AssertSame(
            Analysis.Run(table, AllPolicies).Estimates,
            flipped.Select(row => row with { Value = (row.Estimand.IsEffect ? 0 : 1) - row.Value }),
            1e-8
        );
    }

    [Fact]
    public void Swapping_the_arms_swaps_the_treated_and_untreated_means()
    {
        Table table = Samples.Paper();
        AnalysisResult plain = Analysis.Run(table, Samples.Options("cips:2"));
        AnalysisResult swapped = Analysis.Run(table, Samples.Options("cips:0.5") with { Treated = "0" });
        Assert.Equal(
            plain.Find("cips", 2, Estimand.MeanTreated).Value,
            swapped.Find("cips", 0.5, Estimand.MeanUntreated).Value,
            1e-8
        );
    }

    [Fact]
    public void Values_near_a_billion_give_the_same_effects()
    {
        Table table = Samples.Paper(80);
        table = table
            .With("X1", row => Math.Round(table["X1"].Number(row) * 64))
            .With("Y", row => table["Y"].Number(row) + row % 3);
        var options = AllPolicies with { Learners = [Learners.Glm, Learners.Gam] };
        var moved = Analysis
            .Run(
                table
                    .With("X1", row => 1e9 + table["X1"].Number(row))
                    .With("Y", row => 1e9 + 1000 * table["Y"].Number(row)),
                options
            )
            .Estimates;
        Samples.AssertSame(
            Analysis.Run(table, options).Estimates,
            moved.Select(row =>
                row with
                {
                    Value = (row.Value - (row.Estimand.IsEffect ? 0 : 1e9)) / 1000,
                    StdError = row.StdError / 1000,
                }
            ),
            1e-6
        );
    }

    [Fact]
    public void Twin_columns_and_twin_learners_change_nothing()
    {
        Table table = Samples.Paper();
        var twinned = Analysis.Run(
            table.With("again", table["X1"].Number),
            AllPolicies with
            {
                Covariates = ["X1", "X2", "C", "again"],
                Learners = [Learners.Glm, Learners.Glm],
            }
        );
        Samples.AssertSame(Analysis.Run(table, AllPolicies).Estimates, twinned.Estimates, 1e-8);
    }

    [Theory]
    [InlineData("N")]
    [InlineData("share")]
    [InlineData("cluster size")]
    [InlineData("âge de la mère")]
    public void A_columns_name_never_matters(string name)
    {
        Table table = Samples.Paper();
        var options = Samples.Options("cips:2:scale=1+1/N", "cms:0.5:target=X1>0") with
        {
            ClusterFeatures = ClusterFeatures.Size,
        };
        var renamed = Samples.Options("cips:2:scale=1+1/N", $"cms:0.5:target=[{name}]>0") with
        {
            ClusterFeatures = ClusterFeatures.Size,
            Covariates = [name, "X2", "C"],
        };
        Samples.AssertSame(
            Analysis.Run(table, options).Estimates,
            Analysis.Run(table.With(name, table["X1"].Number), renamed).Estimates,
            0
        );
    }

    [Theory]
    [InlineData("category in one cluster", null)]
    [InlineData("single event", "few-events")]
    [InlineData("treatment predicted perfectly", "poor-overlap")]
    [InlineData("no covariates", null)]
    [InlineData("all clusters of one", null)]
    [InlineData("whole clusters treated", "cluster-level-treatment")]
    public void Awkward_data_give_finite_results_with_every_learner(string awkwardness, string? warning)
    {
        Table table = Samples.Paper(60);
        table = awkwardness switch
        {
            "category in one cluster" => table.WithText("X2", row => row == 0 ? "rare" : $"level {row % 2}"),
            "single event" => table.With("Y", row => row == 7 ? 1 : 0),
            "treatment predicted perfectly" => table.With("X2", table["A"].Number),
            "all clusters of one" => table.With("cluster", row => row),
            "whole clusters treated" => table.With("A", row => table["cluster"].Number(row) % 2),
            _ => table,
        };
        var options = Samples.Options("typeb:0.5", "cips:2", "tpb:0.5") with { Learners = Learners.Default };
        AnalysisResult result = Analysis.Run(
            table,
            awkwardness == "no covariates" ? options with { Covariates = [] } : options
        );
        Every.Of(result.Estimates, row => Assert.True(double.IsFinite(row.Value + row.StdError)));
        Every.Of(result.Learners, learner => Assert.Null(learner.Failure));
        Assert.True(
            warning is null || result.Warnings.Codes().Contains(warning),
            string.Join(' ', result.Warnings.Codes())
        );
    }

    [Fact]
    public void With_known_propensities_and_no_outcome_model_to_speak_of_a_trial_gives_the_sample_mean()
    {
        Table table = Samples.Paper(100, "4").With("p", _ => 0.6);
        var result = Analysis.Run(
            table,
            Samples.Options("typeb:0.6") with
            {
                PropensityColumn = "p",
                Learners = [Learners.Mean],
                Dependence = Dependence.None,
            }
        );
        Assert.Equal(table.Values("Y").Average(), result.Find("typeb", 0.6, Estimand.Mean).Value, 1e-12);
        Assert.Equal(
            (100, 1),
            (Math.Round(result.Support[0].EffectiveClusters, 9), Math.Round(result.Support[0].MeanWeight, 9))
        );
    }

    [Fact]
    public void Missing_outcomes_are_weighted_for_where_dropping_them_is_biased()
    {
        Scenario design = Samples.Parse(
            """
            sizes = 4
            [covariates.X2]
            distribution = "bernoulli"
            probability = 0.5
            [treatment]
            probability = 0.5
            [outcome]
            mean = "A + share + 2*X2"
            sd = 1
            observed = "expit(A + 2*X2 - 0.5)"
            """
        );
        Table table = Simulator.Draw(design, 3000, 1);
        var options = Samples.Options("typeb:0.5") with { Covariates = ["X2"] };
        Estimate kept = Analysis.Run(table, options).Estimates[0];
        var complete = Analysis.Run(table, options with { Missing = MissingValues.Drop });
        Estimate dropped = complete.Estimates[0];
        Assert.InRange((kept.Value - 2) / kept.StdError, -3, 3);
        Assert.True(dropped.Value - 2 > 6 * dropped.StdError);
        Assert.Contains("--missing keep", DroppedNotice(complete), StringComparison.Ordinal);
        var filtered = Analysis.Run(table, options with { Where = "cluster <= 500" });
        Assert.DoesNotContain("--missing keep", DroppedNotice(filtered), StringComparison.Ordinal);

        static string DroppedNotice(AnalysisResult result) =>
            result.Notices.Single(notice => notice.Code == "rows-dropped").Message;
    }

    [Fact]
    public void The_least_policy_gives_each_cluster_the_coverage_that_reaches_the_target()
    {
        Table table = Samples.Paper(100, "5");
        double[] own = table.Values("A");
        table = table
            .With("C", row => row / 5 % 3)
            .With("Y", row =>
                own[row] + (own[(row / 5 * 5)..(row / 5 * 5 + 5)].Sum() - own[row]) / 4 + row / 5 % 3 * 1.25
            );
        AnalysisResult result = Analysis.Run(table, Samples.Options("least:2.2"));
        // The mean outcome is 2α + 1.25 C, with no noise.
        double[] expected = [1, 0.475, 0];
        Every.Of(Enumerable.Range(0, 100), cluster =>
            Assert.Equal(expected[cluster % 3], result.RequiredCoverage(2.2)[$"{cluster + 1}"], 1e-6)
        );
        Assert.Equal((34 * 2 + 33 * 2.2 + 33 * 2.5) / 100, result.Estimates[0].Value, 1e-6);
    }

    [Fact]
    public void Sound_data_get_no_warning_and_a_far_policy_gets_one_with_the_supported_range()
    {
        Table table = Samples.Paper(500, null);
        Assert.Empty(Analysis.Run(table, Samples.Options("cips:0.8..1.25") with { Repeats = 5 }).Warnings);
        AnalysisResult far = Analysis.Run(table, Samples.Options("typeb:0.02,0.5,0.6:ref=0.6"));
        Assert.Contains("do support 0.5 to 0.6", Assert.Single(far.Warnings).Message);
        Assert.Equal(
            [false, true],
            [far.Find("typeb", 0.02, Estimand.Overall).Supported, far.Find("typeb", 0.5, Estimand.Overall).Supported]
        );
        AnalysisResult close = Analysis.Run(table, Samples.Options("tpb:0.1,0.5"));
        Assert.Equal(
            [false, true, true],
            [
                close.Find("tpb", 0.1, Estimand.Overall).Supported,
                close.Find("tpb", 0.1, Estimand.Mean).Supported,
                close.Find("tpb", 0.5, Estimand.Overall).Supported,
            ]
        );
        Assert.Contains("few-clusters", Analysis.Run(Samples.Paper(11), Samples.Options("cips:1")).Warnings.Codes());
    }

    [Fact]
    public void Clipped_propensities_are_counted_and_reported()
    {
        Table table = Samples.Paper();
        AnalysisResult result = Analysis.Run(table.With("X2", table["A"].Number), Samples.Options("cips:2"));
        Assert.Contains($"up to {table.RowCount} fitted propensities", Assert.Single(result.Notices).Message);
    }

    [Fact]
    public void Progress_ends_at_one_and_cancellation_stops_the_run()
    {
        using var source = new CancellationTokenSource();
        List<double> reports = [];
        Analysis.Run(Samples.Paper(), AllPolicies with { Threads = 1 }, new Callback(reports.Add));
        Assert.Equal(1, reports[^1]);
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Analysis.Run(Samples.Paper(), AllPolicies, new Callback(_ => source.Cancel()), source.Token)
        );
    }

    private sealed class Callback(Action<double> report) : IProgress<double>
    {
        public void Report(double value) => report(value);
    }

    /// <summary>
    /// Its last feature is the cluster's id. It records, for each prediction, whether training had whole clusters and
    /// none of these.
    /// </summary>
    private sealed class Spy(double[] allIds) : ILearner
    {
        public string Name => "spy";

        public ConcurrentBag<bool> Predictions { get; } = [];

        public IModel Fit(TrainingSet data, ulong seed, CancellationToken cancellation)
        {
            double[] trained = Ids(data.Features);
            return new Model(features =>
                Predictions.Add(
                    allIds.Count(trained.Contains) == trained.Length && !Ids(features).Any(trained.Contains)
                )
            );
        }

        private static double[] Ids(FeatureMatrix features) => features.Column(features.ColumnCount - 1).ToArray();

        private sealed class Model(Action<FeatureMatrix> record) : IModel
        {
            public void Predict(FeatureMatrix features, Span<double> predictions)
            {
                record(features);
                predictions.Fill(0.5);
            }
        }
    }
}
