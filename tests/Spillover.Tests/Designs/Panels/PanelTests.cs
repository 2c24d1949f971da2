using Spillover.Simulation;

namespace Spillover.Tests.Designs.Panels;

public class PanelTests : WithFolder
{
    private const string Line =
        "estimate {0} --id id --period period --cluster cluster --treatment enrolled --outcome income ";

    private static readonly string DesignPath = Path.Combine(Places.Root, "examples", "stepped-wedge.toml");
    private static readonly Table Wedge = Simulator.Draw(Samples.Design(DesignPath), 80, 1);
    private static readonly AnalysisOptions Options = new()
    {
        Cluster = ["cluster"],
        Id = "id",
        Period = "period",
        Treatment = "enrolled",
        Outcome = "income",
        Learners = [Learners.Glm],
        Repeats = 1,
    };

    [OutsideDataFact]
    public void With_no_neighbours_it_is_Callaway_and_SantAnnas_estimator()
    {
        const string Wages =
            "estimate {0} --id county --period year --treatment raised --outcome log_employment --radius 0";
        JsonRow[] never = Effects(JsonRun.Of(Wages + " --comparison never", Places.Outside("minimum_wage.csv")));

        AssertDigits([-0.039951, 0.012034], never.Take(1));
        Assert.Equal(
            [-0.019932, -0.050957, -0.137259, -0.100811],
            never.Where(row => row.Number("since") >= 0).Select(row => Math.Round(row.Value, 6))
        );
        AssertDigits([-0.039764, 0.012052], Effects(JsonRun.Of(Wages, Places.Outside("minimum_wage.csv"))).Take(1));
    }

    [OutsideDataFact]
    public void Police_deter_thefts_in_their_own_block_alone()
    {
        const string Police =
            "estimate {0} --id block --period month --treatment police --outcome thefts --distance blocks_to_police --radius 1,2";
        IEnumerable<JsonRow> Rows(string more) =>
            JsonRun
                .Of(Police + more, Places.Outside("police_blocks.csv"))
                .Rows.Where(row =>
                    row.Json["since"] is null && (row.Estimand == "effect_on_treated" || row.Json["ring"] is not null)
                );

        AssertDigits([-0.122557, 0.049319, -0.010681, 0.021235, 0.005420, 0.016934], Rows(""));
        AssertDigits([-0.089830, 0.030621, -0.008212, 0.016275, -0.004535, 0.013717], Rows(" --baseline mean"));
    }

