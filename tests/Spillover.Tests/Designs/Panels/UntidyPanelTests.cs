using System.Globalization;
using Spillover.Files;

namespace Spillover.Tests.Designs.Panels;

/// <summary>The inputs of tests/field/panels and tests/field/audit, each with its right value.</summary>
public class UntidyPanelTests : WithFolder
{
    private const string Yearly = "--id id --period year --treatment d --outcome y --radius 0 ";
    private const string Audited = "--id id --period t --treatment a --outcome y ";
    private const string Glm = " --learners glm --repeats 1";

    [Theory]
    [InlineData("outcome-every-other-year", Yearly, 3.27, 0.005, "periods-left-out")]
    [InlineData(
        "id-loses-zeros",
        "--id fips --period year --treatment d --outcome y --radius 0",
        2.416,
        0.001,
        "ids-respelled"
    )]
    [InlineData("covariate-changes", Yearly + "--covariates income" + Glm, 1.95, 0.02, "covariates-change")]
    [InlineData("covariate-blank-first", Yearly + "--covariates area" + Glm, 2.05, 0.02, null)]
    [InlineData("weights-change", Yearly + "--weights w", 2.33, 0.005, "weights-change")]
    [InlineData(
        "level-only-treated",
        Yearly + "--covariates sector --where \"sector != 'mine'\"" + Glm,
        1.961,
        0.001,
        null
    )]
    [InlineData("month-names", "--id id --period month --treatment d --outcome y --radius 0", 2.079, 0.001, null)]
    [InlineData("month-names", "--id id --period short --treatment d --outcome y --radius 0", 2.079, 0.001, null)]
    [InlineData("month-dotted", "--id id --period dotted --treatment d --outcome y --radius 0", 1.874, 0.001, null)]
    public void A_panel_as_people_keep_it_gives_its_effect(
        string name,
        string options,
        double effect,
        double tolerance,
        string? notice
    )
    {
        JsonRun run = Run("panels/" + name, options);

        Assert.Equal(effect, Effect(run).Value, tolerance);
        Assert.True(Effect(run).Supported);
        Assert.True(notice is null || run.Notices.Contains(notice));
    }

    [Theory]
    [InlineData(
        "panels/level-only-treated",
        Yearly + "--covariates sector" + Glm,
        "no-like-controls",
        "sector is 'mine'"
    )]
    [InlineData(
        "audit/no-overlap",
        Audited + "--radius 0 --covariates region" + Glm,
        "no-like-controls",
        "region is 'D'"
    )]
    [InlineData("audit/few-controls", Audited + "--radius 0", "poor-support", "controls")]
    [InlineData(
        "audit/covariates-ignored",
        Audited
            + "--radius 0 --covariates x --where 'x < 0 or id < 81' --define z=x^2 --define v=x^3 --covariates z,v"
            + Glm,
        "not-adjusted",
        "too few controls"
    )]
    [InlineData(
        "audit/missing-drop",
        Audited + "--cluster c --define 'a=t > 2 and c < 2'",
        "few-treated",
        "count as 2"
    )]
    public void A_comparison_that_cannot_be_made_is_marked_with_its_cause(
        string name,
        string options,
        string code,
        string words
    )
    {
        JsonRun run = Run(name, options);

        Effect(run).AssertMarked(code);
        Assert.Contains(words, run.Message(code));
    }

    [Fact]
    public void Missing_rows_do_not_shrink_the_overall_effect() =>
        Assert.Equal(1.12, Effect(Run("panels/unbalanced-overall", Yearly), "overall").Value, 0.01);

    [Fact]
    public void A_cluster_key_that_names_the_unit_is_that_of_the_larger_level()
    {
        const string Counties = "--id county --period year --treatment d --outcome y --radius 0 --cluster ";
        Assert.Equal(
            Effect(Run("panels/cluster-id-and-state", Counties + "state")).StdError,
            Effect(Run("panels/cluster-id-and-state", Counties + "county,state")).StdError
        );
    }

    [Fact]
    public void A_period_of_transition_may_be_absent_or_blank()
    {
        const string Steps = "--id id --period step --cluster clinic --treatment d --outcome y";
        Effect(Run("panels/transition-period", Steps)).AssertCovers(1.5);
        Assert.Equal(
            Effect(Run("panels/transition-period", Steps)).Value,
            Effect(Run("panels/transition-period-blank", Steps)).Value,
            1e-12
        );
    }

    [Fact]
    public void A_date_of_first_treatment_is_the_indicator_that_it_implies()
    {
        Table table = DataFile.Read(Places.Field("panels/first-treated-column.csv"));
        bool IsTreated(int row) =>
            table["first_treat"].Text(row) is ['2', ..] year
            && int.Parse(year, CultureInfo.InvariantCulture) <= table["year"].Number(row);
        var options = new AnalysisOptions
        {
            Id = "id",
            Period = "year",
            Treatment = "d",
            Outcome = "y",
            Radius = 0,
        };

        AnalysisResult dated = Analysis.Run(table, options with { Treatment = "", FirstTreated = "first_treat" });

        Samples.AssertSame(
            Analysis.Run(table.With("d", row => IsTreated(row) ? 1 : 0), options).Estimates,
            dated.Estimates,
            1e-12
        );
    }

