using MathNet.Numerics.Statistics;
using Spillover.Files;
using Spillover.Simulation;

namespace Spillover.Tests.Designs.Trials;

public class TrialTests : WithFolder
{
    private static readonly string DesignText = File.ReadAllText(
        Path.Combine(Places.Root, "benchmarks", "designs", "trial.toml")
    );
    private static readonly Table Trial = Simulator.Draw(Samples.Parse(DesignText), 120, 1);
    private static readonly AnalysisOptions Bare = new()
    {
        Cluster = ["cluster"],
        Treatment = "A",
        Outcome = "Y",
        Arm = "arm",
        Learners = [Learners.Glm],
        Repeats = 1,
    };
    private static readonly AnalysisOptions Adjusted = Bare with { Covariates = ["X", "C"] };

    [OutsideDataFact]
    public void Two_published_trials_match_the_design_based_analysis()
    {
        foreach (
            var rows in Row.Read(Places.Reference("trial-expected.csv"))
                .GroupBy(row => (File: row["file"], Outcome: row["outcome"]))
        )
        {
            string columns =
                rows.Key.File == "jd_france.csv"
                    ? "--cluster anonale --arm pct0 --assignment fixed"
                    : "--cluster village --arm arm";
            Outcome run = Shell.Run(
                $"estimate {{0}} {columns} --treatment assigned --outcome {rows.Key.Outcome} --format csv",
                Places.Outside(rows.Key.File)
            );
            Assert.DoesNotContain("warning", run.Error);
            Every.Of(rows, row =>
            {
                Row found = run.Rows.Single(own => own.Key == ("arm", row.Number("arm"), row["estimand"]));
                Assert.Equal(1, found.Number("estimate") / row.Number("estimate"), 1e-8);
                Assert.Equal(1, found.Number("std_error") / row.Number("std_error"), 1e-8);
            });
        }
    }

    [Fact]
    public void In_a_cluster_randomised_trial_the_compliers_total_effect_is_Walds_ratio()
    {
        Table table = Trial.With("A", row => Trial["cluster"].Number(row) % 2);
        table = table.With("took", row => table["X"].Number(row) > 0 ? table["A"].Number(row) : 0);
        AnalysisOptions options = Bare with { Arm = "A" };
        double Effect(AnalysisOptions own, Estimand estimand) =>
            Analysis.Run(table, own).Estimates.Single(row => row.Estimand == estimand && row.Parameter == 1).Value;

        Assert.Equal(
            Effect(options, Estimand.Total) / Effect(options with { Outcome = "took" }, Estimand.Total),
            Effect(options with { Received = "took" }, Estimand.ComplierTotal),
            1e-10
        );
    }

    [OutsideDataFact]
    public void Indias_compliers_effect_is_the_published_ratio()
    {
        var result = Analysis.Run(
            DataFile.Read(Places.Outside("india_insurance.csv")),
            Bare with
            {
                Cluster = ["village"],
                Treatment = "assigned",
                Outcome = "spending",
                Received = "enrolled",
            }
        );

        Assert.Equal(1666.2366 / 0.4441375, result.Find("arm", 0, Estimand.ComplierDirect).Value, 0.01);
        Assert.Equal(-221.79072 / 0.4571067, result.Find("arm", 1, Estimand.ComplierDirect).Value, 0.01);
    }

    [Fact]
    public void Without_covariates_it_is_the_mean_of_the_clusters_means()
    {
        double[] effects = ClusterEffects(Trial, "Y", 0.7);

        Estimate direct = Analysis.Run(Trial, Bare).Find("arm", 0.7, Estimand.Direct);

        Assert.Equal(effects.Average(), direct.Value, 1e-12);
        Assert.Equal(ArrayStatistics.StandardDeviation(effects) / Math.Sqrt(effects.Length), direct.StdError, 1e-12);
    }

    [Fact]
    public void The_compliers_effect_is_a_ratio_with_the_delta_methods_error()
    {
        Table table = Trial.With("took", row => Trial["A"].Number(row) == 1 && row % 3 > 0 ? 1 : 0);
        double[] effects = ClusterEffects(table, "Y", 0.3);
        double[] takeUp = ClusterEffects(table, "took", 0.3);
        double ratio = effects.Average() / takeUp.Average();

        var result = Analysis.Run(table, Bare with { Received = "took" });

        Estimate complier = result.Find("arm", 0.3, Estimand.ComplierDirect);
        double[] linear = [.. effects.Zip(takeUp, (effect, took) => (effect - ratio * took) / takeUp.Average())];
        Assert.Equal(ratio, complier.Value, 1e-12);
        Assert.Equal(ArrayStatistics.StandardDeviation(linear) / Math.Sqrt(linear.Length), complier.StdError, 1e-12);
        Assert.Empty(result.Warnings);
        Assert.Contains(
            "weak-instrument",
            Analysis.Run(Trial.With("took", row => row % 2), Bare with { Received = "took" }).Warnings.Codes()
        );
    }

