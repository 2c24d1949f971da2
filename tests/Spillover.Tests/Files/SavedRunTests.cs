using System.Globalization;
using System.Text.Json.Nodes;
using Spillover.Files;
using Spillover.Files.Saving;

namespace Spillover.Tests.Files;

public class SavedRunTests : WithFolder
{
    private static readonly AnalysisResult First = Analysis.Run(
        Samples.Paper(),
        Samples.Options("cips:2", "least:0.4") with
        {
            Repeats = 2,
        }
    );
    private static readonly AnalysisResult Second = Analysis.Run(Samples.Paper(), Samples.Options("tpb:0.5"));

    [Fact]
    public void A_saved_run_opens_whole()
    {
        SavedRun.Save(First, Folder);
        AnalysisResult opened = SavedRun.Load(Folder);
        Assert.Equal(SavedRun.ToJson(First), SavedRun.ToJson(opened));
        Agreement.Rows(First.Contrast("cips", 2, "least", 0.4), opened.Contrast("cips", 2, "least", 0.4));
        Assert.Equal(First.RequiredCoverage(0.4), opened.RequiredCoverage(0.4));
        Assert.Equal(
            First.RequiredCoverage(0.4).Values,
            Row.Read(In("required_coverage.csv")).Select(row => row.Number("required_coverage"))
        );
    }

    [Theory]
    [InlineData("1/run", "estimates.csv")]
    [InlineData("1/study", "study.csv")]
    [InlineData("2/run", "estimates.csv")]
    [InlineData("2/trial", "estimates.csv")]
    [InlineData("2/study", "study.csv")]
    [InlineData("3/run", "estimates.csv")]
    [InlineData("3/trial", "estimates.csv")]
    [InlineData("3/panel", "estimates.csv")]
    [InlineData("3/map", "estimates.csv")]
    [InlineData("3/grouped-panel", "estimates.csv")]
    [InlineData("3/connected", "estimates.csv")]
    [InlineData("3/study", "study.csv")]
    [InlineData("4/run", "estimates.csv")]
    [InlineData("4/grouped-network", "estimates.csv")]
    [InlineData("4/outcomes", "estimates.csv")]
    [InlineData("4/experiment", "estimates.csv")]
    [InlineData("4/panel", "estimates.csv")]
    [InlineData("4/study", "study.csv")]
    [InlineData("4/means", "estimates.csv")]
    [InlineData("4/idle-means", "estimates.csv")]
    [InlineData("5/run", "estimates.csv")]
    [InlineData("5/outcomes", "estimates.csv")]
    [InlineData("5/lottery", "estimates.csv")]
    [InlineData("5/panel", "estimates.csv")]
    [InlineData("5/trial", "estimates.csv")]
    [InlineData("5/map", "estimates.csv")]
    [InlineData("5/study", "study.csv")]
    [InlineData("6/run", "estimates.csv")]
    [InlineData("6/regions", "estimates.csv")]
    [InlineData("6/lottery", "estimates.csv")]
    [InlineData("6/blocks", "estimates.csv")]
    [InlineData("6/study", "study.csv")]
    [InlineData("7/run", "estimates.csv")]
    [InlineData("7/connected", "estimates.csv")]
    [InlineData("7/lottery", "estimates.csv")]
    [InlineData("7/trial", "estimates.csv")]
    [InlineData("7/panel", "estimates.csv")]
    [InlineData("7/study", "study.csv")]
    public void What_each_format_version_saved_still_opens(string name, string table)
    {
        string fixture = Path.Combine(Places.Root, "tests", "saved", name);
        foreach (string file in Directory.GetFiles(fixture, "*", SearchOption.AllDirectories))
            Write(Path.GetRelativePath(fixture, file), File.ReadAllBytes(file));
        Shell.Run("report {0}", Folder).Succeeded();
        Assert.Contains("<svg", File.ReadAllText(In("report.html")));
        string measure = table == "estimates.csv" ? "std_error" : "mean_std_error";
        Every.Of(Row.Read(Path.Combine(fixture, table)).Zip(Shell.Run("merge {0} --format csv", Folder).Rows), rows =>
            Assert.Equal(rows.First.Number(measure), rows.Second.Number(measure), 1e-12)
        );
    }