    [Fact]
    public void Other_people_in_each_round_give_the_difference_of_the_clusters_means()
    {
        Table table = DataFile.Read(Places.Field("panels/repeated-cross-sections.csv"));
        var cells = Enumerable
            .Range(0, table.RowCount)
            .Where(row => table["year"].Number(row) is 2012 or 2013)
            .ToLookup(row => (table["state"].Number(row), table["year"].Number(row)));
        double Mean(double state, double year) => cells[(state, year)].Average(table["y"].Number);
        double Change(double treated)
        {
            var later = cells
                .Where(cell => cell.Key.Item2 == 2013 && table["d"].Number(cell.First()) == treated)
                .ToArray();
            return later.Sum(cell => cell.Count() * (Mean(cell.Key.Item1, 2013) - Mean(cell.Key.Item1, 2012)))
                / later.Sum(cell => cell.Count());
        }

        JsonRun run = Run(
            "panels/repeated-cross-sections",
            "--period year --cluster state --treatment d --outcome y --where 'year == 2012 or year == 2013'"
        );

        Assert.Equal(Change(1) - Change(0), Effect(run).Value, 1e-10);
    }

    [Fact]
    public void A_change_in_who_is_sampled_is_adjusted_away()
    {
        Table table = DataFile.Read(Places.Field("panels/repeated-cross-sections.csv"));
        table = table.With("x", row => Math.Sin(row) + table["d"].Number(row)).With("g", row => row % 2);
        var options = new AnalysisOptions
        {
            Cluster = ["state"],
            Period = "year",
            Treatment = "d",
            Outcome = "y",
            Covariates = ["x"],
            By = "g",
        };

        Samples.AssertSame(
            Analysis.Run(table, options).Estimates,
            Analysis
                .Run(table.With("y", row => table["y"].Number(row) + 5 * table["x"].Number(row)), options)
                .Estimates,
            1e-9
        );
    }

    [Theory]
    [InlineData("--cluster state --define d=y>8", "varies within a cluster's period")]
    [InlineData("", "add --cluster")]
    [InlineData("--cluster state --first-treated year", "stands for --treatment")]
    public void Other_people_need_whole_clusters_treated(string options, string phrase) =>
        Shell
            .Run(
                "estimate {0} --period year --treatment d --outcome y " + options,
                Places.Field("panels/repeated-cross-sections.csv")
            )
            .Refused(phrase);

    [Theory]
    [InlineData("")]
    [InlineData("--average clusters")]
    public void A_row_that_is_dropped_still_dates_an_exposure(string more)
    {
        JsonRow Spillover(string missing) =>
            Effect(
                Run("audit/missing-drop", Audited + $"--cluster c --missing {missing} {more}"),
                "spillover_on_exposed"
            );

        Spillover("drop").AssertCovers(1);
        Assert.Equal(Spillover("keep").Value, Spillover("drop").Value, 1e-12);
    }

    [Fact]
    public void Rows_dropped_for_their_covariates_mark_a_panel_too() =>
        Effect(Run("panels/covariate-blank-first", Yearly + "--covariates area --missing drop" + Glm))
            .AssertMarked("complete-cases");

    [Fact]
    public void Each_groups_placebos_are_tested() =>
        Effect(Run("audit/group-pretrends", Audited + "--radius 0 --by g"), group: "1")
            .AssertMarked("trends-not-parallel");

    [Fact]
    public void Groups_that_are_compared_over_different_periods_have_their_difference_marked()
    {
        JsonRun run = Run("audit/group-periods-left-out", Audited + "--radius 0 --by g");

        new JsonRow(run.Json["group_differences"]![0]!).AssertMarked("unlike-periods");
        Assert.Contains("periods-left-out", run.Notices);
    }

    [Theory]
    [InlineData("covariates-ignored", "--covariates x")]
    [InlineData("weights-odds", "--covariates x --weights w")]
    public void Covariates_count_with_few_controls_and_with_weights(string name, string options) =>
        Assert.Equal(1, Effect(Run("audit/" + name, Audited + "--radius 0 " + options + Glm)).Value, 0.1);

    [Fact]
    public void A_surveys_emptied_units_stay_in_a_panels_design() =>
        Assert.Equal(
            0.372631,
            Effect(
                Run("audit/where-radius0", Audited + "--cluster c --radius 0 --strata s --weights w --where keep==1")
            ).StdError,
            1e-6
        );

    [Fact]
    public void Quarters_with_two_digit_years_are_put_in_order() =>
        Assert.Equal(
            [1.02, 2.95],
            Run("audit/period-order", Audited + "--radius 0")
                .Rows.Where(row => row.Number("since") >= 0)
                .Select(row => Math.Round(row.Value, 2))
        );

