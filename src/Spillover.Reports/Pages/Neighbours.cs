using System.Numerics;
using OxyPlot;
using Spillover.Reports.Figures;
using Spillover.Results;

namespace Spillover.Reports.Pages;

/// <summary>What the report says of a network.</summary>
internal static class Neighbours
{
    private const int MostBars = 40;
    private const int LayoutSteps = 150;

    public static IEnumerable<Section> Sections(AnalysisResult result)
    {
        if (result.Run.Header.Network is not { } network)
            yield break;

        int width = network.Neighbours.Length / MostBars + 1;
        var bars = network
            .Neighbours.Chunk(width)
            .Select((bin, place) => (place * width - 0.5, (place + 1) * width - 0.5, (double)bin.Sum()));
        List<Block> blocks =
        [
            Block.Paragraph($"{network} A unit with none has no spillover, and is in the averages all the same."),
            Block.Table(
                "The account of links",
                ["What", "Links"],
                [
                    ["Used", network.Links.Grouped()],
                    .. network.Dropped.Select(links => new[] { $"Dropped: {links.Reason}", links.Links.Grouped() }),
                ]
            ),
            Block.Of(
                new Figure(
                    "neighbours",
                    "The number of neighbours of each unit.",
                    [new Panel("Neighbours", "neighbours", "units") { Counts = true }.Bars(bars, Style.Series(0))]
                )
            ),
        ];
        if (network.Sketches.Length > 0)
        {
            blocks.Add(
                Block.Of(
                    new Figure(
                        "networks",
                        "Some clusters' networks. Linked units are drawn near each "
                            + "other, and directions are not shown.",
                        Array.ConvertAll(network.Sketches, Draw),
                        [("treated", Mark(1)), ("untreated", Mark(0))]
                    )
                )
            );
        }

        yield return new Section("The network", blocks);
    }

    /// <summary>Null if a unit's neighbours are its whole cluster.</summary>
    public static string? Definition(RunHeader header) =>
        header.Network is not { } network ? null
        : header.Settings.Number(NetworkSettings.Radius) is { } radius
            ? $"the units of its cluster within {radius.Exact()} metres"
        : "the units of its cluster that it is linked "
            + $"to{(network.LinksSha256 is { } hash ? $" (in the file whose SHA-256 is {hash})" : "")}";

    private static Style Mark(int treatment) => Style.Series(1 - treatment) with { Line = LineStyle.None };

    private static Panel Draw(Sketch sketch)
    {
        (int, int)[] edges =
        [
            .. sketch
                .Neighbours.SelectMany(
                    (members, unit) => members.Select(member => (Math.Min(unit, member), Math.Max(unit, member)))
                )
                .Distinct(),
        ];
        Vector2[] places = Arrange(sketch.Treatment.Length, edges);
        (double, double) At(int unit) => (places[unit].X, places[unit].Y);

        var panel = new Panel($"Cluster {sketch.Cluster}", "", "") { IsBare = true }.Segments(
            edges.Select(edge => (At(edge.Item1), At(edge.Item2)))
        );
        for (int own = 0; own <= 1; own++)
        {
            panel.Line(
                Enumerable.Range(0, places.Length).Where(unit => sketch.Treatment[unit] == own).Select(At),
                Mark(own)
            );
        }

        return panel;
    }

    /// <summary>
    /// Fruchterman and Reingold's forces from a spiral, with a pull to the centre that keeps lone units in view.
    /// </summary>
    private static Vector2[] Arrange(int count, (int, int)[] edges)
    {
        Vector2[] places =
        [
            .. Enumerable
                .Range(1, count)
                .Select(unit => MathF.Sqrt(unit) * new Vector2(MathF.Cos(2.4f * unit), MathF.Sin(2.4f * unit))),
        ];
        for (int step = LayoutSteps; step > 0; step--)
        {
            Vector2[] forces = Array.ConvertAll(places, own =>
                places.Aggregate(-0.5f * own, (force, other) =>
                    force + (own - other) / (Vector2.DistanceSquared(own, other) + 0.01f)
                )
            );
            foreach (var (first, second) in edges)
            {
                Vector2 pull =
                    0.2f * (places[second] - places[first]) * Vector2.Distance(places[first], places[second]);
                forces[first] += pull;
                forces[second] -= pull;
            }

            for (int unit = 0; unit < count; unit++)
            {
                places[unit] +=
                    forces[unit] * MathF.Min(1, (float)step / LayoutSteps / (forces[unit].Length() + 1e-6f));
            }
        }

        return places;
    }
}
