using MathNet.Numerics.Distributions;
using Spillover.Files;
using Spillover.Reports;
using Spillover.Simulation;
using static Spillover.Tests.Support.MapSamples;

namespace Spillover.Tests.Designs.Networks;

/// <summary>One network or one map, and rings.</summary>
public class ConnectedTests : WithFolder
{
    [Theory]
    [InlineData(null)]
    [InlineData(2500.0)]
    public void The_variance_is_the_dense_double_sum(double? range)
    {
        Table table = Simulator.Draw(Samples.Design(MapDesign), 300, 2);
        AnalysisOptions options = OnMap with { DependenceRange = range };
        AnalysisResult result = Analysis.Run(table, options);
        int[] rows = Samples.Prepared(table, options).Units.Data.SourceRows;
        double Distance(int a, int b) =>
            double.Hypot(
                table["east"].Number(a) - table["east"].Number(b),
                table["north"].Number(a) - table["north"].Number(b)
            );
        HashSet<int>[] near = Array.ConvertAll(rows, row =>
            rows.Where(other => Distance(row, other) <= 1000).ToHashSet()
        );
        double Sum(double[] values) =>
            (
                from j in Enumerable.Range(0, 300)
                from k in Enumerable.Range(0, 300)
                where near[j].Overlaps(near[k]) || Distance(rows[j], rows[k]) <= range
                select values[j] * values[k]
            ).Sum();
        double[] values = result.Run.Repeats[0].Scores.All[1].Sums.ToArray();
        double[] deviations = Array.ConvertAll(values, value => (value - values.Average()) / 300);
        double[] squares = Array.ConvertAll(deviations, value => value * value);
        double error = Math.Sqrt(Math.Max(Sum(deviations), squares.Sum() / 2));
        double freedom = Math.Pow(squares.Sum(), 2) / Sum(squares);
        double shared = Sum(Array.ConvertAll(values, _ => 1.0 / 300));

        Estimate row = result.Find("typeb", 0.3, Estimand.MeanTreated);

        Assert.Equal(error, row.StdError, 1e-12);
        Assert.Equal(
            row.Value + StudentT.InvCDF(0, 1, freedom, 0.975) * error / Math.Sqrt(1 - shared),
            row.ConfHigh,
            1e-6
        );
    }

    [Theory]
    [InlineData(4)]
    [InlineData(9)]
    public void Disjoint_complete_clusters_give_the_clustered_result(int size)
    {
        Table units = Samples.Paper(120, $"{size}").With("id", row => row);
        int[] pairs = [.. Enumerable.Range(0, size * units.RowCount).Where(pair => pair / size % size != pair % size)];
        var links = new Table(
            Column.OfNumbers("unit", pairs.Select(pair => (double)(pair / size))),
            Column.OfNumbers("friend", pairs.Select(pair => (double)(pair / size / size * size + pair % size)))
        );
        AnalysisOptions plain = Samples.Options("cips:0.5,2") with
        {
            FoldColumn = "fold",
            Dependence = Dependence.None,
        };
        units = units.With("fold", row => row / size % 2);

        Every.Of([plain.Cluster, []], cluster =>
            Samples.AssertSame(
                Analysis.Run(units, plain).Estimates,
                Analysis
                    .Run(units, plain with { Cluster = cluster, Id = "id", Links = links, Connected = true })
                    .Estimates,
                1e-7
            )
        );
    }

    [Fact]
    public void The_root_of_a_covariance_clips_its_negative_eigenvalues()
    {
        double[][] root = SymmetricRoot.Of([
            [1, 2],
            [2, 1],
        ]);

        Every.Of(root.SelectMany(row => root.Select(other => Kernels.Dot(row, other))), product =>
            Assert.Equal(1.5, product, 1e-12)
        );
    }

    [Fact]
    public void Rings_leave_the_usual_rows_alone_and_survive_saving()
    {
        AnalysisOptions options = OnMap with
        {
            Policies = [PolicyGrid.Parse("neighbours:0,1")],
            Map = true,
            Benchmark = ["wet"],
            Ratios = true,
        };
        AnalysisResult ringed = Analysis.Run(Map, options with { Rings = [600] });
        var report = Report.Render(ringed);
        SavedRun.Save(ringed, Folder, report);

        Assert.Equal(Analysis.Run(Map, options).Estimates, ringed.Estimates.Where(row => row.Ring is null));
        Assert.Equal([null, 600, 1000], ringed.Estimates.Select(row => row.Ring).Distinct());
        Agreement.Rows(
            ringed.Contrast("neighbours", 0, "neighbours", 1),
            SavedRun.Load(Folder).Contrast("neighbours", 0, "neighbours", 1),
            isConnected: true
        );
        Assert.Superset(
            new HashSet<string> { "figures/rings.svg", "figures/ranges.svg", "figures/map.svg" },
            report.Keys.ToHashSet()
        );
        Assert.DoesNotContain("figures/map.svg", Report.Render(Analysis.Run(Map, OnMap)).Keys);
    }

    [Fact]
    public void Outcomes_that_are_alike_far_beyond_the_radius_mark_the_means()
    {
        Table waved = Map.With("cases", row =>
            Map["cases"].Number(row)
            + 3 * Math.Sin(Map["east"].Number(row) / 3000) * Math.Sin(Map["north"].Number(row) / 3000)
        );

        Assert.Contains("dependence-range", Analysis.Run(waved, OnMap).Find("typeb", 0.3, Estimand.Mean).Doubts);
        Assert.Empty(Analysis.Run(Map, OnMap).Warnings);
    }

