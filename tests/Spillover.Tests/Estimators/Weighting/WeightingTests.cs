using Spillover.Files;
using Spillover.Simulation;

namespace Spillover.Tests.Estimators.Weighting;

public class WeightingTests
{
    private static readonly AnalysisOptions Ipw = Samples.Options("typeb:0.5") with
    {
        Estimator = Estimator.Ipw,
        Learners = Learners.Default,
        Folds = null,
        Repeats = null,
        ClusterFeatures = ClusterFeatures.None,
    };

    [OutsideDataFact]
    public void The_mixed_model_matches_lme4()
    {
        AnalysisResult result = Analysis.Run(
            DataFile.Read(Places.Outside("vaccinesim.csv")),
            Ipw with
            {
                Cluster = ["group"],
                Covariates = ["X1", "X2"],
            }
        );
        var model = result.Diagnostics.TreatmentModel!;
        double[] expected = [-0.66719, -0.03280, 0.19979, 0.65010, -1952.653];
        double[] actual =
        [
            .. model.Coefficients.Select(term => term.Value),
            result.InterceptSd!.Value,
            model.LogLikelihood,
        ];
        Every.Of(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, 1e-3));
    }

    [OutsideDataFact]
    public void Two_R_packages_agree()
    {
        var ours = Shell
            .Run(
                "estimate {0} --cluster group --treatment A --outcome Y --covariates X1,X2 "
                    + "--estimator ipw --cluster-features none --policy typeb:0.3,0.45,0.6 --format csv",
                Places.Outside("vaccinesim.csv")
            )
            .Rows.Concat(
                Shell
                    .Run(
                        "estimate {0} --cluster Cluster_ID --treatment Treatment --outcome Outcome "
                            + "--covariates Age,Distance --cluster-features none --estimator ipw --policy "
                            + "coverage:0.3,0.5 --format csv",
                        Places.Outside("toy_data.csv")
                    )
                    .Rows
            )
            .ToDictionary(row => row.Key);
        Every.Of(Row.Read(Places.Reference("ipw-peers.csv")), peer =>
        {
            Assert.Equal(
                peer.Number("estimate"),
                ours[peer.Key].Number("estimate"),
                peer["policy"] == "coverage" ? 1e-4 : 0.003
            );
            Assert.InRange(ours[peer.Key].Number("std_error") / peer.Number("std_error"), 0.85, 1.15);
        });
    }

    [Fact]
    public void With_clusters_of_one_and_no_covariates_it_is_the_difference_in_means()
    {
        Table table = Samples.Paper(400, "1");
        double[][] arms =
        [
            .. table
                .Values("A")
                .Zip(table.Values("Y"))
                .GroupBy(unit => unit.First, unit => unit.Second)
                .OrderBy(arm => arm.Key)
                .Select(arm => arm.ToArray()),
        ];
        Estimate direct = Analysis
            .Run(table, Ipw with { Covariates = [], Dependence = Dependence.None })
            .Find("typeb", 0.5, Estimand.Direct);
        Assert.Equal(arms[1].Average() - arms[0].Average(), direct.Value, 1e-8);
        Assert.Equal(
            Math.Sqrt(arms.Sum(arm => arm.Average() * (1 - arm.Average()) / arm.Length)),
            direct.StdError,
            1e-7
        );
    }

    [LongFact]
    public void The_sandwich_agrees_with_the_jackknife_for_every_policy()
    {
        const int clusters = 150;
        Table table = Simulator.Draw(Samples.Design("paper-correlated", "3..4"), clusters, 1);
        var options = Ipw with
        {
            Covariates = ["X2"],
            Policies = Samples.Options("typeb:0.5", "cips:2", "cms:0.7", "tpb:0.5", "coverage:0.45").Policies,
            Threads = 1,
        };
        IReadOnlyList<Estimate>[] without =
        [
            .. Enumerable
                .Range(1, clusters)
                .Select(left => Analysis.Run(table, options with { Where = $"cluster != {left}" }).Estimates),
        ];
        Every.Of(Analysis.Run(table, options).Estimates.Index().Where(row => row.Item.StdError > 0), row =>
        {
            double centre = without.Average(estimates => estimates[row.Index].Value);
            Assert.InRange(
                Math.Sqrt(
                    without.Sum(estimates => Math.Pow(estimates[row.Index].Value - centre, 2))
                        * (clusters - 1)
                        / clusters
                ) / row.Item.StdError,
                0.95,
                1.08
            );
        });
    }

    [Fact]
    public void Separation_is_refused()
    {
        Table table = Samples.Paper();
        Assert.Contains(
            "perfectly",
            Assert.Throws<InputException>(() => Analysis.Run(table.With("X2", table["A"].Number), Ipw)).Message
        );
    }
}