    [Fact]
    public void Blocks_count_by_their_size_whatever_their_chances_of_each_arm()
    {
        Table table = Trial.With("block", row =>
            Trial["cluster"].Number(row) % (Trial["arm"].Number(row) == 0.3 ? 2 : 4) == 0 ? 1 : 2
        );
        Estimate In(int block) =>
            Analysis.Run(table, Bare with { Where = $"block == {block}" }).Find("arm", 0.7, Estimand.Overall);
        double share = Enumerable
            .Range(0, table.RowCount)
            .DistinctBy(table["cluster"].Number)
            .Average(row => 2 - table["block"].Number(row));

        Estimate all = Analysis.Run(table, Bare with { Strata = "block" }).Find("arm", 0.7, Estimand.Overall);

        Assert.Equal(share * In(1).Value + (1 - share) * In(2).Value, all.Value, 1e-12);
        Assert.Equal(double.Hypot(share * In(1).StdError, (1 - share) * In(2).StdError), all.StdError, 1e-12);
    }

    [Fact]
    public void Matched_pairs_take_their_error_from_the_pairs_differences()
    {
        var clusters = Enumerable
            .Range(0, Trial.RowCount)
            .GroupBy(Trial["cluster"].Number)
            .GroupBy(rows => Trial["arm"].Number(rows.First()))
            .OrderBy(arm => arm.Key)
            .Select(arm => arm.ToArray())
            .ToArray();
        var pairOf = clusters
            .SelectMany(arm => arm.Index())
            .ToDictionary(cluster => cluster.Item.Key, cluster => cluster.Index);
        double[] differences =
        [
            .. clusters[1]
                .Zip(clusters[0], (high, low) => high.Average(Trial["Y"].Number) - low.Average(Trial["Y"].Number)),
        ];

        Estimate overall = Analysis
            .Run(Trial.With("pair", row => pairOf[Trial["cluster"].Number(row)]), Bare with { Strata = "pair" })
            .Find("arm", 0.7, Estimand.Overall);

        Assert.Equal(
            ArrayStatistics.StandardDeviation(differences) / Math.Sqrt(differences.Length),
            overall.StdError,
            1e-12
        );
    }

    [Fact]
    public void Covariates_narrow_the_intervals_and_missing_outcomes_are_weighted_for()
    {
        Table large = Simulator.Draw(Samples.Parse(DesignText + "observed = \"expit(1 + X*A)\""), 1500, 2);

        Estimate direct = Analysis.Run(large, Adjusted).Find("arm", 0.3, Estimand.Direct);
        Estimate dropped = Analysis
            .Run(large, Bare with { Missing = MissingValues.Drop })
            .Find("arm", 0.3, Estimand.Direct);

        // A treated unit has one treated neighbour fewer, of 13 on average.
        const double Truth = 0.5 - 0.3 * 0.24 - 0.6 * 0.083;
        Assert.Equal(Truth, direct.Value, 3 * direct.StdError);
        Assert.True(dropped.Value - Truth > 5 * dropped.StdError);
        Assert.InRange(
            Analysis.Run(Trial, Adjusted).Find("arm", 0.7, Estimand.Overall).StdError
                / Analysis.Run(Trial, Bare).Find("arm", 0.7, Estimand.Overall).StdError,
            0.55,
            0.85
        );
    }

    [Fact]
    public void Unequal_chances_within_clusters_are_undone_by_their_column()
    {
        var random = new RandomStream(1);
        Table table = Trial.With("chance", row => Trial["X"].Number(row) > 0 ? 0.8 : 0.2);
        table = table
            .With("A", row => random.NextUniform() < table["chance"].Number(row) ? 1 : 0)
            .With("Y", row => Trial["X"].Number(row));

        Estimate weighted = Analysis
            .Run(table, Bare with { PropensityColumn = "chance" })
            .Find("arm", 0.3, Estimand.Direct);

        Assert.Equal(0, weighted.Value, 3 * weighted.StdError);
        Assert.True(Analysis.Run(table, Bare).Find("arm", 0.3, Estimand.Direct).Value > 0.7);
    }