    [Theory]
    [InlineData("09/21 12/21 06/22")]
    [InlineData("21-09 21-12 22-06")]
    [InlineData("wave2 wave10")]
    [InlineData("w1d9 w2d1")]
    [InlineData("Mar Apr May")]
    [InlineData("November2019 January2020")]
    public void Texts_have_their_order(string periods) =>
        Assert.Equal(Enumerable.Range(0, periods.Split(' ').Length), PeriodOrder.Places("t", periods.Split(' ')));

    [Theory]
    [InlineData("m1.25 m1.5")]
    [InlineData("09/11 06/12")]
    [InlineData("Nov Dec Jan")]
    [InlineData("Sep18 Sep25 Oct02")]
    public void An_order_that_can_be_read_in_two_ways_is_refused(string periods) =>
        Assert.Contains(
            "order of the periods",
            Assert.Throws<InputException>(() => PeriodOrder.Places("t", periods.Split(' '))).Message
        );

    [Fact]
    public void A_bin_is_the_weighted_mean_of_its_times()
    {
        const string Options = "--id id --period month --treatment d --outcome y --radius 0";
        JsonRow[] binned =
        [
            .. Run("panels/month-names", Options + " --since-bins=-9,0")
                .Rows.Where(row => row.Json["since"] is not null),
        ];

        Assert.Equal([-9, 0], binned.Select(row => row.Number("since")));
        Assert.Equal(Effect(Run("panels/month-names", Options)).Value, binned[1].Value, 1e-12);
    }

    [Fact]
    public void With_few_clusters_the_standard_error_is_the_jackknifes()
    {
        double[] changes = [3, 1, 5, 0.5, -1, 0, 2];
        Table table = new Table(Column.OfNumbers("id", Enumerable.Range(0, 14).Select(row => (double)(row / 2))))
            .With("t", row => row % 2)
            .With("a", row => row % 2 == 1 && row < 6 ? 1 : 0)
            .With("y", row => row % 2 * changes[row / 2]);
        double Without(int unit) =>
            changes.Where((_, own) => own < 3 && own != unit).Average()
            - changes.Where((_, own) => own >= 3 && own != unit).Average();

        Estimate effect = Analysis
            .Run(
                table,
                new AnalysisOptions
                {
                    Id = "id",
                    Period = "t",
                    Treatment = "a",
                    Outcome = "y",
                    Radius = 0,
                }
            )
            .Estimates[0];

        Assert.Equal(
            Math.Sqrt(Enumerable.Range(0, 7).Sum(unit => Math.Pow(Without(unit) - Without(-1), 2))),
            effect.StdError,
            1e-12
        );
    }

    [OutsideDataFact]
    public void The_texting_bans_have_a_binned_event_study_and_two_baselines_that_disagree()
    {
        const string Bans =
            "estimate {0} --id area --period month --cluster state --treatment ban --outcome log_accidents --weights population";
        JsonRun run = JsonRun.Of(Bans + " --out {1}", Places.Outside("texting_bans.csv"), Folder);
        JsonRun fromMean = JsonRun.Of(Bans + " --baseline mean", Places.Outside("texting_bans.csv"));

        Assert.Contains($"{Effect(fromMean).Value.Rounded()} from the mean", run.Message("baselines-disagree"));
        Assert.Contains("Each point pools", File.ReadAllText(In("report.html")));
    }

    [Fact]
    public void Clusters_with_one_eligible_unit_are_in_both_of_a_trials_means()
    {
        const string Trial = "--cluster c --arm arm --treatment a --outcome y --eligible el==1";
        Run("audit/one-eligible", Trial).Row("spillover_untreated", 1).AssertCovers(0);

        Table table = DataFile.Read(Places.Field("audit/one-eligible.csv"));
        ILookup<double, double> eligible = table
            .Values("c")
            .Zip(table.Values("el"))
            .ToLookup(unit => unit.First, unit => unit.Second);
        table = table.With("a", row =>
            eligible[table["c"].Number(row)].Sum() == 1
                ? table["el"].Number(row) * table["arm"].Number(row)
                : table["a"].Number(row)
        );
        JsonRun
            .Of("estimate {0} " + Trial, Write("always.csv", table.AsCsv()))
            .Row("spillover_untreated", 1)
            .AssertMarked("unlike-clusters");
    }

    [Theory]
    [InlineData("same-place", "--connected --coordinates e,nn --planar --radius 100", 1.253)]
    [InlineData("pop-average", "--cluster c --eligible clinic==1 --population clinic==0", 1.075)]
    public void Only_the_units_that_are_meant_set_a_weight(string name, string options, double mean) =>
        Assert.Equal(
            mean,
            Run("audit/" + name, "--treatment a --outcome y --policy cips:1 " + options).Row("mean", 1).Value,
            0.01
        );

    private static JsonRun Run(string name, string options) =>
        JsonRun.Of("estimate {0} " + options, Places.Field(name + ".csv"));

    private static JsonRow Effect(JsonRun run, string estimand = "effect_on_treated", string? group = null) =>
        run.Rows.First(row => row.Estimand == estimand && row.Group == group);
}
