using System.Text.RegularExpressions;
using Spillover.Files;

namespace Spillover.Tests;

/// <summary>Neighbours and places as people keep them.</summary>
public class PlacesTests : WithFolder
{
    private const string Panel = "estimate {0} --period year --treatment d --outcome y --connected";

    [Theory]
    [InlineData("planar-zero.csv", "--id id --coordinates east,north --planar --radius 300", 1.047, "no-coordinates")]
    [InlineData("links-keep-zeros.csv", "--id fips --links {1}", 0.787, "ids-respelled")]
    public void Unknown_places_and_lost_zeros_are_understood(string file, string options, double right, string notice)
    {
        JsonRun run = JsonRun.Of(
            $"{Panel} --cluster-features none {options}",
            Place(file),
            Place("links-keep-zeros.links.csv")
        );

        Assert.Equal(right, run.Rows.First(row => row.Estimand == "spillover_on_exposed").Value, 0.0005);
        Assert.Contains(notice, run.Notices);
    }

    [Theory]
    [InlineData("gal", "")]
    [InlineData("gwt", "")]
    [InlineData("gwt", "--link-distance distance --radius 1040")]
    public void GeoDas_files_are_edge_lists(string extension, string options)
    {
        IEnumerable<string> lines = File.ReadLines(Place("geoda-weights.gwt"))
            .Skip(1)
            .Select(line => string.Join(',', line.Split(' ', StringSplitOptions.RemoveEmptyEntries)));
        string Estimates(string links) =>
            Shell
                .Run($"{Panel} --id id --links {{1}} {options} --format csv", Place("geoda-weights.csv"), links)
                .Succeeded()
                .Output;

        Assert.Equal(
            Estimates(Write("links.csv", string.Join('\n', lines.Prepend("id,other,distance")))),
            Estimates(Place($"geoda-weights.{extension}"))
        );
    }

    [Theory]
    [InlineData("wkt-points.csv")]
    [InlineData("wkt-points-sf.csv")]
    public void Points_as_text_are_two_columns(string file)
    {
        string columns = Regex
            .Replace(File.ReadAllText(Place("wkt-points.csv")), @"POINT \((\S+) (\S+)\)", "$1,$2")
            .Replace("geometry", "lon,lat");
        JsonRow[] Rows(string path, string names) =>
            JsonRun
                .Of(
                    $"estimate {{0}} --cluster village --treatment a --outcome y --coordinates {names} --radius 200 --estimator regression",
                    path
                )
                .Rows;

        Every.Of(Rows(Write("plain.csv", columns), "lat,lon").Zip(Rows(Place(file), "geometry")), rows =>
            Assert.Equal(rows.First.Value, rows.Second.Value, 1e-10)
        );
    }

    [Fact]
    public void Projected_places_and_a_delta_table_are_refused_with_their_cure()
    {
        Shell
            .Run($"{Panel} --id id --coordinates east,north --radius 300", Place("planar-zero.csv"))
            .Refused("--planar");
        Write("table/_delta_log/0.json", "{}");
        Shell.Run("describe {0}", In("table")).Refused("Delta");
    }

    [Fact]
    public void A_parquet_category_keeps_its_order_and_its_level_NA()
    {
        Column country = DataFile.Read(Place("categories.parquet"))["country"];

        Assert.Equal(["ZM", "NA", "AO"], country.Factor!.Levels!);
        Assert.Equal(["AO", "NA", null, "ZM"], Enumerable.Range(0, 4).Select(country.Text));
    }

    private static string Place(string file) => Places.Field($"places/{file}");
}
