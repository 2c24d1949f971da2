namespace Spillover.Tests;

/// <summary>The studies of tests/field/slopes, each of which once gave a confident wrong row.</summary>
public class SlopeFileTests : WithFolder
{
    private const string Nets = "--cluster village --treatment net --outcome y";
    private const string Regression = "--estimator regression";
    private const string Groups =
        $"{Regression} --cluster group --treatment trained --outcome output --covariates group --categorical group --exposure-column peer_share";
    private const string Grants =
        "--cluster village --treatment grant --outcome profit --assignment fixed --strata area --exposure none";
    private const string Offers = $"{Regression} --cluster village --treatment offered --outcome harvest";

    [Theory]
    [InlineData(
        "one-network",
        $"--treatment net --outcome y --covariates x --id id --link-columns friend1,friend2,friend3,friend4 --connected {Regression} --cluster-features means",
        "slope_neighbours",
        0,
        0.95
    )]
    [InlineData("known-chances", $"{Nets} --propensity-column p", "slope_neighbours", 0, -0.8)]
    [InlineData("treatment-covariates", $"{Nets} --propensity-covariates deprived", "slope_neighbours", 0, -0.84)]
    [InlineData(
        "coded-regions",
        $"--cluster village --treatment a --outcome y --covariates region {Regression}",
        "slope_neighbours",
        -0.01,
        4.78
    )]
    [InlineData(
        "coded-regions",
        "--cluster village --treatment a --outcome y --covariates region --learners glm",
        "slope_neighbours",
        -0.01,
        4.78
    )]
    [InlineData(
        "strata-no-lottery",
        $"{Regression} --cluster school --treatment tutor --outcome score --strata district",
        "slope_neighbours",
        -0.39,
        1.84
    )]
    [InlineData("two-sides", $"{Nets} --covariates town {Regression}", "slope_untreated", 0, -0.4)]
    [InlineData(
        "village-map",
        "--treatment net --outcome y --covariates far --coordinates east,north --planar --radius 1000 --assignment fixed --assigned-by village",
        "slope_neighbours",
        0,
        0.7
    )]
    [InlineData("three-arms", $"{Nets} --control none --assignment fixed --strata region", "slope_own", 0, -0.21)]
    [InlineData(
        "arms-uneven-blocks",
        "--cluster village --treatment arm --control control --outcome savings --assignment fixed --strata block --exposure none",
        "slope_own info",
        0,
        -0.49
    )]
    [InlineData("unequal-chances", $"{Nets} --assignment fixed --strata region", "slope_own", 0.7, 0.43)]
    [InlineData("block-chances", Grants, "slope_own", 1.51, 0.8)]
    [InlineData("block-chances", $"{Grants} --weights ipw", "slope_own", 1.51, 0.8)]
    [InlineData("attrition", $"{Nets} --covariates x --assignment bernoulli", "slope_own", 0.5, 0.31)]
    [InlineData("unrecorded", $"{Nets} --assignment bernoulli", "slope_neighbours", 1, 0.67)]
    [InlineData("uptake-missing", $"{Nets} {Regression} --received used", "complier_neighbours", 2, 2.6)]
    [InlineData("uptake-blank", $"{Offers} --received took", "complier_own", 0.95, 0.72)]
    [InlineData("one-blank", $"{Nets} --period year --covariates town --repeats 1", "effect_on_treated", 0.5, 1.02)]
    [InlineData("personal-trend", $"{Nets} --period year --covariates town", "effect_on_treated", 0.5, 0.87)]
    public void The_interval_holds_the_right_value_and_not_the_wrong_one(
        string file,
        string options,
        string name,
        double right,
        double wrong
    )
    {
        JsonRow row = Run(file, options)
            .Rows.First(row => row.Estimand == name || $"{row.Estimand} {row.Json["term"]}" == name);

        row.AssertCovers(right);
        Assert.NotInRange(wrong, row.Number("conf_low"), row.Number("conf_high"));
    }

    [Theory]
    [InlineData(
        "strata-of-two",
        $"{Nets} {Regression} --covariates region --categorical region --strata region --adjust plain",
        0.405,
        0.435
    )]
    [InlineData(
        "strata-of-two",
        $"{Nets} {Regression} --covariates region --categorical region --strata region",
        0.38,
        0.43
    )]
    [InlineData("seeds", $"{Nets} --assignment fixed --exposure any", 0.03, 0.034)]
    public void The_spillovers_error_is_that_of_CR2_by_cluster(
        string file,
        string options,
        double least,
        double most
    ) => Assert.InRange(Run(file, options).Rows[1].StdError, least, most);

    [Theory]
    [InlineData("rare-count", $"{Nets} {Regression}", "slope_own slope_treated", "few-events")]
    [InlineData(
        "couples",
        $"{Nets} --assignment fixed --strata village",
        "slope_own slope_neighbours",
        "collinear-term"
    )]
    [InlineData("own-share-group-effects", Groups, "slope_neighbours", "collinear-term")]
    [InlineData("own-share-rounded", Groups, "slope_neighbours", "collinear-term")]
    [InlineData(
        "retry-keeps-bias",
        "--treatment net --outcome y --assignment fixed --assigned-by village",
        "slope_own",
        "sample-follows-treatment"
    )]
    public void What_no_method_can_give_is_marked_and_no_retry_hides_it(
        string file,
        string options,
        string estimands,
        string doubt
    )
    {
        JsonRun run = Run(file, options);

        Every.Of(estimands.Split(' '), estimand => run.Rows.First(row => row.Estimand == estimand).AssertMarked(doubt));
        Every.Of(run.Json["warnings"]!.AsArray(), warning => Assert.Null((string?)warning!["retry"]));
    }

