using Spillover.Simulation;

namespace Spillover.Tests.Simulation;

public class StudyTests : WithFolder
{
    private const string Linear = """
        sizes = "2..4"
        [covariates.x]
        distribution = "uniform"
        max = 2
        [covariates.k]
        level = "cluster"
        distribution = "poisson"
        mean = 0.5
        [treatment]
        probability = "0.3 + 0.2*x"
        [outcome]
        mean = "0.2*A + 0.1*share + 0.1*x^2 + 0.1*k"
        sd = 0.3
        """;

    private const string Quick =
        "study --design {0} --clusters 40,80 --learners glm --folds 2 --repeats 1 --policy typeb:0.4,0.6 ";

    [LongTheory]
    [InlineData("5..20")]
    [InlineData("3..5")]
    public void Truths_match_the_reference_values(string sizes)
    {
        List<Row> rows = Row.Read(Places.Reference("design-truths.csv")).FindAll(row => row["cluster_sizes"] == sizes);
        PolicyGrid[] grids =
        [
            .. rows.GroupBy(row => row["policy"])
                .Select(same =>
                    PolicyGrid.Parse(
                        string.Join(
                            ':',
                            same.Key.Split(':')
                                .SelectMany(
                                    (part, index) =>
                                        index == 0
                                            ? [part, string.Join(',', same.Select(row => row["parameter"]))]
                                            : new[] { part }
                                )
                        )
                    )
                ),
        ];
        double[] truths = Samples.TrueMeans(Samples.Design("paper", sizes), grids);
        double[] expected =
        [
            .. rows.SelectMany(row =>
                new[] { row.Number("mean"), row.Number("mean_treated"), row.Number("mean_untreated") }
            ),
        ];
        Assert.Equal(expected.Length, truths.Length);
        Every.Of(expected.Zip(truths), pair => Assert.Equal(pair.First, pair.Second, 3e-4));
    }

    [Fact]
    public void Truths_and_samples_have_a_designs_closed_forms()
    {
        Scenario design = Samples.Parse(Linear);
        Assert.Equal(0.3 * 0.4 + 0.4 / 3 + 0.05, Samples.TrueMeans(design, [PolicyGrid.Parse("typeb:0.4")])[0], 2e-4);
        var table = Simulator.Draw(design, 30_000, 1);
        Assert.Equal(3, table.RowCount / 30_000.0, 0.02);
        Assert.Equal(0.5, table.Values("A").Average(), 0.007);
        Assert.Equal(0.3 * 0.5 + 0.4 / 3 + 0.05, table.Values("Y").Average(), 0.006);
    }

    [Fact]
    public void The_example_file_is_the_wash_design() =>
        Assert.Equal(File.ReadAllText(Places.Example), Shell.Run("simulate --design wash").Succeeded().Output);

    [Theory]
    [InlineData("max = 2", "maximum = 2", "line 4", "no setting")]
    [InlineData("max = 2", "max = ", "line 4", "TOML")]
    [InlineData("\"uniform\"", "\"unifrom\"", "line 3", "'uniform'")]
    [InlineData("mean = 0.5", "mean = \"x\"", "line 8", "not known")]
    [InlineData("0.3 + 0.2*x", "0.3 + share", "line 10", "not known")]
    [InlineData("0.3 + 0.2*x", "0.3 + x", "line 10", "a probability")]
    [InlineData("0.1*k", "exit(1)", "line 12", "no function")]
    [InlineData("2..4", "4..2", "line 1", "cluster sizes")]
    [InlineData("covariates.k", "covariates.N", "line 5", "taken")]
    [InlineData("[outcome]", "[outcomes]", "line 11", "no table")]
    public void A_bad_design_is_refused_with_its_line(string good, string bad, string line, string phrase) =>
        Shell.Run("simulate --design {0}", Write("bad.toml", Linear.Replace(good, bad))).Refused(line + ":", phrase);