    [Theory]
    [InlineData("4/means", "sizes.csv")]
    [InlineData("4/idle-means", "one-network.csv")]
    public void A_run_with_the_earlier_defaults_shows_a_command_that_gives_it_again(string name, string data)
    {
        string fixture = Path.Combine(Places.Root, "tests", "saved", name);
        string command = (string)JsonRun.Of("show {0}", fixture).Json["command"]!;

        JsonRun again = JsonRun.Of(
            command.Replace($"spillover estimate {data}", "estimate {0}"),
            Places.Field($"slopes/{data}")
        );

        List<Row> saved = Row.Read(Path.Combine(fixture, "estimates.csv"));
        Assert.Equal(saved.Count, again.Rows.Length);
        Every.Of(saved.Zip(again.Rows), rows => Assert.Equal(rows.First.Number("estimate"), rows.Second.Value, 1e-10));
    }

    [Fact]
    public void Earlier_shards_keep_the_mark_of_a_size_that_confounds()
    {
        Write(
            "shards/shard-1-of-1.bin",
            File.ReadAllBytes(Path.Combine(Places.Root, "tests", "saved", "4", "means", "shards", "shard-1-of-1.bin"))
        );

        JsonRun.Of("merge {0}", Folder).Rows[0].AssertMarked("informative-degree");
    }

    [Theory]
    [InlineData("1/run", true)]
    [InlineData("2/run", true)]
    [InlineData("2/trial", true)]
    [InlineData("3/run", false)]
    public void A_run_that_was_saved_without_evidence_says_so(string name, bool lacksEvidence)
    {
        string fixture = Path.Combine(Places.Root, "tests", "saved", name);
        JsonRun shown = JsonRun.Of("show {0}", fixture);

        Assert.Equal(lacksEvidence, shown.Warnings.Contains("evidence-not-saved"));
        Every.Of(Row.Read(Path.Combine(fixture, "estimates.csv")).Zip(shown.Rows), rows =>
        {
            Assert.Equal(rows.First.Number("conf_low"), rows.Second.Number("conf_low"));
            Assert.Equal(lacksEvidence, rows.Second.Doubts.Contains("evidence-not-saved"));
        });
    }

    [Theory]
    [InlineData("result.json", "cut", "damaged")]
    [InlineData("result.json", "later", "Upgrade")]
    [InlineData("result.json", "hollow", "damaged")]
    [InlineData("influence.bin", "cut", "damaged")]
    [InlineData("influence.bin", "flipped", "checksum")]
    [InlineData("influence.bin", "other", "same run")]
    public void A_damaged_or_later_run_gets_a_clear_error(string file, string damage, string phrase)
    {
        SavedRun.Save(First, Folder);
        SavedRun.Save(Second, In("other"));
        byte[] bytes = File.ReadAllBytes(In(file));
        if (damage is "later" or "hollow")
        {
            JsonNode document = JsonNode.Parse(bytes)!;
            document[damage == "later" ? "format_version" : "estimates"] = damage == "later" ? 99 : new JsonArray();
            Write(file, document.ToJsonString());
        }
        else
        {
            bytes[^100] ^= 1;
            Write(
                file,
                damage == "cut" ? bytes[..^50]
                    : damage == "other" ? File.ReadAllBytes(In($"other/{file}"))
                    : bytes
            );
        }
        Shell.Run("contrast {0} cips:2 cips:1", Folder).Refused(file, phrase);
    }

    [Fact]
    public void One_changed_digit_in_an_estimate_is_noticed()
    {
        SavedRun.Save(First, Folder);
        Write(
            "result.json",
            File.ReadAllText(In("result.json"))
                .Replace(First.Estimates[0].Value.Exact(), (First.Estimates[0].Value + 0.1).Exact())
        );
        Shell.Run("report {0}", Folder).Refused("altered");
    }