    [Theory]
    [InlineData("own-share-group-effects")]
    [InlineData("own-share-rounded")]
    public void A_column_that_is_own_treatment_in_disguise_gets_no_number(string file) =>
        Assert.True(double.IsNaN(Run(file, Groups).Rows[1].Value));

    [Fact]
    public void Households_that_were_plainly_drawn_whole_must_be_declared()
    {
        const string Options =
            "--cluster household --treatment stove --outcome cough_days --assignment bernoulli --exposure none";

        Shell.Run($"estimate {{0}} {Options}", Of("household-lottery")).Refused("--assigned-by household");
        Assert.Equal(0.150, Run("household-lottery", $"{Options} --assigned-by household").Rows[0].StdError, 0.01);
    }

    [Fact]
    public void Uptake_that_only_the_offered_were_asked_is_refused_with_a_cure_that_works()
    {
        Outcome refused = Shell.Run($"estimate {{0}} {Offers} --received took_offered_only", Of("uptake-blank"));

        refused.Refused("is missing wherever 'offered' is '0'");
        string cure = refused
            .Error[refused.Error.IndexOf("--define", StringComparison.Ordinal)..]
            .TrimEnd()
            .TrimEnd('.');
        Run("uptake-blank", $"{Offers} {cure}").Rows.First(row => row.Estimand == "complier_own").AssertCovers(0.95);
    }

    [Fact]
    public void A_group_of_one_village_has_the_redraws_error() =>
        Every.Of(
            Run(
                "group-of-one-village",
                "--cluster v --treatment ar --outcome y1 --assignment fixed --strata v --by v --redraws 200"
            )
                .Rows.Where(row => row is { Estimand: "slope_own", Group: not null }),
            row => Assert.InRange(row.StdError, 0.2, 3)
        );

    [Fact]
    public void A_policy_in_blocks_of_two_villages_has_errors_by_block()
    {
        JsonRun run = Run(
            "blocks-span-clusters",
            $"{Nets} --assignment fixed --strata block --policy typeb:0.4,0.6 --repeats 1"
        );

        run.Row("spillover_untreated", 0.6).AssertCovers(0.4);
        Assert.Equal("150 blocks of the lottery", (string?)run.Json["data"]!["errors_by"]);
    }

    [Fact]
    public void A_lottery_of_units_with_no_ids_gives_the_same_in_any_order_of_the_rows()
    {
        string[] lines = File.ReadAllLines(Of("sorted-by-outcome"));
        string reversed = Write("reversed.csv", string.Join('\n', lines.Skip(1).Reverse().Prepend(lines[0])));

        JsonRun sorted = Run("sorted-by-outcome", $"{Nets} --assignment bernoulli");
        JsonRun other = JsonRun.Of($"estimate {{0}} {Nets} --assignment bernoulli", reversed);

        Every.Of(["estimates", "randomisation_tests"], part =>
            Assert.Equal(sorted.Json[part]!.ToJsonString(), other.Json[part]!.ToJsonString())
        );
    }

    [Fact]
    public void The_neighbours_uptake_is_said_to_bear_on_all_units()
    {
        string[] said =
        [
            .. Shell
                .Run(
                    $"estimate {{0}} {Nets} {Regression} --received used --out {{1}}",
                    Of("among-compliers"),
                    In("run")
                )
                .Succeeded()
                .Output.Split('\n'),
            .. File.ReadAllText(In("run/report.html")).Split("<li>"),
        ];

        Assert.Contains(said, sentence =>
            sentence.StartsWith("Over all units, if the mean used of", StringComparison.Ordinal)
        );
        Assert.DoesNotContain(said, sentence =>
            sentence.StartsWith("Among compliers, if the mean", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_group_with_no_outcomes_is_said_to_have_none()
    {
        JsonRun run = Run(
            "group-no-outcome",
            $"{Regression} --cluster village --treatment radio --outcome antenatal_visits --by sex"
        );

        Assert.Equal(["no-outcomes"], run.Warnings);
        Assert.Contains("where sex is 'male'", run.Message("no-outcomes"));
    }

    [Fact]
    public void A_unit_with_neither_an_outcome_nor_a_weight_changes_nothing()
    {
        const string Options = "--id id --period t --treatment a --outcome y --radius 0 --weights w";

        Assert.Equal(
            Run("weight-never-known", $"{Options} --where 'id != 99'").Rows[0].Value,
            Run("weight-never-known", Options).Rows[0].Value,
            1e-12
        );
    }

    private static string Of(string file) => Places.Field($"slopes/{file}.csv");

    private static JsonRun Run(string file, string options) => JsonRun.Of($"estimate {{0}} {options}", Of(file));
}
