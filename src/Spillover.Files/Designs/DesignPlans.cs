using Spillover.Simulation;
using Spillover.Simulation.Networks;
using Spillover.Simulation.Observational;
using Spillover.Simulation.Panels;
using Spillover.Simulation.Trials;

namespace Spillover.Files.Designs;

/// <summary>Reads the tables of a design that say how the study is run, and hold no expressions.</summary>
internal static class DesignPlans
{
    public static LotteryPlan ReadLottery(TomlSection section)
    {
        section.Allow("assignment");
        return new LotteryPlan(
            section.Text("assignment") switch
            {
                null or "fixed" => Assignment.Fixed,
                "bernoulli" => Assignment.Bernoulli,
                _ => throw section.Error("assignment", "assignment must be \"fixed\" or \"bernoulli\"."),
            }
        );
    }

    /// <summary>A file's path is taken from the design's own folder.</summary>
    public static INeighbourPlan ReadNetwork(TomlSection section, string folder)
    {
        if (section.Text("links") is { } links)
        {
            section.Allow("links", "undirected");
            return section.At("links", () =>
                new GivenNetwork(
                    DataFile.ReadLinks(Path.Combine(folder, links)),
                    Setting.Blank with
                    {
                        Undirected = section.Flag("undirected"),
                    }
                )
            );
        }

        if (section.Text("places") is { } places)
        {
            section.Allow("places", "coordinates", "radius", "planar");
            AnalysisOptions map =
                section.Text("coordinates")?.Split(',') is [_, _] coordinates
                && section.Number("radius") is > 0 and { } reach
                    ? Setting.Blank with
                    {
                        Coordinates = coordinates,
                        Radius = reach,
                        Planar = section.Flag("planar"),
                    }
                    : throw section.Error(
                        "places",
                        "places needs coordinates, such as \"lat,lon\", and a positive radius."
                    );
            return section.At("places", () => new GivenNetwork(DataFile.Read(Path.Combine(folder, places)), map));
        }
        section.Allow("neighbours", "form", "radius");
        double mean = section.Number("neighbours") is > 0 and <= 500 and { } given
            ? given
            : throw section.Error("neighbours", "neighbours must be a mean above 0, and at most 500.");
        return (section.Text("form"), section.Number("radius")) switch
        {
            (null or "clusters", null) => new RandomNetwork(mean, isConnected: false),
            ("connected", null) => new RandomNetwork(mean, isConnected: true),
            ("map", > 0 and < 1e9 and { } radius) => new RandomMap(mean, radius),
            _ => throw section.Error(
                "form",
                "form must be \"clusters\", \"connected\" or \"map\"; and a map, and no other, needs a positive radius."
            ),
        };
    }

    public static StaggeredPlan ReadPanel(TomlSection section)
    {
        section.Allow("periods", "starts", "trend");
        int periods =
            section.Number("periods") is >= 2 and <= 50 and { } count && double.IsInteger(count)
                ? (int)count
                : throw section.Error("periods", "periods must be a whole number from 2 to 50.");
        double[] starts = section.Numbers("starts") ?? [];
        return
            starts is [_, ..]
            && Array.TrueForAll(starts, start => start is >= 2 and <= 100 && double.IsInteger(start))
            && starts.Min() <= periods
            ? new StaggeredPlan(periods, Array.ConvertAll(starts, start => (int)start), section.Number("trend") ?? 0)
            : throw section.Error(
                "starts",
                "starts must be periods from 2 on, such as [2, 3, 4]. One after the last period stands for never."
            );
    }

    public static TrialPlan ReadTrial(TomlSection section)
    {
        section.Allow("saturations", "allocation", "assignment");
        double[] saturations = section.Numbers("saturations") ?? [];
        double[] allocation = section.Numbers("allocation") ?? Array.ConvertAll(saturations, _ => 1.0);
        if (
            saturations is not [>= 0, ..]
            || saturations[^1] > 1
            || !saturations.SequenceEqual(saturations.Distinct().Order())
        )
        {
            throw section.Error(
                "saturations",
                "saturations must be increasing shares from 0 to 1, such as [0, 0.3, 0.7]."
            );
        }

        if (allocation.Length != saturations.Length || !Array.TrueForAll(allocation, share => share is > 0 and < 1e9))
            throw section.Error("allocation", "allocation needs one positive number for each saturation.");

        return new TrialPlan(
            saturations,
            allocation,
            section.Text("assignment") switch
            {
                null or "fixed" => true,
                "bernoulli" => false,
                _ => throw section.Error("assignment", "assignment must be \"fixed\" or \"bernoulli\"."),
            }
        );
    }

    public static SamplingPlan ReadSurvey(TomlSection? section, List<Covariate> covariates)
    {
        section?.Allow("weights", "strata", "by", "eligible", "population");
        return new SamplingPlan(Named("weights"), Named("strata"), Named("by"))
        {
            Eligible = Named("eligible"),
            Population = Named("population"),
        };

        string? Named(string key) =>
            section?.Text(key) is not { } name ? null
            : covariates.Exists(covariate =>
                covariate.Name == name && !covariate.Hidden && (covariate.IsClusterLevel || key != "strata")
            )
                ? name
            : throw section.Error(
                key,
                $"{key} must name a covariate that is not hidden{(key == "strata" ? ", of the cluster level" : "")}."
            );
    }
}
