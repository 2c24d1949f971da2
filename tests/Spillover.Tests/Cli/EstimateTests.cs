using System.Diagnostics;
using System.Security.Cryptography;
using System.Text.Json.Nodes;

namespace Spillover.Tests.Cli;

public class EstimateTests : WithFolder
{
    private const string Roles = "estimate {0} --cluster cluster --treatment A --outcome Y";
    private const string Quick = Roles + " --covariates X1,X2,C --learners glm --policy cips:2 --policy tpb:0.5";
    private static readonly string Data = Places.Reference("glm-data.csv");

    [Fact]
    public void The_reference_analysis_matches()
    {
        Outcome outcome = Shell.Run(
            Roles
                + " --covariates X1,X2,C --learners glm --fold-column fold --dependence none "
                + "--cluster-features none --policy typeb:0.4,0.6 --policy cips:0.5,1,2 "
                + "--policy cips:1,2:scale=1+1/N --policy cms:0.5,1:target=X2 --policy tpb:0,0.5 --format csv",
            Data
        );
        Assert.StartsWith(
            "policy,parameter,reference,estimand,estimate,std_error,conf_low,conf_high,p_value,band_low,band_high,degrees_of_freedom,doubts\n",
            outcome.Output
        );
        List<Row> expected = Row.Read(Places.Reference("glm-expected.csv"));
        Assert.Equal(
            expected.Select(row => (row.Key, row.Number("reference"))),
            outcome.Rows.Select(row => (row.Key, row.Number("reference")))
        );
        Every.Of(expected.Zip(outcome.Rows), rows =>
        {
            Assert.Equal(rows.First.Number("estimate"), rows.Second.Number("estimate"), 1e-6);
            Assert.Equal(rows.First.Number("std_error"), rows.Second.Number("std_error"), 1e-6);
            Assert.True(
                rows.Second.Number("conf_high")
                    >= rows.First.Number("estimate") + 1.959964 * rows.First.Number("std_error") - 1e-9
            );
        });
    }

    [Theory]
    [InlineData("--covariates X11", "Did you mean 'X1'")]
    [InlineData("--covariates Y", "both the outcome and a covariate")]
    [InlineData("--where A==1", "does not vary")]
    [InlineData("--where cluster<4", "only 3 clusters")]
    [InlineData("--where X1>99", "No rows are left")]
    [InlineData("--fold-column X2", "splits cluster")]
    [InlineData("--propensity-column X1", "strictly between")]
    [InlineData("--treated yes,no", "is not a level")]
    [InlineData("--policy cips:0", "above 0")]
    [InlineData("--policy typeb:30", "0.3")]
    [InlineData("--policy tbp:0.5", "'tpb'")]
    [InlineData("--policy tpb:0..1/5000", "1,000")]
    [InlineData("--policy tpb:0.5:scale=2", "no option")]
    [InlineData("--policy typeb:0.9:scale=2", "must be a probability")]
    [InlineData("--policy cms:0.5:target=Y", "treatment or the outcome")]
    [InlineData("--policy coverage:0.5", "--estimator ipw")]
    [InlineData("--policy least:0.5 --estimator ipw", "efficient estimator")]
    [InlineData("--estimator ipw --learners glm", "--learners has no effect")]
    [InlineData("--fold-column fold --repeats 3", "--repeats has no effect")]
    [InlineData("--learners forrest", "forest")]
    [InlineData("--level 95", "0.95")]
    [InlineData("--folds two", "whole number")]
    [InlineData("--folds 2 --folds 3", "--folds")]
    [InlineData("--covariate X1", "Did you mean '--covariates'")]
    [InlineData("--sheet 2", "no effect")]
    [InlineData("--shard 1/2", "--out")]
    public void Bad_input_is_refused_with_its_cure(string arguments, string phrase) =>
        Shell.Run($"{Roles} --policy cips:2 {arguments}", Data).Refused(phrase);

