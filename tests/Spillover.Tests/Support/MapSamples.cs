using Spillover.Simulation;

namespace Spillover.Tests.Support;

/// <summary>The manual's map, and a quick analysis of it.</summary>
internal static class MapSamples
{
    public static readonly string MapDesign = Path.Combine(Places.Root, "examples", "map.toml");
    public static readonly Table Map = Simulator.Draw(Samples.Design(MapDesign), 1500, 1);
    public static readonly AnalysisOptions OnMap = Samples.Options("typeb:0.3,0.5") with
    {
        Cluster = [],
        Treatment = "sprayed",
        Outcome = "cases",
        Covariates = ["wet"],
        Coordinates = ["east", "north"],
        Planar = true,
        Radius = 1000,
        Connected = true,
    };
}
