using Spillover.Files;
using Spillover.Simulation;
using static Spillover.Tests.Support.MapSamples;

namespace Spillover.Tests.Designs.Networks;

/// <summary>Maps and networks with many groups, many units at one point, or too much dependence.</summary>
public class CrowdedTests : WithFolder
{
    private const string FieldMap = "estimate {0} --treatment a --outcome y --coordinates e,n --planar --covariates x1";

    [Theory]
    [InlineData(Shape.Any, "typeb:0.2,0.3", "cips:0.7,1.5")]
    [InlineData(Shape.Any, "neighbours:1,2")]
    [InlineData(Shape.Share, "typeb:0.2,0.3", "cips:0.7,1.5")]
    [InlineData(Shape.Quadratic, "cips:0.7,1.5")]
    public void Units_at_one_point_give_the_estimates_of_units_a_hair_apart(Shape shape, params string[] policies)
    {
        AnalysisOptions options = OnMap with
        {
            Coordinates = ["x", "y"],
            Policies = [.. policies.Select(PolicyGrid.Parse)],
            FoldColumn = "fold",
            Dependence = Dependence.None,
            Shape = shape,
        };
        int First(int row) => row < 60 ? row / 20 : row + 3;
        Estimate[] Apart(double gap) =>
            [
                .. Samples
                    .Unadvised(
                        Map.With("x", row => Map["east"].Number(First(row) % Map.RowCount) + gap * row)
                            .With("y", row => Map["north"].Number(First(row) % Map.RowCount))
                            .With("fold", row => First(row) % Map.RowCount % 2),
                        options
                    )
                    .Estimates,
            ];

        Every.Of(Apart(0).Zip(Apart(1e-9)), rows => Assert.Equal(rows.Second.Value, rows.First.Value, 1e-9));
    }

    [Fact]
    public void Fifty_groups_need_only_twice_the_values_and_read_back_whole()
    {
        Table table = Map.With("group", row => row % 50);
        AnalysisResult grouped = Samples.Unadvised(table, OnMap with { By = "group" });
        long Values(AnalysisResult result) => result.Run.Repeats[0].Scores.All.Sum(score => score.Sums.Kept.Length);
        SavedRun.Save(grouped, Folder);

        Assert.Equal(2 * Values(Samples.Unadvised(table, OnMap)), Values(grouped));
        Agreement.Rows(
            grouped.Estimates,
            Summariser.Summarise(SavedRun.Load(Folder).Run, new(1, default)).Estimates,
            isConnected: true
        );
    }

    [Theory]
    [InlineData("--connected --radius 178000 --policy typeb:0.5,0.7,0.9", "smaller --radius")]
    [InlineData("--radius 178000", "smaller --radius")]
    [InlineData("--radius 178 --dependence-range 178000 --estimator regression", "smaller --dependence-range")]
    public void A_range_that_spans_the_map_is_refused_by_name(string options, string cure) =>
        Shell.Run($"{FieldMap} {options}", Places.Field("marks/map.csv")).Refused("100% of all pairs", cure);

    [Fact]
    public void A_declared_experiment_is_not_refused_for_its_radius()
    {
        Table table = Simulator.Draw(Samples.Design(MapDesign), 100, 1);
        string data = Write("map.csv", table.AsCsv());
        const string Wide =
            "estimate {0} --treatment sprayed --outcome cases --coordinates east,north --planar --radius 9000 --estimator regression";

        Shell.Run(Wide, data).Refused("of all pairs", "--assignment");
        Assert.Contains(Shell.Run(Wide + " --assignment fixed --format csv", data).Rows, row =>
            row.Number("std_error") > 0
        );
    }

    [Fact]
    public void Dense_links_are_named_as_the_cause_of_poor_support_and_not_the_policy()
    {
        var warning = Assert.Single(OnRing(40).Warnings, own => own.Code == "poor-support");

        Assert.Contains("only 4.94 effective units of 400", warning.Message);
        Assert.DoesNotContain("cannot support", warning.Message);
        Assert.Null(warning.Retry);
    }

    [Fact]
    public void Even_weights_on_ten_effective_units_get_few_degrees_of_freedom_and_no_mark() =>
        Every.Of(OnRing(20).Estimates.Where(row => row.StdError > 0), row =>
        {
            Assert.DoesNotContain("poor-support", row.Doubts);
            Assert.InRange(row.DegreesOfFreedom!.Value, 2, 400.0 / 41 + 1);
        });

    [Fact]
    public void A_policy_with_vanishing_weights_has_one_effective_unit_where_all_depend_on_all()
    {
        // The units that are averaged all name each other, so they are one cluster.
        const int Units = 250;
        var random = new RandomStream(3);
        int[] pairs = [.. Enumerable.Range(0, 200 * 200).Where(pair => pair / 200 != pair % 200)];
        var links = new Table(
            Column.OfNumbers("unit", pairs.Select(pair => (double)(pair / 200))),
            Column.OfNumbers("friend", pairs.Select(pair => (double)(pair % 200)))
        );
        Table table = new Table(Column.OfNumbers("id", Enumerable.Range(0, Units).Select(unit => (double)unit)))
            .With("A", _ => random.NextBelow(2))
            .With("Y", _ => random.NextNormal())
            .With("weight", unit => unit < 200 ? 1 : 0);
        AnalysisOptions options = Samples.Options("typeb:0.5,0.9") with
        {
            Cluster = [],
            Covariates = [],
            Id = "id",
            Links = links,
            Weights = "weight",
        };

        var scores = Samples.Unadvised(table, options).Run.Repeats[0].Scores.Means.ToArray();

        Every.Of(scores, score => Assert.Equal(1, score.Weights.EffectiveClusters, 1e-9));
    }

    /// <summary>On a ring of 400 where each names the next few, a unit depends on twice as many and itself.</summary>
    private static AnalysisResult OnRing(int named)
    {
        const int Units = 400;
        var random = new RandomStream(4);
        int[] pairs = [.. Enumerable.Range(0, Units * named)];
        var links = new Table(
            Column.OfNumbers("unit", pairs.Select(pair => (double)(pair / named))),
            Column.OfNumbers("friend", pairs.Select(pair => (double)((pair / named + 1 + pair % named) % Units)))
        );
        Table table = new Table(Column.OfNumbers("id", Enumerable.Range(0, Units).Select(unit => (double)unit)))
            .With("A", _ => random.NextBelow(2))
            .With("Y", _ => random.NextNormal());
        AnalysisOptions options = Samples.Options("cips:1,1.1") with
        {
            Cluster = [],
            Covariates = [],
            Id = "id",
            Links = links,
            Directed = true,
            Connected = true,
        };
        return Analysis.Run(table, options);
    }
}
