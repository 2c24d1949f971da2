using System.Text.Json.Nodes;

namespace Spillover.Files.Format.Migrations;

/// <summary>Up to format 5, the defaults adjusted for less. This names what such a run had, so that its command gives it again.</summary>
internal static class DefaultsMigration
{
    public static void OfSettings(JsonNode settings, JsonNode? network)
    {
        bool Has(string key) => settings[key] is not (null or JsonArray { Count: 0 });
        string[] named = [.. settings.Items("cluster_features").Select(name => (string)name!)];
        bool hasCovariates = Has("propensity_covariates") || Has("outcome_covariates");

        // Those formats saved a feature even where no model used it.
        bool isOfLoneUnits = !Has("cluster") && (bool?)network?["is_connected"] == true;
        bool hasNeighbours = !Has("period") || network is not null || (Has("id") && !Has("radius"));
        bool usedSize = named.Contains("size") && hasNeighbours && (hasCovariates || !Has("period"));
        bool usedMeans = named.Contains("means") && hasNeighbours && hasCovariates && !isOfLoneUnits;

        settings["cluster_features"] = new JsonArray([
            .. new[] { usedSize ? "size" : null, usedMeans ? "means" : null, usedSize || usedMeans ? "always" : null }
                .OfType<string>()
                .Select(name => (JsonNode)name),
        ]);
        settings["adjust"] = Has("exposure") ? "plain" : null;
    }

    /// <summary>Such a run tested whether the neighbours' number confounds, and its rows keep the mark that they had.</summary>
    public static void OfRun(JsonNode run)
    {
        JsonNode header = run["header"]!;
        OfSettings(header["settings"]!, header["network"]);
        JsonNode[] sizes =
        [
            .. run.Items("repeats")
                .SelectMany(repeat => repeat.Items("probes"))
                .Where(probe => (string?)probe["probe"] is WholeCluster.SizeName or LinkedUnits.SizeName),
        ];
        foreach (JsonNode size in sizes)
        {
            size.Parent!.AsArray().Remove(size);
            if (Confounded(size))
            {
                (header["warnings"] ??= new JsonArray())
                    .AsArray()
                    .Add(
                        (JsonNode)
                            Migration.Of(
                                ("code", RunChecks.SizeLeftOut.Code),
                                (
                                    "message",
                                    $"The {size["probe"]} may confound, and this run's models did not see it. Run it again without --cluster-features."
                                )
                            )
                    );
            }
        }
    }

    private static bool Confounded(JsonNode size)
    {
        double treatment = Math.Abs((double?)size["treatment_z"] ?? 0);
        double outcome = Math.Abs((double?)size["outcome_z"] ?? 0);
        bool isTelling = treatment > 6 || (treatment > 3 && outcome > 2);
        return (treatment > 3 && outcome > 3) || (isTelling && (string?)size["probe"] == WholeCluster.SizeName);
    }
}
