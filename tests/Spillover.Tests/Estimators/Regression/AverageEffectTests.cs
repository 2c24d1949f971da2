using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Spillover.Tests;

public class AverageEffectTests : WithFolder
{
    private const string Line = "estimate {0} --cluster village --treatment a --outcome y";
    private const int Units = 1200;
    private const int Size = 6;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Blocks_with_unequal_chances_count_by_their_units_for_each_arm(int seed)
    {
        var random = new Random(seed);
        int[] blocks = Draw(unit => unit / Size % 7);
        double[] chances = Arrays.Of(7, _ => 0.1 + 0.3 * random.NextDouble());
        int[] arms = Draw(unit =>
            random.NextDouble() is var luck && luck < chances[blocks[unit]] ? 1
            : luck > 0.9 - 0.05 * blocks[unit] ? 2
            : 0
        );
        double[] y = Draw(unit => arms[unit] * Math.Sin(blocks[unit] + arms[unit]) + Normal.Sample(random, 0, 1));

        JsonRun run = Run(
            Villages().With("block", unit => blocks[unit]).With("a", unit => arms[unit]).With("y", unit => y[unit]),
            "--control 0 --assignment fixed --strata block --exposure none --redraws 100"
        );

        double Mean(int block, int arm) => y.Where((_, unit) => (blocks[unit], arms[unit]) == (block, arm)).Average();
        Every.Of([1, 2], arm =>
            Assert.Equal(blocks.Average(block => Mean(block, arm) - Mean(block, 0)), run.Rows[arm - 1].Value, 1e-9)
        );
    }

    [Fact]
    public void Own_treatments_slope_is_the_gap_between_two_lines_at_the_mean_of_all_units_even_the_lost()
    {
        var random = new Random(4);
        double[] x = Draw(_ => Normal.Sample(random, 0, 1));
        int[] a = Draw(unit => random.NextDouble() < 0.3 + 0.05 * x[unit] ? 1 : 0);
        double[] y = Draw(unit =>
            x[unit] > 0 && unit % 2 == 0 ? double.NaN : a[unit] * (1 + x[unit]) + Normal.Sample(random, 0, 1)
        );

        JsonRun run = Run(
            Villages().With("x", unit => x[unit]).With("a", unit => a[unit]).With("y", unit => y[unit]),
            "--covariates x --estimator regression --exposure none --cluster-features none"
        );

        double AtMean(int side)
        {
            int[] seen = [.. Enumerable.Range(0, Units).Where(unit => a[unit] == side && !double.IsNaN(y[unit]))];
            return Fit.LineFunc(FeatureMatrix.Gather(x, seen), FeatureMatrix.Gather(y, seen))(x.Average());
        }
        Assert.Equal(AtMean(1) - AtMean(0), run.Rows[0].Value, 1e-9);
    }

    [Fact]
    public void With_no_noise_the_error_is_that_of_the_villages_mean_effect()
    {
        var random = new Random(5);
        double[] effects = Arrays.Of(Units / Size, _ => Normal.Sample(random, 1, 1));

        JsonRun run = Run(
            Villages()
                .With("x", unit => effects[unit / Size])
                .With("a", unit => unit % 2)
                .With("y", unit => unit % 2 * effects[unit / Size]),
            "--covariates x --estimator regression --exposure none"
        );

        Assert.Equal(effects.Average(), run.Rows[0].Value, 1e-9);
        Assert.Equal(effects.PopulationStandardDeviation() / Math.Sqrt(effects.Length), run.Rows[0].StdError, 1e-9);
    }

    [Theory]
    [InlineData("--estimator regression", "slope_neighbours")]
    [InlineData("--learners glm --repeats 1", "slope_neighbours")]
    [InlineData(
        "--learners glm --repeats 1 --policy typeb:0.4,0.6 --shape linear --dependence none",
        "spillover_untreated"
    )]
    public void The_neighbours_covariates_are_adjusted_for_by_default(string options, string estimand)
    {
        JsonRow Row(int seed, string more) =>
            Run(Confounded(seed), $"--covariates x {options} {more}").Rows.Last(row => row.Estimand == estimand);
        double PooledZ(string more) =>
            Enumerable.Range(1, 9).Select(seed => Row(seed, more)).Sum(row => row.Value / row.Number("std_error")) / 3;

        Assert.InRange(PooledZ(""), -3, 3);
        Assert.True(PooledZ(estimand == "slope_neighbours" ? "--adjust plain" : "--cluster-features none") > 3);
        Assert.Equal(Row(1, "").Value, Row(1, "--cluster-features size,means").Value);
    }

    [Fact]
    public void A_notice_gives_the_plain_slope_where_it_differs()
    {
        Table table = Confounded(7);
        JsonRun plain = Run(table, "--covariates x --estimator regression --adjust plain");

        string said = Run(table, "--covariates x --estimator regression").Message("plain-slope-differs");

        Assert.Contains(FormattableString.Invariant($"slope_neighbours is {plain.Rows[1].Value:F2}"), said);
        Assert.Empty(plain.Notices);
    }

