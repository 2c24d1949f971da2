namespace Spillover.Tests;

public class FirstRunTests : WithFolder
{
    private const string Line = "estimate {0} --cluster village --treatment net --covariates age,poor --learners glm";

    private static readonly string Nets = Path.Combine(Places.Root, "examples", "nets.csv");

    [Fact]
    public void The_commands_that_it_prints_give_its_rows_and_the_outcome_does_not_move_its_choice()
    {
        JsonRun first = JsonRun.Of($"{Line} --outcome fever --repeats 2", Nets);

        JsonRow[] named =
        [
            .. first.Json["commands"]!
                .AsArray()
                .SelectMany(command => JsonRun.Of(((string)command!)["spillover ".Length..]).Rows),
        ];
        Assert.Equal(
            first.Rows.Select(row => (row.Estimand, row.Value, row.StdError)),
            named.Select(row => (row.Estimand, row.Value, row.StdError))
        );
        Assert.All(first.Rows, row => Assert.True(row.Supported));
        Assert.Equal(
            first.Json["policies"]!.ToJsonString(),
            JsonRun.Of($"{Line} --outcome haemoglobin --repeats 2", Nets).Json["policies"]!.ToJsonString()
        );
    }

    [Theory]
    [InlineData("--average clusters")]
    [InlineData("--average units")]
    [InlineData("")]
    public void Its_saved_command_gives_its_rows_again(string average)
    {
        JsonRun first = JsonRun.Of($"{Line} --outcome fever --repeats 1 {average}", Nets);

        JsonRun again = JsonRun.Of(((string)first.Json["command"]!)["spillover ".Length..]);

        Assert.Equal(first.Json["estimates"]!.ToJsonString(), again.Json["estimates"]!.ToJsonString());
    }

    [Theory]
    [InlineData("--treatment age --learners glm", "--learners has no effect with the dose 'age'")]
    [InlineData("--treatment net --assignment fixed --learners glm", "--learners has no effect with --assignment")]
    [InlineData("--treatment net --where 'village < 4'", "There are only 3 clusters")]
    public void A_refusal_blames_only_what_was_typed(string options, string cause)
    {
        Outcome refused = Shell.Run($"estimate {{0}} --cluster village --outcome fever {options}", Nets);

        refused.Refused(cause);
        Assert.DoesNotMatch("--estimator regression|5 folds", refused.Error);
    }

    [Fact]
    public void A_dose_gets_slopes_alone_and_a_time_policy_rows_alone()
    {
        Assert.Equal(
            ["slope_own", "slope_neighbours"],
            JsonRun
                .Of("estimate {0} --cluster village --treatment age --outcome fever", Nets)
                .Rows.Select(row => row.Estimand)
        );
        Assert.All(JsonRun.Of($"{Line} --outcome fever --time haemoglobin --horizon 11 --repeats 1", Nets).Rows, row =>
            Assert.Equal("typeb", (string?)row.Json["policy"])
        );
    }

    [OutsideDataFact]
    public void Real_studies_get_unmarked_answers()
    {
        string[] studies =
        [
            "bogota_siblings.csv household transfer attendance",
            "guImmun.csv comm momWork immun",
            "jd_france.csv anonale assigned cdd6m",
            "star_kindergarten.csv class girl math",
            "vaccinesim.csv group A Y",
        ];
        Every.Of(studies.Select(study => study.Split(' ')), study =>
            Assert.All(
                JsonRun
                    .Of(
                        "estimate {0} --cluster {1} --treatment {2} --outcome {3} --learners glm --repeats 1",
                        [Places.Outside(study[0]), .. study[1..]]
                    )
                    .Rows,
                row => Assert.Empty(row.Doubts)
            )
        );
    }

    [Theory]
    [InlineData("--repeats 2")]
    [InlineData("--policy cips:2 --ratios --repeats 2 --missing drop --define 'fever=if(age == 3, NA, fever)'")]
    public void Each_outcome_has_the_rows_of_its_own_run_through_shards_and_saving(string options)
    {
        Shell.Run($"{Line} {options} --outcome fever,haemoglobin --shard 1/2 --out {{1}}", Nets, Folder).Succeeded();
        Shell.Run($"{Line} {options} --outcome fever,haemoglobin --shard 2/2 --out {{1}}", Nets, Folder).Succeeded();
        JsonRun both = JsonRun.Of("merge {0}", Folder);

        JsonRow[] alone =
        [
            .. JsonRun.Of($"{Line} {options} --outcome fever", Nets).Rows,
            .. JsonRun.Of($"{Line} {options} --outcome haemoglobin", Nets).Rows,
        ];
        // The outcomes share one order of the units, so the later one's sums may round differently.
        Assert.Equal(
            alone.SelectMany(row => new[] { row.Value, row.StdError }),
            both.Rows.SelectMany(row => new[] { row.Value, row.StdError }),
            (own, shared) => Math.Abs(own - shared) < 1e-12
        );
        Assert.All(both.Rows.Where(row => row.Estimand == "direct"), row =>
            Assert.InRange(row.Number("p_adjusted"), row.Number("p_value"), 1)
        );
        Assert.Equal(both.Json.ToJsonString(), JsonRun.Of("show {0}", Folder).Json.ToJsonString());
        Assert.Contains("| fever | haemoglobin |", Shell.Run("show {0} --format markdown", Folder).Output);
    }

    [Fact]
    public void A_column_whose_name_has_a_comma_is_one_outcome()
    {
        string file = Write("data.csv", File.ReadAllText(Nets).Replace("fever", "\"fever, any\""));
        const string Slopes = "estimate {0} --cluster village --treatment net --estimator regression";

        Assert.Equal(4, JsonRun.Of($"{Slopes} --outcome 'fever, any'", file).Rows.Length);
        Assert.Equal(8, JsonRun.Of($"{Slopes} --outcome '[fever, any],age'", file).Rows.Length);
    }

    [Fact]
    public void With_ten_outcomes_and_no_effects_an_adjusted_p_value_is_seldom_small()
    {
        string[] outcomes = [.. Enumerable.Range(0, 10).Select(outcome => $"y{outcome}")];
        int rejected = Enumerable
            .Range(0, 150)
            .Count(seed =>
            {
                var random = new RandomStream((ulong)seed);
                Table table = new Table(
                    Column.OfNumbers("g", Enumerable.Range(0, 160).Select(row => (double)(row / 2)))
                )
                    .With("a", _ => random.NextBelow(2))
                    .With("shared", _ => random.NextNormal());
                table = outcomes.Aggregate(table, (wider, name) =>
                    wider.With(name, row => wider["shared"].Number(row) + random.NextNormal())
                );
                var options = new AnalysisOptions
                {
                    Cluster = ["g"],
                    Treatment = "a",
                    Outcome = string.Join(',', outcomes),
                    Exposure = ExposureKind.None,
                    Threads = 1,
                };
                return Analysis.Run(table, options).Estimates.Any(row => row.PAdjusted < 0.05);
            });

        // Seven or eight are expected, with a standard deviation of under three.
        Assert.InRange(rejected, 1, 15);
    }

    [Fact]
    public void Examples_can_be_written_and_simulated_twice_and_other_words_find_their_page()
    {
        string[] commands = ["example trials", "simulate --design examples/trial.toml --out trial.csv"];
        Every.Of(commands.Concat(commands), command => Shell.Start(Folder, command).Finish().Succeeded());

        Assert.Equal(Shell.Run("help panels").Output, Shell.Run("help did").Succeeded().Output);
    }
}
