using MathNet.Numerics.Statistics;

namespace Spillover.Tests.Checks;

/// <summary>Studies in which some row has little behind it. Each such row must be right, marked or empty.</summary>
public class EvidenceTests : WithFolder
{
    private const string Plain = "--cluster c --treatment A";
    private const string Adjusted = "--treatment a --covariates x";
    private const string Quick = "--learners glm --repeats 1";

    [Fact]
    public void Coin_flips_give_no_direct_effect_where_there_is_none()
    {
        JsonRun run = Run("trial-bernoulli", $"{Plain} --outcome Y --arm arm");

        Assert.Equal("bernoulli", (string?)run.Json["trial"]!["assignment"]);
        Every.Of(run.Rows.Where(row => row.Estimand == "direct"), row => row.AssertCovers(0));
    }

    [Fact]
    public void An_arm_that_was_followed_briefly_is_marked_and_the_others_stand()
    {
        JsonRun run = Run("arm-followed-briefly", $"{Plain} --outcome ev --time t --horizon 20 --arm arm");
        var byArm = run.Rows.Where(row => double.IsFinite(row.Value)).ToLookup(row => row.Parameter == 2);

        Every.Of(byArm[true], row => row.AssertMarked("heavy-censoring"));
        Every.Of(byArm[false], row => Assert.True(row.Supported));
    }

    [Fact]
    public void A_horizon_past_the_treateds_follow_up_marks_their_mean_alone()
    {
        JsonRun run = Run(
            "horizon-past-treated",
            $"{Adjusted} --cluster hh --outcome ill --time days --horizon 300 --policy typeb:0.5 {Quick}"
        );

        run.Row("mean_treated", 0.5).AssertMarked("heavy-censoring");
        run.Row("direct", 0.5).AssertMarked("heavy-censoring");
        Assert.True(run.Row("mean_untreated", 0.5).Supported);
        Assert.Equal(["heavy-censoring"], run.Warnings);
    }

    [Fact]
    public void A_group_with_no_outcomes_is_empty_and_marks_the_rows_over_all_units()
    {
        JsonRun run = Run("group-unobserved", $"{Plain} --outcome Y --covariates x --policy cips:1 --by G");
        var byGroup = run.Rows.Where(row => !row.IsTrivial).ToLookup(row => row.Group);

        Every.Of(byGroup["1"], row => Assert.Equal(double.NaN, row.Value));
        Every.Of(byGroup["1"].Concat(byGroup[null]), row => row.AssertMarked("unobserved"));
        Every.Of(byGroup["0"], row => Assert.True(row.Supported));
        Every.Of(
            run.Json["group_differences"]!.AsArray().Select(row => new JsonRow(row!)).Where(row => !row.IsTrivial),
            row => row.AssertMarked("unobserved")
        );
    }

    [Fact]
    public void A_cell_with_no_outcomes_is_empty_and_leaves_the_others_alone()
    {
        JsonRun run = Run("cell-unobserved", $"{Plain} --outcome Y --arm arm {Quick}");

        Assert.Equal(double.NaN, run.Row("mean_untreated", 1).Value);
        run.Row("mean", 1).AssertMarked("outcomes-never-observed");
        run.Row("mean_untreated", 2).AssertCovers(0);
    }

    [Fact]
    public void A_ratio_of_a_cell_without_events_is_marked() =>
        Run("cell-without-events", $"{Plain} --outcome Y --arm arm --covariates x --ratios {Quick}")
            .Row("direct_ratio", 2)
            .AssertMarked("few-events");

    [Fact]
    public void No_events_give_Clopper_and_Pearsons_limit_at_the_effective_size()
    {
        JsonRun run = Run("no-events-if-treated", $"{Adjusted} --cluster hh --outcome y --policy typeb:0.5 {Quick}");
        double size = (double)run.Json["diagnostics"]!["policies"]![0]!["evidence"]![1]!["effective_seen"]!;
        JsonRow treated = run.Row("mean_treated", 0.5);

        treated.AssertMarked("few-events");
        Assert.Equal(1 - Math.Pow(0.025, 1 / size), treated.Number("conf_high"), 1e-5);
    }