    [Theory]
    [InlineData("estimates")]
    [InlineData("group_differences")]
    public void An_added_row_is_noticed(string list)
    {
        SavedRun.Save(First, Folder);
        JsonNode document = JsonNode.Parse(File.ReadAllText(In("result.json")))!;
        document[list]!.AsArray().Add(document["estimates"]![0]!.DeepClone());
        Write("result.json", document.ToJsonString());
        Shell.Run("show {0}", Folder).Refused("altered");
    }

    [Fact]
    public void The_callers_culture_changes_nothing()
    {
        var european = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (european.NumberFormat.NumberDecimalSeparator, european.NumberFormat.NumberGroupSeparator) = (",", ".");
        string[] usual = Everything();
        CultureInfo.CurrentCulture = european;
        try
        {
            Assert.Equal(usual, Everything());
        }
        finally
        {
            CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        }

        static string[] Everything()
        {
            var options = Samples.Options("cips:0.5..2:scale=1.5", "typeb:0.01") with { Where = "X1 > -2.5" };
            AnalysisResult result = Analysis.Run(DataFile.Read(Places.Reference("glm-data.csv")), options);
            return [SavedRun.ToJson(result), .. Spillover.Reports.Report.Render(result).Values];
        }
    }

    [Fact]
    public void A_new_run_replaces_all_of_the_old_one_and_nothing_else()
    {
        Write("notes.txt", "mine");
        Write("figures/mine.svg", "mine");
        SavedRun.Save(First, Folder, Spillover.Reports.Report.Render(First));
        SavedRun.Save(Second, Folder);
        Assert.Equal(
            ["estimates.csv", "influence.bin", "mine.svg", "notes.txt", "result.json", "spillover-files.txt"],
            Contents().Keys.Select(Path.GetFileName).Order(StringComparer.Ordinal)
        );
        Assert.Equal(Second.Estimates, SavedRun.Load(Folder).Estimates);
    }

    [Fact]
    public void A_file_of_the_users_is_never_overwritten()
    {
        Write("report.html", "mine");
        Shell
            .Run(
                "estimate {0} --cluster cluster --treatment wash --outcome healthy --policy cips:2 --out {1}",
                Places.Example,
                Folder
            )
            .Refused("report.html", "did not write");
        Shell
            .Run(
                "estimate {0} --cluster cluster --treatment wash --outcome healthy --policy cips:2 --out {1}",
                Places.Example,
                In("report.html/inside")
            )
            .Refused("Cannot write");
        Assert.Equal("mine", Assert.Single(Contents()).Value);
    }

    [Fact]
    public void A_full_disk_part_way_loses_nothing()
    {
        SavedRun.Save(First, Folder);
        var before = Contents();
        Assert.Contains(
            "No space",
            Assert
                .Throws<InputException>(() =>
                    new OutputFolder(Folder).Commit(
                        new Dictionary<string, Action<Stream>>
                        {
                            ["estimates.csv"] = stream => stream.WriteByte(1),
                            ["result.json"] = _ => throw new IOException("No space left on device"),
                        }
                    )
                )
                .Message
        );
        Assert.Equal(before, Contents());
    }

    [Fact]
    public void A_kill_while_files_are_moved_into_place_is_finished_by_the_next_command()
    {
        SavedRun.Save(First, Folder);
        SavedRun.Save(Second, In("new"));
        Directory.Move(In("new"), In(".spillover-pending"));
        File.Move(In(".spillover-pending/result.json"), In("result.json"), overwrite: true);
        Assert.Equal(Second.Estimates, SavedRun.Load(Folder).Estimates);
        Assert.False(File.Exists(In("required_coverage.csv")));
    }

    [Fact]
    public void Users_text_cannot_act_as_a_formula()
    {
        var table = Samples.Paper();
        SavedRun.Save(
            Analysis.Run(
                table.WithText("cluster", row => $"=SUM(\"a\",{table["cluster"].Number(row)})"),
                Samples.Options("least:0.4")
            ),
            Folder
        );
        Every.Of(Row.Read(In("required_coverage.csv")), row => Assert.StartsWith("'=SUM(\"a\",", row["cluster"]));
    }

    private Dictionary<string, string> Contents() =>
        Directory.GetFiles(Folder, "*", SearchOption.AllDirectories).ToDictionary(file => file, File.ReadAllText);
}
