using System.Globalization;

namespace Spillover.Tests.Designs.Surveys;

public class SurveyTests : WithFolder
{
    private static readonly AnalysisOptions Plain = Samples.Options("typeb:0.4,0.6", "cips:1,2");
    private static readonly AnalysisOptions Weighted = Plain with { Weights = "w" };
    private static readonly Table Survey = Draw();

    [Fact]
    public void The_reference_analyses_match()
    {
        ReferenceCases.AssertAnalysis("weights", "--policy tpb:0,0.5 --weights weight");
        ReferenceCases.AssertAnalysis(
            "survey",
            "--policy tpb:0,0.5 --weights weight --psu psu --strata stratum --by X2"
        );
    }

    [RPackageFact("survey")]
    public void Clusters_of_one_with_known_chances_agree_with_the_survey_package()
    {
        Table table = Survey
            .With("person", row => row)
            .With("chance", row => 0.3 + 0.4 * Survey["X2"].Number(row))
            .With("fold", row => Survey["cluster"].Number(row) % 2);
        var result = Analysis.Run(
            table,
            Samples.Options("typeb:0.5") with
            {
                Cluster = ["person"],
                Covariates = [],
                Learners = [Learners.Mean],
                PropensityColumn = "chance",
                FoldColumn = "fold",
                Weights = "w",
                Strata = "region",
                Psu = "cluster",
                By = "X2",
            }
        );

        string printed = Shell.RScript(
            $"""
            suppressMessages(library(survey))
            d <- read.csv("{Write("survey.csv", table.AsCsv())}")
            other <- sapply(d$fold, function(fold) mean(d$Y[d$fold != fold]))
            d$v <- (d$A / d$chance - (1 - d$A) / (1 - d$chance)) * (d$Y - other)
            design <- svydesign(~cluster, strata = ~region, weights = ~w, data = d)
            all <- svymean(~v, design)
            groups <- svyby(~v, ~X2, design, svymean, covmat = TRUE)
            gap <- svycontrast(groups, c(-1, 1))
            effect <- deff(svymean(~Y, design, deff = "replace"))
            cat(sprintf("%.15g", c(coef(all), SE(all), rbind(coef(groups), SE(groups)), coef(gap), SE(gap), effect)))
            """
        );

        double[] ours =
        [
            .. result
                .Estimates.Concat(result.GroupDifferences)
                .Where(row => row.Estimand == Estimand.Direct)
                .SelectMany(row => new[] { row.Value, row.StdError }),
            result.Survey!.DesignEffect,
        ];
        Assert.Equal(
            printed.Split(' ').Select(text => double.Parse(text, CultureInfo.InvariantCulture)),
            ours,
            (a, b) => Math.Abs(a - b) < 1e-10
        );
    }

    [Fact]
    public void The_scale_of_the_weights_does_not_matter() =>
        Samples.AssertSame(
            Analysis.Run(Survey, Weighted).Estimates,
            Analysis.Run(Survey.With("w", row => 1e6 * Survey["w"].Number(row)), Weighted).Estimates,
            1e-12
        );

    [Theory]
    [InlineData(Shape.Any)]
    [InlineData(Shape.Quadratic)]
    public void A_group_is_the_whole_with_no_weight_outside_it(Shape shape)
    {
        Table gaps = Survey.With("Y", row => row % 9 == 0 ? double.NaN : Survey["Y"].Number(row));
        AnalysisOptions options = Weighted with { Shape = shape, Strata = "region", Ratios = true };

        var grouped = Analysis.Run(gaps, options with { By = "X2" });
        var masked = Analysis.Run(gaps.With("w", row => Survey["w"].Number(row) * Survey["X2"].Number(row)), options);

        Samples.AssertSame(masked.Estimates, grouped.Estimates.Where(row => row.Group == "1"), 1e-9);
        Assert.Contains("zero-weights", masked.Notices.Codes());
    }

    [Fact]
    public void Groups_alone_leave_the_rows_of_all_units_as_they_were() =>
        Samples.AssertSame(
            Analysis.Run(Survey, Plain).Estimates,
            Analysis.Run(Survey, Plain with { By = "X2" }).Estimates.Where(row => row.Group is null),
            1e-12
        );

    [Fact]
    public void The_observed_world_over_units_is_the_weighted_mean_of_the_outcome()
    {
        var result = Analysis.Run(Survey, Samples.Options("tpb:0") with { Weights = "w" });

        Assert.Equal(
            Kernels.Dot(Survey.Values("w"), Survey.Values("Y")) / Survey.Values("w").Sum(),
            result.Find("tpb", 0, Estimand.Mean).Value,
            1e-10
        );
    }

    [Fact]
    public void A_ratio_is_of_its_means_and_symmetric_on_the_log_scale()
    {
        var result = Analysis.Run(Survey, Weighted with { Ratios = true });
        double treated = result.Find("cips", 2, Estimand.MeanTreated).Value;
        double untreated = result.Find("cips", 2, Estimand.MeanUntreated).Value;

        Estimate[] direct =
        [
            .. result.Estimates.Where(row => row is { Policy: "cips", Parameter: 2, Estimand: Estimand.Direct }),
        ];

        Assert.Equal(treated / untreated, direct[1].Value, 1e-12);
        Assert.Equal(treated / (1 - treated) / (untreated / (1 - untreated)), direct[2].Value, 1e-12);
        Assert.Equal(direct[1].Value * direct[1].Value, direct[1].ConfLow * direct[1].ConfHigh, 1e-12);
    }

