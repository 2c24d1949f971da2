using System.Text.Json.Nodes;

namespace Spillover.Files.Format.Migrations;

/// <summary>The same for the fitted run in influence.bin.</summary>
internal static class ScoreMigration
{
    /// <summary>Returns the way to read its series in today's order, given the way to read them as they lie.</summary>
    public static Func<int, double[]> Of(JsonObject document, Func<int, double[]> next)
    {
        JsonNode run = document["run"]!;
        JsonNode header = run["header"]!;
        JsonNode? oldLayout = header["layout"];
        Migration.OfSettings(header["settings"]!);
        Migration.OfLayout(header);
        run["variance"] = Variance(run["frame"]);
        Layout layout = Records.Read(
            Json.Deserialize<LayoutRecord>(header["layout"]!),
            Json.Deserialize<GridRecord[]>(header["grids"]!)
        );
        int clusters = run["ids"]!.AsArray().Count;
        Queue<double[]> reordered = [];
        bool lacksEvidence = false;
        foreach (JsonNode repeat in run.Items("repeats"))
        {
            // Up to format 3, every design's series lay in the cube of policies, three to a point.
            if (repeat["scores"] is null)
            {
                JsonNode[] points = [.. repeat.Items("points")];
                double[][] series = Arrays.Of(points.Length * Means.Count, _ => next(clusters));
                var places = layout.Of<PolicyLayout>() is { } policies
                    ? InCube(policies, oldLayout)
                    : InPanel(layout.Of<PanelLayout>()!, points);
                repeat["scores"] = new JsonArray([
                    .. places.Select(own => Score(own, points[own.Index / Means.Count], layout)),
                ]);
                Array.ForEach(places, own => reordered.Enqueue(series[own.Index]));
            }
            foreach (JsonNode score in repeat.Items("scores"))
            {
                lacksEvidence |= score["evidence"] is null;
                score["evidence"] ??= Evidence(
                    score["weights"]!,
                    clusters,
                    header["trial"] is null ? DoubtCodes.PoorSupport : TrialWarnings.SmallArm.Code
                );
                bool isCoefficient = Estimands.Parse((string)score["key"]!["estimand"]!).Estimand.Kind.IsCoefficient;
                score.AsObject().Insert(0, "kind", isCoefficient ? "coefficient" : "mean");
            }
            if (repeat["slopes"]?.DeepClone() is JsonObject slopes)
            {
                slopes.Insert(0, "kind", "slopes");
                repeat["details"] = new JsonArray(slopes);
            }
        }
        if (lacksEvidence)
            Migration.WarnOfEvidence(header);
        return length => reordered.TryDequeue(out double[]? read) ? read : next(length);
    }

    /// <summary>A trial of format 2 has its cells or its blocks as a survey's strata or sampling units.</summary>
    private static JsonObject Variance(JsonNode? frame) =>
        (int?)frame?["cells_in_block"] is > 0 and { } arms
            ? Migration.Of(("kind", "blocks"), ("frame", frame), ("arms", arms))
        : frame?["dependents"] is { } pairs ? Migration.Of(("kind", "pairs"), ("frame", frame), ("dependents", pairs))
        : Migration.Of(("kind", "independent"), ("frame", frame));

    /// <summary>A ring's own populations followed the whole neighbourhood's in the frame.</summary>
    private static Place[] InCube(PolicyLayout layout, JsonNode? oldLayout)
    {
        var cube = new PolicyCube(layout);
        int Copy(SeriesKey key) =>
            (int?)oldLayout.Items("responses").FirstOrDefault(own => (double?)own["ring"] == key.Facet.Ring)?["sample"]
            ?? 0;
        return
        [
            .. cube.Keys()
                .Select(key => new Place(
                    key,
                    cube.IndexOf(key),
                    cube.PopulationOf(key) + layout.Populations.Count * Copy(key)
                )),
        ];
    }

    private static Place[] InPanel(PanelLayout layout, JsonNode[] points) =>
        [
            .. from breakdown in layout.Breakdowns.Index()
            from set in layout.Groups.Prepend(null).Index()
            from effect in PanelLayout.Effects.Index()
            from side in Enumerable.Range(0, 2)
            let sets = 1 + layout.Groups.Length
            let point = (breakdown.Index * sets + set.Index) * 2 + side
            where (double?)points[point]["evidence"]![effect.Index]!["sampling_units"] > 0
            let key = PanelLayout.Key(
                effect.Item,
                new Facet(set.Item, null, breakdown.Item.Ring, breakdown.Item.Since),
                side
            )
            select new Place(
                key,
                point * Means.Count + effect.Index,
                (breakdown.Index * Means.Count + effect.Index) * sets + set.Index
            ),
        ];

    private static JsonObject Score(Place place, JsonNode point, Layout layout)
    {
        int mean = place.Index % Means.Count;
        PolicyLayout? policies = layout.Of<PolicyLayout>();
        JsonNode? coverage = place.Key.Estimand == Estimand.Mean ? point["required_coverage"] : new JsonArray();
        return Migration.Of(
            ("key", JsonNode.Parse(Json.Write(Records.Write(place.Key), indented: false))),
            ("sums", Migration.Of(("among", null))),
            ("population", place.Population),
            ("weights", point["weights"]![mean]),
            ("evidence", point["evidence"]?[mean]),
            ("is_vacant", policies is not null && new PolicyCube(policies).IsVacant(place.Key)),
            (
                "uptake",
                policies is null
                    ? null
                    : Migration.Of(
                        ("share_treated", point["share_treated"]),
                        ("excluded_clusters", point["excluded_clusters"]),
                        ("required_coverage", coverage)
                    )
            )
        );
    }

    /// <summary>What the clusters' weights alone can say, with the verdict that they had.</summary>
    private static JsonObject Evidence(JsonNode weights, int clusters, string doubt) =>
        Migration.Of([
            ("sampling_units", clusters),
            ("effective_planned", weights["effective_clusters"]),
            ("total", weights["mean_weight"]),
            ("total_error", weights["mean_error"] ?? 0),
            ("doubts", (bool)weights["supported"]! ? [] : new JsonArray((JsonNode)doubt)),
            .. (
                (string[])
                    [
                        "effective_seen",
                        "seen_share",
                        "seen_share_error",
                        "unreached_share",
                        "effective_at_risk",
                        "effective_events",
                        "effective_non_events",
                    ]
            ).Select(unknown => (unknown, (JsonNode?)null)),
        ]);

    /// <summary>A series, and where it lay.</summary>
    private sealed record Place(SeriesKey Key, int Index, int Population);
}