    [Fact]
    public void Scores_are_those_worked_by_hand()
    {
        var options = Samples.Options("typeb:0.5");
        var settings = new StudySettings(
            "",
            "",
            null,
            [10],
            Samples.Saved(options),
            new Layout(
                [],
                PolicyLayout.Plain([new GridDescription("typeb", [0.5], 0.5, options.Policies[0].Policy.Traits)])
            )
        );
        Replicate One(int index, double estimate, double error, params string[] warnings) =>
            new(
                10,
                index,
                null,
                [.. Enumerable.Repeat(estimate, 8)],
                [.. Enumerable.Repeat(error, 8)],
                [.. Enumerable.Repeat(3 * error, 8)],
                warnings is [] ? [] : Kernels.Sequence(8),
                warnings
            )
            {
                Widths = [.. Enumerable.Repeat(1.96 * error, 8)],
                LowerWidths = [.. Enumerable.Repeat(1.96 * error, 8)],
            };
        var study = StudyResult.Score(
            settings,
            new Truths(
                new(
                    Estimands
                        .OfMeans[..3]
                        .Select(mean =>
                            KeyValuePair.Create(new SeriesKey(mean, default, 0), mean == Estimand.MeanTreated ? 1.0 : 0)
                        )
                ),
                0
            ),
            [
                One(0, 1.5, 1),
                One(1, 3.5, 1, "few-clusters"),
                One(2, 1, 0.1),
                new(10, 3, "It broke.", [], [], [], [], []),
            ]
        );
        StudyRow direct = study.Rows[(int)Estimand.Direct];
        Assert.Equal(
            (1, 1, 3, 1, 2 / 3.0, 1, 2 / 3.0),
            (
                direct.Truth,
                direct.Bias,
                direct.Replicates,
                direct.Failed,
                direct.Coverage,
                direct.BandCoverage,
                direct.Power
            )
        );
        Assert.Equal((1 / 3.0, 0, 1), (direct.Warned, direct.CoverageWarned, direct.CoverageUnwarned));
        Assert.Equal(Math.Sqrt(6.5 / 3), direct.Rmse, 1e-12);
        Assert.Equal(Math.Sqrt(1.75), direct.EmpiricalStdError, 1e-12);
        Assert.Contains("It broke.", Assert.Single(study.Warnings()).Message);
    }

    [Fact]
    public void A_failed_replicate_is_counted_and_shown()
    {
        Outcome outcome = Shell.Run(
            Quick + "--replicates 20 --format csv",
            Write("rare.toml", Linear.Replace("0.3 + 0.2*x", "0.005"))
        );
        Assert.InRange(outcome.Rows[0].Number("failed"), 1, 19);
        Assert.Equal(20, outcome.Rows[0].Number("failed") + outcome.Rows[0].Number("replicates"));
        Assert.Contains("does not vary", outcome.Error);
    }

    [Fact]
    public void A_study_killed_part_way_resumes_to_the_same_result()
    {
        string design = Write("linear.toml", Linear),
            journal = In("killed/shards/shard-1-of-1.jsonl");
        const string command = Quick + "--replicates 150 --format csv --out {1}";
        var process = Shell.Start(Folder, command + " --threads 1", design, In("killed"));
        Assert.True(
            SpinWait.SpinUntil(
                () => File.Exists(journal) && new FileInfo(journal).Length > 10_000,
                TimeSpan.FromMinutes(1)
            )
        );
        process.Kill();
        process.Finish();
        File.AppendAllText(journal, "{\"clusters\":40,\"ind");

        Outcome resumed = Shell.Run(command, design, In("killed")),
            whole = Shell.Run(command, design, In("whole"));
        Assert.Matches(@"Resuming, with [12]?\d?\d replicates", resumed.Error);
        Assert.Equal(whole.Succeeded().Output, resumed.Output);
        Assert.StartsWith(
            "policy,parameter,reference,estimand,truth,bias,rmse,mean_std_error,empirical_std_error,coverage,band_coverage,replicates",
            File.ReadAllText(In("killed/study.csv"))
        );
        Assert.InRange(
            whole
                .Rows.Where(row => row["clusters"] == "80" && row["coverage"] != "")
                .Average(row => row.Number("coverage")),
            0.9,
            0.99
        );
        Shell.Run(command + " --seed 2", design, In("killed")).Refused("differs in seed");
    }

    [Fact]
    public void Shards_merge_to_exactly_the_unsharded_study()
    {
        string design = Write("linear.toml", Linear),
            whole = Shell.Run(Quick + "--replicates 7 --format csv", design).Succeeded().Output;
        Shell.Run(Quick + "--replicates 7 --shard 2/2 --out {1}", design, In("parts")).Succeeded();
        Shell.Run("merge {0}", In("parts")).Refused("missing", "1/2");
        Shell.Run(Quick + "--replicates 3 --shard 1/2 --out {1}", design, In("parts")).Succeeded();
        Shell.Run("merge {0}", In("parts")).Refused("(in replicates)");
        Shell.Run(Quick + "--replicates 7 --shard 1/2 --out {1}", design, In("parts")).Succeeded();
        Assert.Equal(whole, Shell.Run("merge {0} --format csv", In("parts")).Succeeded().Output);

        string journal = In("parts/shards/shard-2-of-2.jsonl");
        File.WriteAllBytes(journal, File.ReadAllBytes(journal)[..^5]);
        Shell.Run("merge {0}", In("parts")).Refused("unfinished: 2/2 (5 of 6)");
    }
}