    [Fact]
    public void Whole_clusters_in_named_arms_give_the_overall_effect_and_a_report()
    {
        Table table = Trial
            .With("A", row => Trial["arm"].Number(row) > 0.5 ? 1 : 0)
            .WithText("arm", row => Trial["arm"].Number(row) > 0.5 ? "bed nets" : "control")
            .With("w", row => 1 + row % 2);
        Outcome run = Shell.Run(
            "estimate {0} --cluster cluster --treatment A --outcome Y --arm arm --covariates X "
                + "--learners glm --weights w --by U3 --ratios --format csv --out {1}",
            Write("trial.csv", table.AsCsv()),
            In("run")
        );
        string page = File.ReadAllText(In("run/report.html"));

        Shell.Run("report {0}", In("run")).Succeeded();

        Row At(string estimand) => run.Rows.First(row => row.Key == ("arm", 2, estimand));
        Assert.Equal("", At("direct")["estimate"]);
        Assert.Equal(At("overall").Number("estimate"), At("total").Number("estimate"), 1e-12);
        Assert.Equal(
            At("overall")["std_error"],
            Shell
                .Run("contrast {0} arm:2 arm:1 --format csv", In("run"))
                .Rows.First(row => row["estimand"] == "overall")["std_error"]
        );
        Assert.DoesNotContain("warning", run.Error);
        Assert.Contains("arm bed nets", page);
        Assert.Equal(page, File.ReadAllText(In("run/report.html")));
    }

    [Fact]
    public void A_group_that_an_arm_lacks_is_empty_with_a_warning()
    {
        var result = Analysis.Run(Trial, Bare with { Define = ["high=arm > 0.5"], By = "high" });

        Every.Of(
            result.Estimates.Where(row => row is { Group: not null, Estimand: Estimand.Overall, Parameter: 0.7 }),
            row => Assert.True(double.IsNaN(row.Value))
        );
        Assert.Equal(["small-arm"], result.Warnings.Codes());
    }

    [Fact]
    public void Chosen_treatment_is_found_by_its_imbalance() =>
        Assert.Equal(
            ["unbalanced-treatment"],
            Analysis
                .Run(
                    DataFile.Read(Places.Field("programme-villages.csv")),
                    Bare with
                    {
                        Arm = "programme",
                        Covariates = ["X1"],
                    }
                )
                .Warnings.Codes()
        );

    [Fact]
    public void Without_the_option_the_warning_names_the_arm() =>
        Assert.Contains(
            "The arm could be 'arm'",
            Shell
                .Run(
                    "estimate {0} --cluster cluster --treatment A --outcome Y --learners glm --policy cips:1",
                    Write("trial.csv", Trial.AsCsv())
                )
                .Error
        );

    [Theory]
    [InlineData("--arm U3", "varies within cluster")]
    [InlineData("--define 'lone=cluster == 1' --arm lone", "has one cluster")]
    [InlineData("--arm arm --strata arm", "has no cluster in the arm")]
    [InlineData("--arm arm --policy cips:2", "the only policies")]
    [InlineData("--arm arm --policy arm:ref=9", "no arm '9'")]
    [InlineData("--arm arm --shape share", "--shape has no effect")]
    [InlineData("--arm arm --estimator ipw", "--estimator has no effect")]
    [InlineData("--arm arm --psu cluster", "--psu has no effect")]
    [InlineData("--policy arm", "needs a trial")]
    [InlineData("--policy cips:2 --received U3", "--received has no effect with --policy")]
    public void What_has_no_meaning_is_refused(string arguments, string phrase) =>
        Shell
            .Run(
                "estimate {0} --cluster cluster --treatment A --outcome Y " + arguments,
                Write("trial.csv", Trial.AsCsv())
            )
            .Refused(phrase);

    [Theory]
    [InlineData("fixed")]
    [InlineData("bernoulli")]
    public void A_designs_true_values_are_those_of_a_very_large_trial(string assignment)
    {
        string design = DesignText
            .Replace("fixed", assignment)
            .Replace("8..20", "2..5")
            .Replace("+ X + 0.4*C + 0.4*village", "")
            .Replace("sd = 1", "sd = 0.01");

        List<Row> rows = Shell
            .Run(
                "study --design {0} --clusters 2000 --covariates '' --repeats 1 --format csv" + Bias.Replicates,
                Write("design.toml", design)
            )
            .Rows;

        Assert.Equal(16, rows.Count);
        Bias.AssertNone(rows, 1e-4);
    }

    private static double[] ClusterEffects(Table table, string outcome, double arm) =>
        [
            .. Enumerable
                .Range(0, table.RowCount)
                .Where(row => table["arm"].Number(row) == arm)
                .GroupBy(table["cluster"].Number)
                .Select(rows =>
                    rows.GroupBy(table["A"].Number).Sum(own => (2 * own.Key - 1) * own.Average(table[outcome].Number))
                ),
        ];
}
