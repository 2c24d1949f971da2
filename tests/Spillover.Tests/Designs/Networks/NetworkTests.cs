using System.Security.Cryptography;
using Spillover.Files;
using Spillover.Simulation;

namespace Spillover.Tests.Designs.Networks;

public class NetworkTests : WithFolder
{
    private static readonly Table Units = Simulator
        .Draw(Samples.Design("paper-correlated", "1..7"), 150, 1)
        .With("id", row => row + 1);
    private static readonly AnalysisOptions Plain = Samples.Options("typeb:0.3,0.6", "cips:2", "cms:0.5");
    private static readonly (int, int)[] Everyone = [.. Pairs((_, _) => true)];

    [Fact]
    public void The_reference_clusters_and_analyses_match()
    {
        ReferenceCases.AssertClusters("link-cases.json", 1e-9);
        ReferenceCases.AssertAnalysis("links-any", "--id id --links {1}", Places.Reference("reach-links.csv"));
        ReferenceCases.AssertAnalysis(
            "links-linear",
            "--id id --links {1} --shape linear",
            Places.Reference("reach-links.csv")
        );
    }

    [Theory]
    [InlineData(Shape.Any, Dependence.None)]
    [InlineData(Shape.Any, Dependence.Intercept)]
    [InlineData(Shape.Share, Dependence.Intercept)]
    [InlineData(Shape.Cubic, Dependence.Intercept)]
    public void Linking_everyone_gives_the_plain_result(Shape shape, Dependence dependence)
    {
        Table table = Units
            .With("w", row => 1 + row % 3)
            .With("Y", row => row % 11 == 0 ? double.NaN : Units["Y"].Number(row));
        AnalysisOptions options = Plain with
        {
            Shape = shape,
            Dependence = dependence,
            Weights = "w",
            By = "X2",
            ClusterFeatures = ClusterFeatures.Size | ClusterFeatures.Means,
        };

        Samples.AssertSame(
            Analysis.Run(table, options).Estimates,
            Analysis.Run(table, Linked(options, Everyone)).Estimates,
            1e-10
        );
    }

    [Fact]
    public void A_radius_gives_the_links_that_it_implies_across_the_date_line()
    {
        var random = new RandomStream(1);
        Table table = Units
            .With("lat", row => Units["cluster"].Number(row) / 2 - 30 + 0.002 * random.NextUniform())
            .With("lon", _ => Math.IEEERemainder(179.999 + 0.002 * random.NextUniform(), 360));
        double Metres(int a, int b)
        {
            double Radians(string column, int row) => double.DegreesToRadians(table[column].Number(row));
            double Haversine(string column) => Math.Pow(Math.Sin((Radians(column, a) - Radians(column, b)) / 2), 2);
            return 2
                * 6_371_008.8
                * Math.Asin(
                    Math.Sqrt(
                        Haversine("lat") + Math.Cos(Radians("lat", a)) * Math.Cos(Radians("lat", b)) * Haversine("lon")
                    )
                );
        }

        (int, int)[] near = [.. Pairs((a, b) => Metres(a, b) <= 120)];
        var result = Analysis.Run(table, Plain with { Coordinates = ["lat", "lon"], Radius = 120 });

        Assert.InRange(near.Length, 0.3 * Everyone.Length, 0.8 * Everyone.Length);
        Samples.AssertSame(Analysis.Run(table, Linked(Plain, near)).Estimates, result.Estimates, 1e-10);
    }

    [Fact]
    public void Components_are_the_clusters_whatever_the_order_of_rows()
    {
        AnalysisOptions options = Linked(Plain with { Cluster = [], Undirected = true }, Pairs((a, b) => b == a + 1));
        var reversed = new Table(
            Units.Columns.Select(column => Column.OfNumbers(column.Name, Units.Values(column.Name).Reverse()))
        );

        var result = Analysis.Run(Units, options);

        Assert.Equal(150, result.Run.Sizes.Length);
        Assert.Equal(result.Estimates, Analysis.Run(reversed, options).Estimates);
        Assert.Contains(
            "connected",
            Analysis.Run(Units, Linked(options, Enumerable.Range(1, 400).Select(id => (id, id + 1)))).Notices.Codes()
        );
    }

