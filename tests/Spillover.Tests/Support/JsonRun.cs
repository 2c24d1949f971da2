using System.Text.Json.Nodes;

namespace Spillover.Tests.Support;

/// <summary>What a successful command printed as JSON.</summary>
internal sealed record JsonRun(JsonNode Json)
{
    /// <summary>What it wrote to standard error.</summary>
    public string Said { get; private init; } = "";

    public string[] Warnings => Codes("warnings");

    public string[] Notices => Codes("notices");

    public JsonRow[] Rows => [.. Json["estimates"]!.AsArray().Select(row => new JsonRow(row!))];

    public static JsonRun Of(string line, params string[] values)
    {
        Outcome outcome = Shell.Run(line + " --format json", values).Succeeded();
        return new(JsonNode.Parse(outcome.Output)!) { Said = outcome.Error };
    }

    public JsonRow Row(string estimand, double parameter, string? group = null) =>
        Rows.Single(row => (row.Estimand, row.Parameter, row.Group) == (estimand, parameter, group));

    public string Message(string code) =>
        (string)
            Json["warnings"]!
                .AsArray()
                .Concat(Json["notices"]!.AsArray())
                .First(notice => (string?)notice!["code"] == code)!["message"]!;

    private string[] Codes(string list) => [.. Json[list]!.AsArray().Select(notice => (string)notice!["code"]!)];
}

internal sealed record JsonRow(JsonNode Json)
{
    public string Estimand => (string)Json["estimand"]!;

    public double Parameter => Number("parameter");

    public string? Group => (string?)Json["group"];

    public double Value => Number("estimate");

    public double StdError => Number("std_error");

    public bool Supported => (bool)Json["supported"]!;

    public string[] Doubts => [.. Json["doubts"]!.AsArray().Select(code => (string)code!)];

    /// <summary>Whether it compares a policy value with itself, and so is zero whatever the data.</summary>
    public bool IsTrivial =>
        Number("reference") == Parameter && !Estimand.StartsWith("total", StringComparison.Ordinal);

    public double Number(string name) => (double?)Json[name] ?? double.NaN;

    public void AssertCovers(double truth)
    {
        Assert.Empty(Doubts);
        Assert.InRange(truth, Number("conf_low"), Number("conf_high"));
    }

    public void AssertMarked(string doubt)
    {
        Assert.Contains(doubt, Doubts);
        Assert.False(Supported);
    }
}