    [Fact]
    public void Bad_columns_are_refused_with_their_cure()
    {
        string path = Write(
            "x.csv",
            "g,arm,dose,y,name\n"
                + string.Concat(
                    Enumerable.Range(0, 6000).Select(row => $"{row / 5},{1 + row % 2},{row % 3},{row % 7},p{row}\n")
                )
        );
        const string command = "estimate {0} --outcome y --learners glm --policy cips:2 ";
        Shell.Run(command + "--cluster g --treatment arm", path).Refused("'1', '2'", "--treated");
        Shell.Run(command + "--cluster g --treatment dose", path).Refused("amounts or codes");
        Shell.Run(command + "--cluster g --treatment dose --treated 1", path).Refused("not binary");
        Shell.Run(command + "--cluster g --treatment arm --treated 2 --covariates name", path).Refused("like an id");
        Shell.Run(command + "--cluster g --treatment arm", In("absent.csv")).Refused("no such file");
        Shell
            .Run(
                command + "--cluster g --treatment a",
                Write(
                    "big.csv",
                    "g,a,y\n"
                        + string.Concat(
                            Enumerable.Range(0, 5010).Select(row => $"{Math.Max(0, row - 5000)},{row % 2},{row}\n")
                        )
                )
            )
            .Refused("5,000");
        Shell.Run("estimat").Refused("'estimate'");
        Shell.Run("estimate {0} --treatment A --outcome Y --policy cips:2", path).Refused("--cluster");
    }

    [Fact]
    public void Every_row_is_accounted_for()
    {
        string path = Write(
            "gaps.csv",
            "year,g,A,Y,x,same\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 400)
                        .Select(row =>
                            $"{row / 200},{(row < 3 ? "" : row % 200 / 4)},{(row is >= 2 and < 7 ? "" : row * row / 3 % 2)},{(row % 40 == 9 ? "" : row % 5)},{(row % 50 == 11 ? "" : row % 7)},1\n"
                        )
                )
        );
        const string command =
            "estimate {0} --cluster year,g --treatment A --outcome Y "
            + "--covariates x,same --learners glm --policy cips:2 "
            + "--format json";
        JsonNode kept = JsonNode.Parse(Shell.Run(command, path).Succeeded().Output)!;
        JsonNode dropped = JsonNode.Parse(Shell.Run(command + " --missing drop", path).Succeeded().Output)!;
        Assert.Equal((393, 99, "g 3, A 4", "x 8, Y 10"), Account(kept));
        Assert.Equal((375, 99, "g 3, A 4, Y 10, x 8", ""), Account(dropped));
        Assert.Contains("constant-covariate", kept["notices"]!.ToJsonString());

        static (int, int, string, string) Account(JsonNode run) =>
            (
                (int)run["data"]!["units"]!,
                (int)run["data"]!["clusters"]!,
                Counts(run["data"]!["dropped"]!),
                Counts(run["data"]!["incomplete"]!)
            );