    [Fact]
    public void A_group_in_one_sampling_unit_is_marked() =>
        Run("group-in-one-psu", $"{Plain} --outcome Yc --covariates x,z --policy cips:1 --psu p --by G2 {Quick}")
            .Row("mean", 1, "1")
            .AssertMarked("small-group");

    [Fact]
    public void Small_blocks_give_the_variance_of_their_own_differences()
    {
        double[] differences =
        [
            .. Row.Read(Field("blocks-of-three"))
                .GroupBy(row => row["block"])
                .Select(block => Mean(block, "1") - Mean(block, "0")),
        ];
        static double Mean(IEnumerable<Row> block, string arm) =>
            block.Where(row => row["z"] == arm).Average(row => row.Number("y"));

        JsonRow overall = Run("blocks-of-three", "--cluster school --treatment z --outcome y --arm z --strata block")
            .Row("overall", 1);

        Assert.Equal(differences.Average(), overall.Value, 1e-10);
        Assert.Equal(differences.StandardDeviation() / Math.Sqrt(differences.Length), overall.StdError, 1e-10);
        Assert.Equal(differences.Length - 1, overall.Number("degrees_of_freedom"), 1e-8);
    }

    [Fact]
    public void Attrition_by_block_is_adjusted_for_unasked()
    {
        const string Options = $"{Plain} --outcome Y --arm arm --strata blk {Quick}";
        JsonRow asked = Run("attrition-by-block", Options + " --covariates blk").Row("overall", 1);

        Assert.Equal(asked.Value, Run("attrition-by-block", Options).Row("overall", 1).Value, 0.1 * asked.StdError);
    }

    [Fact]
    public void Relabelling_an_arm_changes_nothing()
    {
        const string Options = $"{Plain} --outcome Y {Quick}";
        JsonRun before = Run("attrition-by-arm", Options + " --arm arm");
        JsonRun after = Run("attrition-by-arm", Options + " --define 'named=if(arm == 1, 100, arm)' --arm named");

        Every.Of(before.Rows, row =>
        {
            JsonRow same = after.Row(row.Estimand, row.Parameter == 1 ? 100 : row.Parameter);
            Assert.Equal(row.Value, same.Value, 1e-10);
            Assert.Equal(row.StdError, same.StdError, 1e-10);
        });
    }

    [Fact]
    public void Units_with_no_chance_of_treatment_are_refused_until_they_are_called_ineligible()
    {
        const string Options = $"{Plain} --outcome Y --arm arm --propensity-column p";

        Shell.Run("estimate {0} " + Options, Field("chance-of-zero")).Refused("--eligible");
        Every.Of(
            Run("chance-of-zero", Options + " --eligible E")
                .Rows.Where(row => row.Estimand == "direct" && row.Supported),
            row => row.AssertCovers(0)
        );
    }

    [Fact]
    public void A_subpopulation_of_a_survey_keeps_the_design()
    {
        JsonRun run = Run(
            "survey-where",
            $"{Adjusted} --cluster ea --outcome y --policy tpb:0 --weights w --strata stratum --where coastal==1 {Quick}"
        );

        // From svymean of subset, in R's survey.
        Assert.Equal(0.1635, run.Row("mean", 0).StdError, 5e-5);
        Assert.Contains("sampling-units-emptied", run.Notices);
    }

    [Fact]
    public void A_third_level_is_asked_about_until_it_is_named()
    {
        const string Options = $"{Plain} --outcome ev --event 1 --time t --horizon 2 --policy typeb:0.5 {Quick}";
        double share = Row.Read(Field("competing-event"))
            .Average(row => row["ev"] == "1" && row.Number("t") <= 2 ? 1 : 0);
        JsonRun named = Run("competing-event", Options + " --competing 2");

        Shell.Run($"estimate {{0}} {Options}", Field("competing-event")).Refused("help censored-or-competing");
        JsonRun censored = Run(
            "competing-event",
            Options.Replace("--outcome ev --event 1", "--define 'ended=ev == \"1\"' --outcome ended")
        );
        Assert.True(censored.Row("mean", 0.5).Value > named.Row("mean", 0.5).Value);
        Assert.Empty(named.Warnings);
        Assert.Equal(share, named.Row("mean", 0.5).Value, 0.5 * named.Row("mean", 0.5).StdError);
    }

