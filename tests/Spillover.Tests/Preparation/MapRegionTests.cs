using MathNet.Numerics.Distributions;

namespace Spillover.Tests;

public class MapRegionTests : WithFolder
{
    private const int Side = 32;
    private const string Line = "estimate {0} --treatment a --outcome y --coordinates east,north --planar";

    [Fact]
    public void Halving_a_grid_gives_equal_squares_that_nest()
    {
        int[] regions = MapHalving.Of(
            Kernels.Sequence(Side * Side),
            unit => [unit % Side, unit / Side, 0],
            depth: 6,
            share: 0.5
        );

        Every.Of([(Shift: 0, Width: 4), (Shift: 2, Width: 8)], size =>
            Every.Of(regions.Index().GroupBy(unit => unit.Item >> size.Shift, unit => unit.Index), region =>
            {
                Assert.Equal(size.Width * size.Width, region.Count());
                Assert.Single(region.DistinctBy(unit => (unit % Side / size.Width, unit / Side / size.Width)));
            })
        );
    }

    [Fact]
    public void Errors_by_region_are_those_of_naming_the_regions_as_clusters_with_a_margin()
    {
        JsonRun run = JsonRun.Of($"{Line} --radius 0", Write("map.csv", Map(1, patch: 8).AsCsv()));

        int count = int.Parse(
            ((string)run.Json["data"]!["errors_by"]!).Split(' ')[0],
            System.Globalization.CultureInfo.InvariantCulture
        );
        double Named(double share)
        {
            int[] regions = MapHalving.Of(
                Kernels.Sequence(Side * Side),
                unit => [unit % Side, unit / Side, 0],
                int.Log2(count),
                share
            );
            string named = Write("named.csv", Map(1, patch: 8).With("region", unit => regions[unit]).AsCsv());
            return JsonRun
                .Of("estimate {0} --treatment a --outcome y --cluster region --exposure none --adjust plain", named)
                .Rows[0]
                .StdError;
        }
        Assert.InRange(count, 8, 16);
        Assert.Contains([0.5, 0.42, 0.58], share => Math.Abs(1.1 * Named(share) - run.Rows[0].StdError) < 1e-9);
    }

    [Theory]
    [InlineData("--radius 1 --estimator regression")]
    [InlineData("--radius 1 --policy typeb:0.4,0.5 --learners glm --repeats 1")]
    [InlineData("--radius 0")]
    public void The_treatment_alone_sets_the_regions_and_a_saved_run_keeps_them(string options)
    {
        JsonRun Run(Table table, string more = "") =>
            JsonRun.Of($"{Line} {options} {more}", Write("map.csv", table.AsCsv()), In("run"));
        static string? ErrorsBy(JsonRun run) => (string?)run.Json["data"]!["errors_by"];

        JsonRun patchy = Run(Map(2, patch: 4), "--out {1}");

        Assert.Contains("map-regions", patchy.Notices);
        Assert.Equal(ErrorsBy(patchy), ErrorsBy(Run(Map(2, patch: 4).With("y", unit => unit * 37 % 11))));
        Assert.Null(ErrorsBy(Run(Map(2, patch: 1))));
        Assert.Equal(
            patchy.Rows.Select(row => row.StdError),
            JsonRun.Of("show {0}", In("run")).Rows.Select(row => row.StdError)
        );
        Assert.Contains(ErrorsBy(patchy)!, File.ReadAllText(In("run/report.html")));
    }

    [Fact]
    public void Patches_that_do_nothing_are_seldom_significant()
    {
        string[] files = [.. Enumerable.Range(1, 40).Select(seed => Write($"{seed}.csv", Map(seed, patch: 5).AsCsv()))];
        int Significant(string line) => files.Count(file => JsonRun.Of(line, file).Rows[0].Number("p_value") < 0.05);

        Assert.InRange(Significant($"{Line} --radius 0"), 0, 5);
        Assert.InRange(Significant("estimate {0} --treatment a --outcome y --cluster id --exposure none"), 15, 40);
    }

    [Fact]
    public void One_patch_is_marked_even_where_borders_cut_it_in_four()
    {
        Table table = Map(3, patch: 1)
            .With("a", unit => double.Hypot(unit % Side - 15.5, unit / Side - 15.5) < 5 ? 1 : 0);

        Every.Of(
            JsonRun.Of($"{Line} --radius 1.5 --estimator regression", Write("map.csv", table.AsCsv())).Rows.Take(2),
            row => row.AssertMarked("few-treated")
        );
    }

    [Theory]
    [InlineData("keep")]
    [InlineData("drop")]
    public void Places_that_are_missing_for_the_treated_mark_the_rows(string missing)
    {
        Table table = Map(4, patch: 1);
        double[] a = table.Values("a");
        table = table.With("east", unit => a[unit] == 1 && unit % 3 == 0 ? double.NaN : unit % Side);

        JsonRun
            .Of($"{Line} --radius 1.5 --estimator regression --missing {missing}", Write("map.csv", table.AsCsv()))
            .Rows[1]
            .AssertMarked("loss-follows-treatment");
    }

    [Fact]
    public void With_no_places_a_column_that_the_patches_roughly_follow_is_found()
    {
        Table table = Map(5, patch: 7).With("district", unit => unit % Side / 8 + 4 * (unit / Side / 8));

        JsonRun run = JsonRun.Of(
            "estimate {0} --treatment a --outcome y --cluster id --exposure none",
            Write("map.csv", table.AsCsv())
        );

        run.Rows[0].AssertMarked("cluster-left-out");
        Assert.Contains("'district'", run.Message("cluster-left-out"));
    }

    [OutsideDataFact]
    public void The_Tennessee_Valley_is_marked_at_every_radius() =>
        Every.Of([0, 20, 40, 80, 160], kilometres =>
            JsonRun
                .Of(
                    "estimate {0} --treatment tva --define y=farm_jobs_2000-farm_jobs_1940 --outcome y --covariates farm_share_1930,jobs_1930 "
                        + $"--coordinates lat,lon --radius {1000 * kilometres} --estimator regression",
                    Places.Outside("us_counties.csv")
                )
                .Rows[0]
                .AssertMarked("few-treated")
        );

    /// <summary>A grid whose treatment does nothing and comes in squares of this width, and whose outcomes are alike over wider ones.</summary>
    private static Table Map(int seed, int patch)
    {
        var random = new Random(seed);
        double[] Squares(int width)
        {
            double[] draws = Normal.Samples(random, 0, 1).Take(Side * Side).ToArray();
            return Arrays.Of(Side * Side, unit => draws[unit % Side / width + Side * (unit / Side / width)]);
        }
        var (appeal, level, noise) = (Squares(patch), Squares(6), Squares(1));
        return new Table(Column.OfNumbers("id", Arrays.Of(Side * Side, unit => (double)unit)))
            .With("east", unit => unit % Side)
            .With("north", unit => unit / Side)
            .With("a", unit => appeal[unit] > 0 ? 1 : 0)
            .With("y", unit => level[unit] + noise[unit]);
    }
}