    [Fact]
    public void Ids_match_however_they_are_spelled_and_may_restart_in_each_cluster()
    {
        int Member(int id) => id - Array.IndexOf(Units.Values("cluster"), Units["cluster"].Number(id - 1));
        var links = new Table(
            Column.OfText("unit", Everyone.Select(link => $"{Member(link.Item1)}.0")),
            Column.OfText("friend", Everyone.Select(link => $" {Member(link.Item2)} ")),
            Column.OfNumbers("Cluster", Everyone.Select(link => Units["cluster"].Number(link.Item1 - 1)))
        );

        Samples.AssertSame(
            Analysis.Run(Units, Plain).Estimates,
            Analysis.Run(Units.With("id", row => Member(row + 1)), Plain with { Id = "id", Links = links }).Estimates,
            1e-10
        );
    }

    [Fact]
    public void Every_dropped_link_is_counted_and_a_saved_run_keeps_the_account()
    {
        int gone = Everyone[^1].Item1;
        string links = Write(
            "links.csv",
            LinksOf([.. Everyone, Everyone[0], (5, 5), (5, 9999), (5, 300)]).AsCsv() + "5,\n"
        );

        Shell
            .Run(
                $"estimate {{0}} --cluster cluster --treatment A --outcome Y --learners glm --policy cips:2 "
                    + $"--id id --links {{1}} --where 'id != {gone}' --out {{2}}",
                Write("units.csv", Units.AsCsv()),
                links,
                In("run")
            )
            .Succeeded();

        NetworkSummary network = SavedRun.Load(In("run")).Network!;
        int lost = Everyone.Count(link => link.Item1 == gone || link.Item2 == gone);
        Assert.Equal([1, 1, 1, lost, 1, 1], network.Dropped.Select(dropped => dropped.Links));
        Assert.Equal(Everyone.Length - lost, network.Links);
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(links))), network.LinksSha256);
        Assert.True(File.Exists(In("run/figures/neighbours.svg")));
    }

    [Theory]
    [InlineData("--id id --links {1} --policy tpb:0.5", "whole clusters")]
    [InlineData("--id id --links {1} --estimator ipw", "needs the efficient estimator")]
    [InlineData("--id id --links {1} --subsample 10", "--subsample has no effect")]
    [InlineData("--id id --links {1} --arm X2", "With --arm")]
    [InlineData("--id X2 --links {1}", "is in both data row")]
    [InlineData("--id X1 --links {1}", "match no unit")]
    [InlineData("--links {1}", "Add --id")]
    [InlineData("--undirected", "without --links")]
    [InlineData("--coordinates X1,C", "Add --radius")]
    [InlineData("--coordinates id,C --radius 10", "must be from -90 to 90")]
    [InlineData("--coordinates X1,C --radius 0.001", "No unit has a neighbour")]
    public void What_has_no_meaning_is_refused(string arguments, string phrase) =>
        Shell
            .Run(
                "estimate {0} --cluster cluster --treatment A --outcome Y --policy cips:2 " + arguments,
                Write("units.csv", Units.AsCsv()),
                Write("links.csv", LinksOf(Everyone).AsCsv())
            )
            .Refused(phrase);

    [Fact]
    public void A_designs_true_spillover_is_the_slope_times_the_share_with_any_neighbours()
    {
        string design = Write(
            "design.toml",
            """
            sizes = 30
            [network]
            neighbours = 2
            [treatment]
            probability = 0.5
            [outcome]
            mean = "A + 0.01*share"
            sd = 0.001
            """
        );

        Row row = Shell
            .Run(
                "study --design {0} --clusters 100 --replicates 2 --learners glm "
                    + "--repeats 1 --policy typeb:0.3,0.7 --format csv",
                design
            )
            .Rows.Last(row => row["estimand"] == "spillover_treated");

        Assert.Equal(0.004 * (1 - Math.Exp(-2)), row.Number("truth"), 3e-5);
        Assert.Equal(0, row.Number("bias"), 3 * row.Number("mean_std_error"));
    }

    private static IEnumerable<(int, int)> Pairs(Func<int, int, bool> linked) =>
        from cluster in Enumerable.Range(0, Units.RowCount).GroupBy(Units["cluster"].Number)
        from a in cluster
        from b in cluster
        where a != b && linked(a, b)
        select (a + 1, b + 1);

    private static Table LinksOf(IEnumerable<(int, int)> links) =>
        new(
            Column.OfNumbers("id", links.Select(link => (double)link.Item1)),
            Column.OfNumbers("friend", links.Select(link => (double)link.Item2))
        );

    private static AnalysisOptions Linked(AnalysisOptions options, IEnumerable<(int, int)> links) =>
        options with
        {
            Id = "id",
            Links = LinksOf(links),
        };
}
