using Spillover.Reports.Figures;

namespace Spillover.Reports.Networks;

/// <summary>The number of neighbours of each unit.</summary>
internal static class NetworkFigures
{
    private const int MostBars = 40;

    public static Figure Of(NetworkSummary network)
    {
        int width = network.Neighbours.Count / MostBars + 1;
        var bars = network
            .Neighbours.Chunk(width)
            .Select((bin, place) => (place * width - 0.5, (place + 1) * width - 0.5, (double)bin.Sum()));
        return new Figure(
            "neighbours",
            "The number of neighbours of each unit.",
            [new Panel("Neighbours", "neighbours", "units") { Counts = true }.Bars(bars, Style.Series(0))]
        );
    }
}
