using System.Text.Json.Nodes;
using Spillover.Files;

namespace Spillover.Tests;

/// <summary>
/// A warning's retry is run as a user would run it, and its marks must then be gone.
/// </summary>
public class AdviceTests : WithFolder
{
    private const string Quick = "--learners glm --repeats 1";
    private const string Usual = "--cluster cluster --treatment A --outcome Y";

    private static readonly (string File, string Options)[] RealStudies =
    [
        ("guImmun.csv", "--cluster comm --treatment momWork --outcome immun --policy typeb:0.05,0.5,0.8"),
        ("thornton_hiv.csv", "--cluster villnum --treatment any --outcome got --policy typeb:0.3,0.5,0.8"),
        ("jd_france.csv", "--cluster anonale --treatment assigned --outcome cdd6m --policy typeb:0.25,0.5,0.75"),
        ("voters.csv", "--cluster family --treatment contacted --outcome voted --policy typeb:0.3,0.6"),
        ("vaccinesim.csv", "--cluster group --treatment A --outcome Y --covariates X1,X2 --policy typeb:0.1,0.6"),
        ("india_insurance.csv", "--cluster village --treatment assigned --outcome spending --policy typeb:0.4,0.8"),
        ("star_kindergarten.csv", "--cluster class --treatment girl --outcome math --policy typeb:0.1,0.5,0.7"),
        ("cai_households.csv", "--cluster village --treatment first_intensive --outcome takeup --policy typeb:0.1,0.5"),
        ("progresa.csv", "--cluster village --treatment participates --outcome enrolled --policy typeb:0.3,0.6"),
        ("rats.csv", "--cluster litter --treatment rx --outcome status --policy typeb:0.3,0.6"),
    ];

    [Theory]
    [InlineData("heavy-tail.csv", "--policy cips:1")]
    [InlineData("mostly-alone.csv", "--policy cips:1")]
    [InlineData("programme-villages.csv", "--policy cips:1")]
    [InlineData("clean.csv", "--policy typeb:0.01,0.5")]
    public void The_retry_of_a_faulty_file_lifts_its_warning(string file, string policy) =>
        Assert.NotEqual(0, RunRetries(Places.Field(file), $"{Usual} {policy} {Quick}"));

    [OutsideDataFact]
    public void The_retries_of_real_studies_lift_their_warnings() =>
        Assert.InRange(
            RealStudies.Sum(study => RunRetries(Places.Outside(study.File), $"{study.Options} {Quick}")),
            8,
            99
        );

    [Fact]
    public void A_few_missing_outcomes_leave_a_proportion_sound() =>
        Assert.Equal(
            0.5,
            JsonRun
                .Of(
                    $"estimate {{0}} --cluster c --treatment a --outcome y --covariates x1,x2,x3,x4,party --policy typeb:0.5 {Quick}",
                    Places.Field("marks/four-missing.csv")
                )
                .Rows.Single(row => row is { Estimand: "mean", Supported: true })
                .Value,
            0.1
        );

    [Fact]
    public void A_cluster_that_was_left_out_is_named_where_it_matters()
    {
        var random = new Random(1);
        double[] trends = [.. Enumerable.Range(0, 40).Select(_ => 4 * random.NextDouble())];
        IEnumerable<string> rows =
            from id in Enumerable.Range(0, 800)
            from year in Enumerable.Range(1, 2)
            let state = id / 20
            select FormattableString.Invariant(
                $"{id},{state},{year},{(year == 2 && state % 2 == 0 ? 1 : 0)},{year * trends[state] + random.NextDouble()}\n"
            );
        string file = Write("panel.csv", "id,state,year,d,y\n" + string.Concat(rows));
        const string Options = "--id id --period year --treatment d --outcome y --radius 0";

        JsonRun run = JsonRun.Of($"estimate {{0}} {Options}", file);

        Assert.Contains("'state'", run.Message("cluster-left-out"));
        Assert.Equal(1, RunRetries(file, Options));
        Shell.Run($"estimate {{0}} {Options} --shard 1/2 --out {{1}}", file, In("run")).Succeeded();
        Shell.Run($"estimate {{0}} {Options} --shard 2/2 --out {{1}}", file, In("run")).Succeeded();
        Assert.Contains(JsonRun.Of("merge {0}", In("run")).Rows, row => row.Doubts.Contains("cluster-left-out"));
        var options = new AnalysisOptions
        {
            Id = "id",
            Period = "year",
            Treatment = "d",
            Outcome = "y",
            Radius = 0,
        };
        Assert.Contains(Analysis.Run(DataFile.ReadFor(options, file), options).Estimates, row =>
            row.Doubts.Contains("cluster-left-out")
        );
    }

    [Fact]
    public void A_merge_has_the_warnings_and_advice_of_the_whole_run()
    {
        const string Line = $"estimate {{0}} {Usual} --policy cips:1 --learners glm --repeats 2";
        string file = Places.Field("heavy-tail.csv");
        Shell.Run($"{Line} --shard 1/2 --out {{1}}", file, Folder).Succeeded();
        Shell.Run($"{Line} --shard 2/2 --out {{1}}", file, Folder).Succeeded();

        JsonNode merged = JsonRun.Of("merge {0}", Folder).Json["warnings"]!;

        Assert.Contains(merged.AsArray(), warning => warning!["retry"] is not null);
        Assert.Equal(JsonRun.Of(Line, file).Json["warnings"]!.ToJsonString(), merged.ToJsonString());
    }

    [Theory]
    [InlineData(50, false)]
    [InlineData(8, true)]
    public void Dropped_links_name_their_ids_and_warn_when_they_are_many(int every, bool warns)
    {
        Table table = Samples.Paper(100, "4").With("id", row => row);
        IEnumerable<string> links = Enumerable
            .Range(0, 400)
            .Select(row => $"{row},{(row % every == 0 ? 9000 + row : row ^ 1)}\n");

        JsonRun run = JsonRun.Of(
            $"estimate {{0}} {Usual} --policy typeb:0.5 --id id --links {{1}} {Quick}",
            Write("data.csv", table.AsCsv()),
            Write("links.csv", "unit,friend\n" + string.Concat(links))
        );

        Assert.Contains("'9000'", run.Said);
        Assert.DoesNotContain("9000", run.Message("links-dropped"));
        Assert.Equal(warns, run.Warnings.Contains("links-dropped"));
    }

    /// <summary>Returns how many there were.</summary>
    private static int RunRetries(string file, string options)
    {
        JsonNode[] advised =
        [
            .. JsonRun.Of($"estimate {{0}} {options}", file).Json["warnings"]!
                .AsArray()
                .OfType<JsonNode>()
                .Where(warning => warning["retry"] is not null),
        ];
        foreach (JsonNode warning in advised)
        {
            string code = (string)warning["code"]!;
            JsonRun again = JsonRun.Of($"estimate {{0}} {warning["retry"]}", file);
            Assert.DoesNotContain(code, again.Warnings);
            Assert.DoesNotContain(again.Rows, row => row.Doubts.Contains(code));
        }

        return advised.Length;
    }
}