    [Fact]
    public void A_ratio_of_negative_means_is_empty_with_a_notice()
    {
        var result = Analysis.Run(Survey.With("Y", row => Survey["X1"].Number(row) - 5), Plain with { Ratios = true });

        Every.Of(result.Estimates, row => Assert.Equal(row.Scale == EffectScale.Ratio, double.IsNaN(row.Value)));
        Assert.Contains("ratio-undefined", result.Notices.Codes());
        Assert.DoesNotContain("overflow", result.Warnings.Codes());
    }

    [Fact]
    public void Sampling_units_that_restart_in_each_stratum_are_nested()
    {
        Table table = Survey
            .With("own", row => Survey["cluster"].Number(row) % 80)
            .With("restarted", row => Math.Floor(Survey["cluster"].Number(row) % 80 / 4))
            .With("fold", row => Survey["cluster"].Number(row) % 8 < 4 ? 0 : 1);
        AnalysisOptions options = Weighted with { Strata = "region", FoldColumn = "fold" };

        var nested = Analysis.Run(table, options with { Psu = "restarted" });

        Samples.AssertSame(Analysis.Run(table, options with { Psu = "own" }).Estimates, nested.Estimates, 1e-12);
        Assert.Contains("sampling-units-nested", nested.Notices.Codes());
        Every.Of(nested.Estimates, row => Assert.False(row.DegreesOfFreedom > 76));
    }

    [Theory]
    [InlineData("--define 'bad=if(X1 > 2, -1, 1)' --weights bad", "is -1 in data row")]
    [InlineData("--define 'bad=if(X1 > 2, NA, 1)' --weights bad", "is missing in data row")]
    [InlineData("--psu X2", "varies within cluster")]
    [InlineData("--strata X2", "varies within cluster")]
    [InlineData("--by X1", "--define")]
    [InlineData("--by A", "precede treatment")]
    [InlineData("--benchmark C", "not a covariate")]
    [InlineData("--benchmark X1 --estimator ipw", "--benchmark has no effect")]
    [InlineData("--weights w --estimator ipw --policy coverage:0.5", "coverage policy")]
    public void What_has_no_meaning_is_refused(string arguments, string phrase) =>
        Shell
            .Run(
                "estimate {0} --cluster cluster --treatment A --outcome Y --covariates X1 --policy cips:2 " + arguments,
                Write("survey.csv", Survey.AsCsv())
            )
            .Refused(phrase);

    [Fact]
    public void A_saved_run_keeps_its_design_and_labels_stay_text()
    {
        Table table = Survey.WithText("kind", row => row < 30 ? "=rare"
            : Survey["X2"].Number(row) == 1 ? "<b>"
            : "plain");
        Outcome run = Shell.Run(
            "estimate {0} --cluster cluster --treatment A --outcome Y --covariates "
                + "X1,X2,C --learners glm --repeats 2 --policy cips:1,2 "
                + "--weights w --strata region --by kind --ratios --benchmark X1 --format csv --out {1}",
            Write("survey.csv", table.AsCsv().Replace("'=", "=")),
            In("run")
        );
        string page = File.ReadAllText(In("run/report.html"));

        List<Row> contrast = Shell.Run("contrast {0} cips:2 cips:1 --format csv", In("run")).Rows;
        Shell.Run("report {0}", In("run")).Succeeded();

        Assert.Equal(["", "<b>", "'=rare", "plain"], run.Rows.Select(row => row["group"]).Distinct());
        Assert.Equal(4 * 4 * 3, contrast.Count);
        Every.Of(contrast, row =>
            Assert.Equal(
                run.Rows.Single(own => own.Key == row.Key && own["group"] == row["group"])["conf_low"],
                row["conf_low"]
            )
        );
        Assert.Contains("small-group", run.Error);
        Assert.Contains("group-not-adjusted", run.Error);
        Assert.Equal(page, File.ReadAllText(In("run/report.html")));
        Assert.DoesNotContain("<b>", page);
        Assert.Contains("times as likely", page);
    }

    [LongFact]
    public void Weights_remove_the_bias_of_informative_sampling()
    {
        string design = Path.Combine(Places.Root, "benchmarks", "designs", "survey.toml");
        Row Direct(string arguments) =>
            Shell
                .Run(
                    "study --design {0} --replicates 20 --learners glm --repeats 1 "
                        + "--folds 2 --policy cips:1 --format csv "
                        + arguments,
                    design
                )
                .Rows.First(row => row["estimand"] == "direct");

        Row weighted = Direct("");
        Row unweighted = Direct("--weights ''");

        Assert.InRange(weighted.Number("bias") / weighted.Number("bias_mcse"), -3.5, 3.5);
        Assert.True(unweighted.Number("bias") > 6 * unweighted.Number("bias_mcse"));
    }

    private static Table Draw()
    {
        Table table = Samples.Paper(240);
        return table.With("w", row => 1 + Math.Sin(row) * 0.8).With("region", row => table["cluster"].Number(row) % 4);
    }
}
