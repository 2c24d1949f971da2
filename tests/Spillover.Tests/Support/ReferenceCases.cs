using System.Text.Json;

namespace Spillover.Tests.Support;

internal static class ReferenceCases
{
    public const string Command =
        "estimate {0} --cluster cluster --treatment A --outcome Y --covariates "
        + "X1,X2,C --learners glm --fold-column fold "
        + "--dependence none --policy typeb:0.3,0.6 --policy cips:1,2 ";

    public static string Data => Places.Reference("reach-data.csv");

    /// <summary>Single clusters with given nuisance values, under each policy and shape.</summary>
    public static void AssertClusters(string file, double tolerance)
    {
        using var cases = JsonDocument.Parse(File.ReadAllText(Places.Reference(file)));
        Assert.NotEmpty(cases.RootElement.EnumerateArray());
        foreach (var given in cases.RootElement.EnumerateArray())
        {
            foreach (var expected in given.GetProperty("expected").EnumerateArray())
            {
                double[]? target = Numbers(expected, "target")
                    ?? (expected.GetProperty("policy").ValueEquals("cms") ? Numbers(given, "target") : null);
                OneCluster cluster = Cluster(given);
                ClusterValue value = (
                    cluster with
                    {
                        Target = target ?? new double[cluster.Size],
                        Shape = expected.TryGetProperty("shape", out var shape) ? shape.ToString() : "any",
                    }
                ).Exact(
                    $"{expected.GetProperty("policy")}:{expected.GetProperty("parameter")}{(target is null ? "" : ":target=target")}"
                );

                Assert.Equal(expected.GetProperty("mean").GetDouble(), value.Influence.Overall, tolerance);
                Assert.Equal(expected.GetProperty("mean_treated").GetDouble(), value.Influence.Treated, tolerance);
                Assert.Equal(expected.GetProperty("mean_untreated").GetDouble(), value.Influence.Untreated, tolerance);
                if (expected.TryGetProperty("mean_weight", out var weight))
                    Assert.Equal(weight.GetDouble(), value.Weights.Overall, tolerance);
            }
        }
    }

    /// <summary>A whole analysis of reach-data.csv.</summary>
    public static void AssertAnalysis(string name, string arguments, params string[] values)
    {
        var actual = Shell
            .Run($"{Command} --format csv {arguments}", [Data, .. values])
            .Rows.ToDictionary(row => (row.Key, row.Cells.GetValueOrDefault("group", "")));
        List<Row> expected = Row.Read(Places.Reference("reach-expected.csv")).FindAll(row => row["case"] == name);
        Assert.NotEmpty(expected);
        Every.Of(expected, row =>
        {
            Assert.Equal(row.Number("estimate"), actual[(row.Key, row["group"])].Number("estimate"), 1e-6);
            Assert.Equal(row.Number("std_error"), actual[(row.Key, row["group"])].Number("std_error"), 1e-6);
        });
    }

    private static OneCluster Cluster(JsonElement given)
    {
        int size = given.GetProperty("treatment").GetArrayLength();
        double[]? offsets = Numbers(given, "outcome_offset");
        int[][]? neighbours = given.TryGetProperty("neighbours", out var lists) ? lists.Deserialize<int[][]>() : null;
        double[]? weights = Numbers(given, "count_weight");
        return new OneCluster(
            [.. Numbers(given, "treatment")!.Select(value => (int)value)],
            Numbers(given, "outcome")!,
            Numbers(given, "propensity")!,
            (j, t, s) =>
                offsets is null
                    ? given.GetProperty("outcome_mean")[j][t][s].GetDouble()
                    : Kernels.Expit(offsets[j] - t - 2.0 * s / (size - 1)),
            []
        )
        {
            Neighbours = neighbours,

            // The case gives the whole cluster's law, and the units outside a neighbourhood are summed out of it.
            LocalLaw = (chances, _, _) =>
                new TreatmentLaw(
                    chances,
                    weights is null
                        ? null
                        : count =>
                            Math.Log(
                                new TreatmentLaw([.. Numbers(given, "base_probability")!.Except(chances)])
                                    .LogMasses.Select((mass, others) => Math.Exp(mass) * weights[count + others])
                                    .Sum()
                            )
                ),
            Law = propensity => new TreatmentLaw(
                Numbers(given, "base_probability") ?? propensity,
                weights is null ? null : count => Math.Log(weights[count])
            ),
        };
    }

    private static double[]? Numbers(JsonElement parent, string name) =>
        parent.TryGetProperty(name, out var list) ? list.Deserialize<double[]>() : null;
}