    [Theory]
    [InlineData("any")]
    [InlineData("linear")]
    public void A_benchmark_that_does_not_affect_the_outcome_moves_nothing(string shape)
    {
        JsonRun run = Run(
            "benchmark-instrument",
            $"{Plain} --outcome Y --covariates x,iv --policy cips:1,2 --benchmark iv --shape {shape} {Quick}"
        );

        Every.Of(run.Rows.Where(row => row.Json["robustness"] is not null), row =>
            Assert.Equal(0, (double)row.Json["robustness"]!["benchmark_shift"]!, 1.5 * row.StdError)
        );
        Assert.InRange((double)run.Row("direct", 2).Json["robustness"]!["benchmark_weight_share"]!, 0.1, 1);
    }

    [OutsideDataFact]
    public void Treatment_that_was_chosen_marks_all_but_the_mean_and_the_overall_effect()
    {
        const string Line =
            "estimate {0} --cluster village --treatment participates --outcome poverty_index --arm arm --learners glm";
        JsonRun run = JsonRun.Of(Line, Places.Outside("progresa.csv"));

        run.Row("direct", 1).AssertMarked("unbalanced-treatment");
        run.Row("spillover_untreated", 1).AssertMarked("unbalanced-treatment");
        Assert.Empty(run.Row("overall", 1).Doubts);
        Assert.Empty(JsonRun.Of(Line + " --assignment fixed", Places.Outside("progresa.csv")).Row("direct", 1).Doubts);
    }

    [OutsideDataFact]
    public void Where_nobody_in_a_group_is_treated_its_mean_is_its_mean_untreated()
    {
        JsonRun run = JsonRun.Of(
            "estimate {0} --cluster village --arm arm --define offer=arm*poor --treatment offer --outcome enrolled --by poor "
                + $"--covariates age,sex,poverty_index,head_educ {Quick}",
            Places.Outside("progresa.csv")
        );

        Assert.Equal(run.Row("overall", 1, "0").Value, run.Row("spillover_untreated", 1, "0").Value, 1e-12);
    }

    [OutsideDataFact]
    public void A_fixed_number_treated_marks_every_row() =>
        Every.Of(
            JsonRun
                .Of(
                    "estimate {0} --cluster litter --treatment rx --outcome status --time time --horizon 80 --covariates sex "
                        + $"--policy typeb:0.25,0.4 {Quick}",
                    Places.Outside("rats.csv")
                )
                .Rows.Where(row => !row.IsTrivial),
            row => row.AssertMarked("negative-dependence")
        );

    [OutsideDataFact]
    public void Eighty_schools_give_finite_means_and_no_intercept_in_childrens_sex() =>
        Every.Of(["", "--where N>=10"], where =>
        {
            JsonRun run = JsonRun.Of(
                "estimate {0} --cluster class --treatment girl --outcome math --covariates school,type,freelunch "
                    + $"--categorical school --policy typeb:0.4,0.6 --shape auto {Quick} {where}",
                Places.Outside("star_kindergarten.csv")
            );

            Assert.InRange(run.Row("mean", 0.4).Value, 470, 500);
            Assert.DoesNotContain("cluster-intercept", run.Notices);
        });

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void A_category_of_noise_with_400_levels_does_no_harm(ulong seed)
    {
        var random = new RandomStream(seed);
        Table units = new Table(Column.OfNumbers("cluster", Enumerable.Range(0, 1200).Select(row => (double)(row / 4))))
            .With("A", _ => random.NextUniform() < 0.5 ? 1 : 0)
            .WithText("noise", _ => $"level {(int)(400 * random.NextUniform())}");
        units = units.With("Y", row => 2 * units["A"].Number(row) + random.NextNormal());

        JsonRun run = JsonRun.Of(
            "estimate {0} --cluster cluster --treatment A --outcome Y --covariates noise --policy typeb:0.5 --repeats 1",
            Write("noise.csv", units.AsCsv())
        );

        Assert.Equal(2, run.Row("direct", 0.5).Value, 0.25);
        Assert.InRange(run.Row("direct", 0.5).StdError, 0.04, 0.1);
        Assert.Equal(["many-levels"], run.Notices);
    }

    private static string Field(string name) => Places.Field($"evidence/{name}.csv");

    private static JsonRun Run(string name, string options) => JsonRun.Of("estimate {0} " + options, Field(name));
}