    [Theory]
    [InlineData("")]
    [InlineData("--adjust plain")]
    [InlineData("--define d=a+x*x --treatment d")]
    public void A_first_runs_commands_give_its_rows_again(string options)
    {
        string line =
            "estimate {0} --cluster village --outcome y --covariates x --learners glm,gam --folds 3 "
            + (options.Contains("--treatment") ? options : $"--treatment a {options}");
        JsonRun first = JsonRun.Of(line, Write("data.csv", Confounded(8).AsCsv()));

        double[] Again(string command) =>
            Array.ConvertAll(JsonRun.Of(command["spillover ".Length..]).Rows, row => row.Value);

        string[] commands =
        [
            .. first.Json["commands"]?.AsArray().Select(command => (string)command!)
                ?? [(string)first.Json["command"]!],
        ];
        Assert.Equal(first.Rows.Select(row => row.Value), commands.SelectMany(Again));
        Assert.Equal(first.Rows.Select(row => row.Value), Again((string)first.Json["command"]!));
    }

    [Fact]
    public void The_peers_mean_of_a_covariate_can_be_the_exposure()
    {
        Table table = Confounded(13);
        double[] x = table.Values("x");
        table = table.With("peers", unit =>
            Math.Round((x.Skip(unit / Size * Size).Take(Size).Sum() - x[unit]) / (Size - 1), 2)
        );

        JsonRow peers = Run(table, "--covariates x --exposure-column peers --learners glm").Rows[1];

        peers.AssertCovers(2);
        Assert.InRange(peers.StdError, 0, 0.15);
    }

    [Fact]
    public void A_kind_of_unit_that_is_never_treated_leaves_the_slopes_standing()
    {
        Table table = Confounded(9);
        double[] a = table.Values("a");

        JsonRun run = Run(
            table.With("barred", unit => unit % 5 == 0 ? 1 : 0).With("a", unit => unit % 5 == 0 ? 0 : a[unit]),
            "--covariates barred --estimator regression"
        );

        Assert.True(run.Rows[0].Supported);
        Assert.Contains("effect-where-compared", run.Notices);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Missing_clusters_mark_the_spillovers_and_where_they_follow_treatment_every_row(bool follows)
    {
        Table table = Confounded(10);
        double[] a = table.Values("a");

        JsonRun run = Run(
            table.With("village", unit => unit % 7 == 0 && (a[unit] == 1 || !follows) ? double.NaN : unit / Size),
            "--estimator regression"
        );

        Assert.Equal(follows ? ["loss-follows-treatment"] : [], run.Rows[0].Doubts);
        Every.Of(run.Rows.Skip(1), row =>
            Assert.Equal(
                follows ? ["neighbours-dropped", "loss-follows-treatment"] : ["neighbours-dropped"],
                row.Doubts
            )
        );
    }

    [Fact]
    public void A_lotterys_slope_with_one_degree_of_freedom_is_marked()
    {
        var random = new Random(11);
        Table table = Villages()
            .With("site", unit => unit / 300)
            .With("a", unit => unit / 300 % 2)
            .With("y", _ => random.NextDouble());

        JsonRow own = Run(table, "--assignment fixed --assigned-by site --exposure none --redraws 200").Rows[0];

        Assert.InRange(own.Number("degrees_of_freedom"), 1, 1.5);
        own.AssertMarked("thin-slope");
    }

    [Fact]
    public void An_effect_is_marked_where_one_of_its_means_is_out_of_range()
    {
        var random = new Random(12);
        int[] a = Draw(_ => random.NextDouble() < 0.15 ? 1 : 0);
        double Share(int unit) => (a.AsSpan(unit / Size * Size, Size).Count(1) - a[unit]) / (Size - 1.0);
        Table table = Villages().With("a", unit => a[unit]).With("y", unit => Share(unit) + 0.05 * random.NextDouble());

        JsonRun run = Run(table, "--policy typeb:0.4,0.95 --shape linear --learners glm --repeats 1");

        Assert.True((bool)run.Row("mean", 0.95).Json["out_of_range"]!);
        Assert.False((bool)run.Row("overall", 0.95).Json["out_of_range"]!);
        run.Row("overall", 0.95).AssertMarked("out-of-range");
    }

    private static T[] Draw<T>(Func<int, T> value) => Arrays.Of(Units, value);

    private static Table Villages() => new(Column.OfNumbers("village", Draw(unit => (double)(unit / Size))));

    /// <summary>There is no spillover, but the neighbours' x bears on their treatment and on a unit's outcome.</summary>
    private static Table Confounded(int seed)
    {
        var random = new Random(seed);
        double[] x = Draw(_ => Normal.Sample(random, 0, 1));
        int[] a = Draw(unit => random.NextDouble() < SpecialFunctions.Logistic(0.7 * (x[unit] + Others(unit))) ? 1 : 0);
        double Others(int unit) => (x.Skip(unit / Size * Size).Take(Size).Sum() - x[unit]) / (Size - 1);
        return Villages()
            .With("x", unit => x[unit])
            .With("a", unit => a[unit])
            .With("y", unit => 0.5 * a[unit] + x[unit] + 2 * Others(unit) + Normal.Sample(random, 0, 1));
    }

    private JsonRun Run(Table table, string options) =>
        JsonRun.Of($"{Line} {options}", Write("data.csv", table.AsCsv()));
}