    [Fact]
    public void Constants_for_units_and_periods_and_the_order_of_rows_change_nothing()
    {
        Table table = Wedge.With("x", row => Math.Sin(Wedge["id"].Number(row)));
        Table moved = table.With("income", row =>
            table["income"].Number(row) + table["id"].Number(row) % 7 + Math.Pow(table["period"].Number(row), 2)
        );
        moved = new Table(
            moved.Columns.Select(column => Column.OfNumbers(column.Name, moved.Values(column.Name).Reverse()))
        );
        moved = moved.WithText("wave", row => $"wave {5 * moved["period"].Number(row)}");
        AnalysisOptions options = Options with { Covariates = ["x"] };

        Samples.AssertSame(
            Analysis.Run(table, options).Estimates,
            Analysis.Run(moved, options with { Period = "wave" }).Estimates,
            1e-6
        );
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public void Either_the_trends_model_or_the_odds_being_right_is_enough(bool trendIsRight, bool oddsAreRight)
    {
        var random = new RandomStream(3);
        double[] x = [.. Enumerable.Range(0, 20_000).Select(_ => random.NextNormal())];
        bool[] takes = Array.ConvertAll(x, own => random.NextUniform() < Kernels.Expit(0.8 * own - 1));
        Table table = new Table(
            Column.OfNumbers("id", Enumerable.Range(0, 2 * x.Length).Select(row => (double)(row / 2)))
        )
            .With("period", row => row % 2)
            .With("x", row => x[row / 2])
            .With("enrolled", row => row % 2 == 1 && takes[row / 2] ? 1 : 0)
            .With("income", row => row % 2 * (x[row / 2] + (takes[row / 2] ? 2 : 0)) + random.NextNormal());

        Estimate effect = Analysis
            .Run(
                table,
                Options with
                {
                    Cluster = [],
                    Radius = 0,
                    OutcomeCovariates = trendIsRight ? ["x"] : [],
                    PropensityCovariates = oddsAreRight ? ["x"] : [],
                }
            )
            .Find("rollout", 1, Estimand.EffectOnTreated);

        Assert.Equal(trendIsRight || oddsAreRight, Math.Abs(effect.Value - 2) < 3 * effect.StdError);
    }

    [Fact]
    public void Trends_that_diverge_before_exposure_mark_every_effect()
    {
        HashSet<double> started = [.. Wedge.Values("cluster").Where((_, row) => Wedge["enrolled"].Number(row) == 1)];
        Table table = Wedge.With("income", row =>
            Wedge["income"].Number(row)
            + (started.Contains(Wedge["cluster"].Number(row)) ? Wedge["period"].Number(row) : 0)
        );

        Assert.Empty(Analysis.Run(Wedge, Options).Warnings);
        Every.Of(Analysis.Run(table, Options).Estimates, row =>
            Assert.Equal(row.Since is not < 0, row.Doubts.Contains("trends-not-parallel"))
        );
    }

    [Fact]
    public void Groups_ratios_and_weights_survive_shards_and_a_report()
    {
        string file = Write(
            "wedge.csv",
            Wedge
                .With("w", row => 1 + Wedge["id"].Number(row) % 3)
                .With("g", row => Wedge["id"].Number(row) % 2)
                .AsCsv()
        );
        const string More = "--weights w --by g --ratios --covariates w --learners glm --repeats 2 ";
        Every.Of(["1/2", "2/2"], shard =>
            Shell.Run(Line + More + $"--shard {shard} --out {{1}}", file, In("run")).Succeeded()
        );

        Assert.Equal(
            Shell.Run(Line + More + "--format csv", file).Output,
            Shell.Run("merge {0} --format csv", In("run")).Succeeded().Output
        );
        Assert.Contains("since -2", Shell.Run("show {0}", In("run")).Succeeded().Output);
        Assert.Contains("Parallel trends", File.ReadAllText(In("run/report.html")));
        Assert.EndsWith("group,since,degrees_of_freedom,doubts", File.ReadLines(In("run/estimates.csv")).First());
    }

    [Theory]
    [InlineData("--define period=min(period,5)", "twice in the period")]
    [InlineData("--define 'enrolled=if(period == 6, 0, enrolled)'", "treated and later untreated")]
    [InlineData("--define cluster=cluster+period", "changes cluster")]
    [InlineData("--where period==4", "reshape long")]
    [InlineData("--policy cips:2", "--policy has no effect with --period")]
    [InlineData("--define \"period=if(period > 3, 'after', 'before')\"", "order of the periods")]
    public void What_is_no_panel_is_refused(string options, string phrase) =>
        Shell.Run(Line + options, Write("wedge.csv", Wedge.AsCsv())).Refused(phrase);

    [Fact]
    public void A_study_of_a_stepped_wedge_has_no_bias() =>
        Bias.AssertNone(
            Shell
                .Run(
                    "study --design {0} --clusters 200 --repeats 1 --format csv --out {1}" + Bias.Replicates,
                    DesignPath,
                    In("study")
                )
                .Rows,
            5e-3
        );

    private static JsonRow[] Effects(JsonRun run) =>
        Array.FindAll(run.Rows, row => row.Estimand == "effect_on_treated");

    private static void AssertDigits(double[] expected, IEnumerable<JsonRow> rows) =>
        Assert.Equal(expected, rows.SelectMany(row => new[] { Math.Round(row.Value, 6), Math.Round(row.StdError, 6) }));
}
