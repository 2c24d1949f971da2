using System.Text.Json.Nodes;

namespace Spillover.Files.Format.Migrations;

/// <summary>Rewrites the JSON of earlier formats as that of today, so that nothing beyond this folder knows of them.</summary>
internal static class Migration
{
    public static void OfResult(JsonObject result)
    {
        if (IsUntagged(result))
            OfUntaggedResult(result);
        if (HasEarlierDefaults(result))
            DefaultsMigration.OfSettings(result["settings"]!, result["network"]);
        AnswersMigration.Of(result);
        foreach (JsonNode outcome in result.Items("outcomes"))
            OfResult(outcome.AsObject());
    }

    /// <summary>Whether it is of formats 1 to 4.</summary>
    public static bool IsUntagged(JsonObject document) => (int)document["format_version"]! < 5;

    public static bool HasEarlierDefaults(JsonObject document) => (int)document["format_version"]! < 6;

    private static void OfUntaggedResult(JsonObject result)
    {
        OfSettings(result["settings"]!);
        foreach (JsonNode support in result["diagnostics"].Items("policies"))
            support["evidence"] ??= new JsonArray();
        JsonNode[] unjudged =
        [
            .. result.Items("estimates").Concat(result.Items("group_differences")).Where(row => row["doubts"] is null),
        ];
        foreach (JsonNode row in unjudged)
            row["doubts"] = new JsonArray((JsonNode)DoubtCodes.NotSaved);
        if (unjudged is not [])
            WarnOfEvidence(result);
    }

    /// <summary>A study's results, or the first line of its journal.</summary>
    public static void OfStudy(JsonObject study)
    {
        if (IsUntagged(study))
        {
            OfSettings(study["settings"]!["analysis"]!);
            OfLayout(study["settings"]!);
        }
        if (HasEarlierDefaults(study))
            DefaultsMigration.OfSettings(study["settings"]!["analysis"]!, null);
    }

    /// <summary>Intervals were normal in format 1, and symmetric in 2, when most warnings also stood for every row.</summary>
    public static ReplicateRecord OfReplicate(ReplicateRecord saved, double level)
    {
        double[] widths = saved.Widths
            ?? Array.ConvertAll(saved.StdErrors, error => Student.NormalQuantile(1 - level) * error);
        bool marksAll =
            saved.LowerWidths is null
            && saved
                .Warnings.Except(["poor-support", "small-group", "small-arm", "out-of-range", "extrapolation"])
                .Any();
        return saved with
        {
            Widths = widths,
            LowerWidths = saved.LowerWidths ?? widths,
            Extrapolated = saved.Extrapolated ?? [],
            Unsupported = marksAll ? Kernels.Sequence(widths.Length) : saved.Unsupported,
        };
    }

    /// <summary>Settings that no model used had values all the same.</summary>
    public static void OfSettings(JsonNode settings)
    {
        string? Text(string key) => (string?)settings[key];
        bool isLottery = Text("assignment") is not (null or "auto") || Text("draws") is not null;
        settings["average"] ??= "clusters";
        if (settings["folds"] is null)
            settings["repeats"] = null;
        if (Text("estimator") == "ipw")
            settings["outcome_covariates"] = null;
        if (isLottery || Text("estimator") == "regression" || (Text("propensity_column") ?? Text("arm")) is not null)
            settings["propensity_covariates"] = null;
    }

    /// <summary>One list of responses held a policy's rings and a panel's breakdowns alike. Format 1 had no layout.</summary>
    public static void OfLayout(JsonNode owner)
    {
        JsonNode old = owner["layout"] ?? new JsonObject();
        JsonNode Copy(string key) => old[key]?.DeepClone() ?? new JsonArray();
        bool Is(string key) => (bool?)old[key] == true;
        JsonArray Breakdowns(string key) =>
            new([
                .. old.Items(key)
                    .Select(own => Of(("ring", own["ring"]), ("since", own["since"]), ("effects", own["only"]))),
            ]);
        JsonObject Response(string name, JsonNode? horizon, params string[] divides) =>
            Of(
                ("name", name),
                ("horizon", horizon),
                ("divides", new JsonArray([.. divides.Select(estimand => (JsonNode)estimand)]))
            );

        List<JsonNode> estimators = old["slopes"] is { } slopes ? [Of(("kind", "slopes"), ("slopes", slopes))] : [];
        if (Is("means_are_apart"))
        {
            estimators.Add(
                Of(
                    ("kind", "panel"),
                    ("breakdowns", Breakdowns("responses")),
                    ("pooled", Breakdowns("pooled")),
                    ("ratios", Copy("ratios"))
                )
            );
        }
        else if (owner.Items("grids").Any())
        {
            JsonArray responses = new([
                .. old.Items("horizons").DefaultIfEmpty().Select(horizon => Response("outcome", horizon)),
            ]);
            if (Is("has_receipt"))
            {
                responses.Add(
                    (JsonNode)Response(
                        "receipt",
                        null,
                        Is("has_complier_total") ? ["complier_direct", "complier_total"] : ["complier_direct"]
                    )
                );
            }

            JsonArray rings = new([
                .. old.Items("responses")
                    .Select(own => (double?)own["ring"])
                    .OfType<double>()
                    .Distinct()
                    .Select(ring => (JsonNode)ring),
            ]);
            estimators.Add(
                Of(
                    ("kind", "policies"),
                    ("responses", responses),
                    ("ratios", Copy("ratios")),
                    ("rings", rings),
                    ("has_ineligible", Is("has_ineligible")),
                    ("vacant", Copy("vacant"))
                )
            );
        }
        owner["layout"] = Of(("groups", Copy("groups")), ("estimators", new JsonArray([.. estimators])));
    }

    /// <summary>Formats 1 and 2 kept only the clusters' weights.</summary>
    public static void WarnOfEvidence(JsonNode owner) =>
        (owner["warnings"] ??= new JsonArray())
            .AsArray()
            .Add(
                (JsonNode)Of(
                    ("code", DoubtCodes.NotSaved),
                    (
                        "message",
                        "This run was saved before Spillover recorded what each row rests on, so a row may lack outcomes, "
                            + "events or follow-up and yet count as supported. Run its command again to have each row judged."
                    )
                )
            );

    /// <summary>An object of copies, in this order, since a tag must come first.</summary>
    public static JsonObject Of(params (string Key, JsonNode? Value)[] members) =>
        new(
            members.Select(member =>
                KeyValuePair.Create(member.Key, member.Value?.Parent is null ? member.Value : member.Value.DeepClone())
            )
        );

    /// <summary>None if the list is absent.</summary>
    public static IEnumerable<JsonNode> Items(this JsonNode? owner, string key) =>
        owner?[key]?.AsArray().OfType<JsonNode>() ?? [];
}