    [Theory]
    [InlineData(400, 200, "poor-support")]
    [InlineData(20_000, 20_000, "Leave out the links to any hub")]
    public void A_hub_is_marked_or_refused(int units, int naming, string expected)
    {
        string data = Write("units.csv", Samples.Paper(units, "1").With("id", row => row + 1).AsCsv());
        string links = Write(
            "links.csv",
            "unit,friend\n" + string.Concat(Enumerable.Range(2, naming - 1).Select(unit => $"{unit},1\n"))
        );

        Assert.Contains(
            expected,
            Shell
                .Run(
                    "estimate {0} --treatment A --outcome Y --id id --links {1} --directed --connected --policy typeb:0.5 --learners glm --repeats 1",
                    data,
                    links
                )
                .Error
        );
    }

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void A_hub_marks_the_rows_only_where_treatment_spreads_along_links(bool hasHub, bool spreads)
    {
        const int Units = 1500;
        var random = new RandomStream(1);
        double[] noise = [.. Enumerable.Range(0, Units).Select(_ => random.NextNormal())];
        Table units = new Table(Column.OfNumbers("id", Enumerable.Range(0, Units).Select(id => (double)id)))
            .With("a", id => noise[id] + (spreads ? noise[(id + 1) % Units] : 0) > 0 ? 1 : 0)
            .With("y", _ => random.NextNormal());
        IEnumerable<string> links = Enumerable
            .Range(0, Units)
            .Select(id => $"{id},{(id + 1) % Units}\n" + (hasHub && id % 30 == 5 ? $"{id},0\n" : ""));

        JsonRun run = JsonRun.Of(
            "estimate {0} --connected --treatment a --outcome y --id id --links {1} --directed --connected --policy typeb:0.5 --learners glm --repeats 1",
            Write("units.csv", units.AsCsv()),
            Write("links.csv", "unit,friend\n" + string.Concat(links))
        );

        Assert.Equal(hasHub && spreads ? ["influential-hubs"] : [], run.Row("direct", 0.5).Doubts);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Patches_of_treatment_mark_the_direct_effect_where_there_are_rings(bool isPatchy)
    {
        var random = new RandomStream(1);
        double[] noise = [.. Enumerable.Range(0, 1001).Select(_ => random.NextNormal())];
        Table road = new Table(Column.OfNumbers("east", Enumerable.Range(0, 1000).Select(place => (double)place)))
            .With("north", _ => 0)
            .With("a", place => noise[place] + (isPatchy ? noise[place + 1] : 0) > 0 ? 1 : 0)
            .With("y", _ => random.NextNormal());

        JsonRun run = JsonRun.Of(
            "estimate {0} --connected --coordinates east,north --planar --radius 1.5,2.5 --treatment a --outcome y "
                + "--policy typeb:0.45,0.55 --learners glm --repeats 1",
            Write("road.csv", road.AsCsv())
        );

        Assert.Equal(isPatchy, run.Row("direct", 0.55).Doubts.Contains("patchy-treatment"));
        Assert.DoesNotContain("patchy-treatment", run.Row("overall", 0.55).Doubts);
    }

    [LongTheory]
    [InlineData("radius = 1000", "typeb:0.3,0.5")]
    [InlineData("", "neighbours:0,1,2")]
    public void A_study_of_a_map_or_a_network_has_no_bias(string radius, string policy)
    {
        string design = File.ReadAllText(MapDesign)
            .Replace("radius = 1000", radius)
            .Replace("\"map\"", radius == "" ? "\"connected\"" : "\"map\"");

        List<Row> rows = Shell
            .Run(
                $"study --design {{0}} --clusters 1500{Bias.Replicates} --learners glm --repeats 1 --policy {policy} --format csv",
                Write("design.toml", design)
            )
            .Rows;

        Bias.AssertNone(rows, 1e-3);
    }

    [Fact]
    public void Weights_in_proportion_give_one_result_and_equal_ones_the_plain_one()
    {
        var (units, links) = Simulator.DrawWithLinks(
            Samples.Design(Path.Combine(Places.Root, "examples", "network.toml")),
            10,
            1
        );
        IReadOnlyList<Estimate> With(Func<int, double> weight, string? column = "w") =>
            Analysis
                .Run(
                    units,
                    Samples.Options("typeb:0.5") with
                    {
                        Treatment = "informed",
                        Outcome = "adopts",
                        Covariates = [],
                        Id = "id",
                        Links = links!.With("w", weight),
                        LinkWeights = column,
                        Shape = Shape.Share,
                    }
                )
                .Estimates;

        Samples.AssertSame(With(_ => 1, null), With(_ => 0.3), 0);
        Samples.AssertSame(With(row => 1 + row % 3), With(row => 0.25 + row % 3 / 4.0), 0);
        Assert.NotEqual(With(_ => 1)[0].Value, With(row => 1 + row % 3)[0].Value);
    }

    [OutsideDataFact]
    public void One_network_gives_its_authors_effect_of_a_treated_friend()
    {
        JsonRow overall = JsonRun
            .Of(
                "estimate {0} --treatment D --outcome Y --covariates X --id node --links {1} --connected --policy neighbours:0,1 --learners glm --cluster-features none",
                Places.Outside("one_network.csv"),
                Places.Outside("one_network_friends.csv")
            )
            .Row("overall", 1);

        Assert.Equal(0.71, overall.Value, 0.05);
        Assert.Equal(0.28, overall.StdError, 0.03);
    }
}
