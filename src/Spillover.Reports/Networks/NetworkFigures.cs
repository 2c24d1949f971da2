using System.Numerics;
using OxyPlot;
using Spillover.Reports.Figures;

namespace Spillover.Reports.Networks;

/// <summary>The number of neighbours of each unit, and some clusters' links.</summary>
internal static class NetworkFigures
{
    private const int MostBars = 40;
    private const int LayoutSteps = 150;

    public static IEnumerable<Figure> Of(NetworkSummary network)
    {
        int width = network.Neighbours.Count / MostBars + 1;
        var bars = network
            .Neighbours.Chunk(width)
            .Select((bin, place) => (place * width - 0.5, (place + 1) * width - 0.5, (double)bin.Sum()));
        yield return new Figure(
            "neighbours",
            "The number of neighbours of each unit.",
            [new Panel("Neighbours", "neighbours", "units") { Counts = true }.Bars(bars, Style.Series(0))]
        );
        if (network.Sketches.Count > 0)
        {
            yield return new Figure(
                "networks",
                "Some clusters' networks. Linked units are drawn near each other, and directions are not shown.",
                [.. network.Sketches.Select(Draw)],
                [("treated", Mark(1)), ("untreated", Mark(0))]
            );
        }
    }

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
