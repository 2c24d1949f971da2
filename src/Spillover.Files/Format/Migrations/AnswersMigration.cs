using System.Text.Json.Nodes;

namespace Spillover.Files.Format.Migrations;

/// <summary>Up to format 6, the tool chose a meaning where it now asks. This gives such a run the answers, so that its command still runs.</summary>
internal static class AnswersMigration
{
    /// <summary>Of a result, or of a fitted run's header.</summary>
    public static void Of(JsonNode run)
    {
        JsonNode settings = run["settings"]!;
        settings["dose"] = (bool?)run["data"]!["is_dose"] == true;
        settings["directed"] = settings["links"] is not null && (bool?)settings["undirected"] != true;
    }
}