        static string Counts(JsonNode list) =>
            string.Join(", ", list.AsArray().Select(count => $"{count!["column"]} {count["rows"]}"));
    }

    [Fact]
    public void A_saved_run_has_the_printed_results_and_the_command_that_reproduces_them()
    {
        string printed = Shell
            .Run(Quick + " --where 'X1 > -2' --outcome-covariates X1 --seed -4 --format csv --out {1}", Data, Folder)
            .Succeeded()
            .Output;
        Assert.Equal(printed, File.ReadAllText(In("estimates.csv")));
        JsonNode saved = JsonNode.Parse(File.ReadAllText(In("result.json")))!;
        Assert.Equal(
            Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Data))),
            (string?)saved["data"]!["source"]!["sha256"]
        );
        Assert.Equal(
            printed,
            Shell.Run(((string)saved["command"]!)["spillover ".Length..] + " --format csv").Succeeded().Output
        );

        string report = File.ReadAllText(In("report.html"));
        File.Delete(In("report.html"));
        Shell.Run("report {0}", Folder).Succeeded();
        Assert.Equal(report, File.ReadAllText(In("report.html")));
        Assert.Equal(
            Row.Parse(printed)
                .Where(row => row["parameter"] == "2" && row["reference"] == "1")
                .Select(row => row["std_error"]),
            Shell.Run("contrast {0} cips:2 cips:1 --format csv", Folder).Rows.Select(row => row["std_error"])
        );
        Shell.Run("contrast {0} cips:3 tpb:0.5", Folder).Refused("1, 2");
    }

    [Fact]
    public void Shards_of_an_estimate_merge_to_exactly_the_unsharded_result()
    {
        Shell.Run(Quick + " --dependence intercept --out {1}", Data, In("whole")).Succeeded();
        Shell.Run(Quick + " --dependence intercept --shard 3/3 --out {1}", Data, In("parts")).Succeeded();
        Shell.Run("merge {0}", In("parts")).Refused("1/3, 2/3");
        Shell.Run(Quick + " --dependence intercept --shard 1/3 --out {1}", Data, In("parts")).Succeeded();
        Shell.Run(Quick + " --dependence intercept --shard 2/3 --seed 9 --out {1}", Data, In("parts")).Succeeded();
        Shell.Run("merge {0}", In("parts")).Refused("2/3 (in seed)");
        Shell.Run(Quick + " --dependence intercept --shard 2/3 --out {1}", Data, In("parts")).Succeeded();
        Shell.Run("merge {0}", In("parts")).Succeeded();
        Every.Of(Directory.GetFiles(In("whole")), file =>
            Assert.Equal(File.ReadAllBytes(file), File.ReadAllBytes(In($"parts/{Path.GetFileName(file)}")))
        );
    }

    [InterruptFact]
    public void Ctrl_C_exits_with_130_and_saves_nothing()
    {
        var process = Shell.Start(
            Folder,
            Roles + " --covariates X1,X2,C --repeats 1000 --policy cips:2 --out results",
            Data
        );
        Assert.True(SpinWait.SpinUntil(() => Directory.Exists(In("results")), TimeSpan.FromMinutes(1)));
        Process.Start("sh", ["-c", $"kill -INT {process.Id}"]).WaitForExit();
        Outcome stopped = process.Finish();
        Assert.Equal(130, stopped.Status);
        Assert.Equal("Interrupted. Whatever was saved before is intact.", stopped.Error.Trim());
        Assert.Empty(Directory.GetFileSystemEntries(In("results")));
    }

    [InterruptFact]
    public void A_closed_stream_is_no_fault_of_the_tool()
    {
        Shell.RunRedirected("--version >&-").Refused("standard output is closed");
        var unheard = Shell.RunRedirected("estimate 2>&-");
        Assert.Equal((2, ""), (unheard.Status, unheard.Output));
    }

    [DeviceFact("/dev/full")]
    public void With_a_full_standard_error_a_run_is_still_printed_and_saved()
    {
        Outcome run = Shell.RunRedirected(
            $"estimate '{Places.Example}' --cluster cluster --treatment wash --outcome healthy --estimator regression --out '{Folder}' 2>/dev/full"
        );

        Assert.Contains("slope_own", run.Succeeded().Output);
        Assert.True(File.Exists(In("result.json")));
        Assert.Equal(2, Shell.RunRedirected("estimate 2>/dev/full").Status);
    }

    [Fact]
    public void A_long_grid_is_summarised_and_help_has_examples()
    {
        string table = Shell.Run(Roles + " --learners glm --policy cips:0.5..2/41", Data).Succeeded().Output;
        Assert.Contains("3 of 41 values", table);
        Assert.InRange(table.Split('\n').Length, 20, 35);
        Every.Of("estimate describe contrast report simulate study merge".Split(' '), command =>
            Assert.Contains($"Examples:\n  spillover {command}", Shell.Run($"{command} --help").Succeeded().Output)
        );
    }
}
