using Spillover.Cli.Help;
using Spillover.Files;

namespace Spillover.Tests.Preparation;

/// <summary>The files of tests/field/meanings and files, each of which can be read in two ways, or once was read wrongly.</summary>
public class MeaningTests : WithFolder
{
    private const string Roles = "--treatment a --outcome y";
    private const string Nets = "--cluster village --treatment net";
    private const string Arms = "--cluster village --treatment arm --outcome income";
    private const string Filters = "--cluster compound --treatment filter --outcome health --covariates baseline";
    private const string Votes = "--cluster precinct --treatment canvassed --outcome voted";
    private const string Laws = "--cluster state,year --treatment law --outcome wage --exposure none";
    private const string Starts = "--id village --period year --first-treated first --outcome y --radius 0";
    private const string Linked = $"{Roles} --id id --connected --links {{1}}";

    /// <summary>The right values are those of least squares on the data as they were meant.</summary>
    [Theory]
    [InlineData(
        "meanings/labels-dotted.csv",
        "--cluster village --treatment books --outcome score --covariates stream --categorical stream",
        0,
        0.543
    )]
    [InlineData(
        "meanings/labels-long.csv",
        "--cluster school --treatment laptop --outcome score --covariates teacher_id --categorical teacher_id",
        0,
        0.473
    )]
    [InlineData("meanings/treatment-code-9.csv", $"{Nets} --outcome hb --na net=9", 0, 0.54)]
    [InlineData("meanings/cluster-code.csv", "--cluster classroom --treatment meals --outcome reading", 1, 0.736)]
    [InlineData("meanings/rows-twice.csv", $"{Filters} --where 'not duplicated()'", 0, 0.45)]
    [InlineData(
        "meanings/rows-twice.csv",
        $"{Filters} --id person --where 'not duplicated(compound, person)'",
        0,
        0.45
    )]
    [InlineData("meanings/counted-rows.csv", $"{Votes} --counts n", 1, 0.439)]
    [InlineData("meanings/counted-rows.csv", $"{Votes} --weights n --define unit=row() --id unit", 1, -0.008)]
    [InlineData(
        "meanings/singleton-effects.csv",
        "--cluster village --treatment voucher --outcome attendance --covariates household --exposure none",
        0,
        0.607
    )]
    [InlineData("files/factor-codes.rds", $"{Roles} --cluster village --covariates padded", 1, -0.01)]
    [InlineData("files/factor-codes.rds", $"{Roles} --cluster village --covariates spare", 1, -0.01)]
    [InlineData("files/factor-codes.rds", $"{Roles} --cluster village --covariates day", 1, -0.01)]
    [InlineData("files/category-codes.parquet", $"{Roles} --cluster village --covariates code", 1, -0.01)]
    [InlineData("files/category-codes.parquet", $"{Roles} --cluster village --covariates region", 1, -0.01)]
    [InlineData("files/sf-feet.rds", $"{Roles} --coordinates geometry --planar --radius 400", 1, 1.9)]
    [InlineData("files/sf-feet.rds", $"{Roles} --coordinates geometry --radius 400", 1, 1.9)]
    [InlineData("files/map-arranged.csv spdep-ids.gal", Linked, 1, 1.9)]
    [InlineData("files/map-arranged.csv spdep-default.gal", $"{Linked} --link-layout positions", 1, 1.9)]
    [InlineData("files/map-arranged.csv spdep-default.gwt", $"{Linked} --link-layout positions", 1, 1.9)]
    [InlineData("files/map-arranged.csv spdep-default.gal", $"{Linked} --link-layout ids", 1, -0.26)]
    [InlineData("files/map-arranged.csv poly-id.gal", $"{Linked} --define POLY_ID=row()", 1, 1.9)]
    [InlineData("files/homes.csv homes-once.csv", $"{Linked} --undirected", 1, 1.9)]
    [InlineData("files/homes.csv homes-once.csv", $"{Linked} --directed", 1, 1.11)]
    public void It_gives_the_slope_that_was_meant(string files, string options, int row, double right) =>
        Assert.Equal(right, JsonRun.Of(Line($"{options} --adjust plain"), Paths(files)).Rows[row].Value, 0.005);

    [Theory]
    [InlineData("meanings/stray-code.csv", $"{Nets} --outcome y", "dose-or-codes", "--na net=8")]
    [InlineData("meanings/stray-code.csv", $"{Nets} --outcome y --na net=8", "treated-level", "--treated")]
    [InlineData("meanings/treatment-code-9.csv", $"{Nets} --outcome hb", "dose-or-codes", "--na net=9")]
    [InlineData(
        "meanings/treatment-code-9.csv",
        "--cluster village --define offer=net>0 --treatment offer --received net --outcome hb",
        "uptake-or-codes",
        "--dose"
    )]
    [InlineData(
        "meanings/treatment-code-9.csv",
        $"{Nets} --outcome hb --define net=if(net==9,hb*100-hb*100%1,net)",
        "dose-or-codes",
        "--dose"
    )]
    [InlineData("meanings/arms-numbered.csv", Arms, "dose-or-codes", "--control 0")]
    [InlineData("meanings/rows-twice.csv", Filters, "repeated-rows", "not duplicated()")]
    [InlineData("meanings/rows-twice.csv", $"{Filters} --id person", "repeated-rows", "'1000'")]
    [InlineData(
        "meanings/counted-rows.csv",
        $"{Votes} --weights n",
        "counts-or-units",
        "--counts n in place of --weights"
    )]
    [InlineData("meanings/counted-rows.csv", Votes, "counts-or-units", "--counts n")]
    [InlineData("meanings/period-zero.csv", Starts, "period-zero", "--na first=0")]
    [InlineData("files/map-arranged.csv spdep-default.gal", Linked, "link-positions", "from 1 to 600")]
    [InlineData("files/map-arranged.csv spdep-default.gwt", Linked, "link-positions", "from 1 to 600")]
    [InlineData("files/map-arranged.csv poly-id.gal", Linked, "link-positions", "'POLY_ID'")]
    [InlineData("files/homes.csv homes-once.csv", Linked, "link-direction", "--undirected")]
    public void Two_meanings_are_asked_about(string files, string options, string question, string phrase) =>
        Shell.Run(Line(options), Paths(files)).Refused($"spillover help {question}", phrase);

    [Theory]
    [InlineData("files/map-arranged.csv cut-short.gal", Linked, "300 of the 600 units")]
    [InlineData("files/lake", $"{Roles} --cluster village", "Delta")]
    [InlineData("files/lake/survey/year=2020", $"{Roles} --cluster village", "Delta")]
    [InlineData("files/sf-write-csv.csv", $"{Roles} --cluster village", "saveRDS")]
    [InlineData("files/period.rds", $"{Roles} --cluster village --covariates age", "no one length")]
    [InlineData("meanings/stray-code.csv", $"{Nets} --outcome y --na nett=8", "Did you mean 'net'")]
    [InlineData("meanings/counted-rows.csv", $"{Votes} --counts n --id voted", "Give one of them")]
    [InlineData("meanings/counted-rows.csv", $"{Votes} --define n=n/2 --counts n", "whole number")]
    [InlineData("meanings/treatment-code-9.csv", $"{Nets} --outcome hb --na net=9 --dose", "no effect")]
    public void What_cannot_be_read_rightly_is_refused(string files, string options, string cause) =>
        Shell.Run(Line(options), Paths(files)).Refused(cause);

    [Fact]
    public void Each_answer_gives_its_own_rows()
    {
        JsonRun Run(string file, string options) => JsonRun.Of(Line(options), Paths($"meanings/{file}.csv"));

        Run("stray-code", $"{Nets} --outcome y --na net=8 --treated 1").Rows[0].AssertCovers(0.5);
        Assert.True((bool)Run("arms-numbered", $"{Arms} --dose").Json["data"]!["is_dose"]!);
        Assert.Equal(3, Run("arms-numbered", $"{Arms} --control 0").Rows.Count(row => row.Estimand == "slope_own"));
        Run("period-zero", $"{Starts} --define year=year+1000 --define first=first+1000").Rows[0].AssertCovers(1);
        Assert.Equal(0.49, Run("period-zero", $"{Starts} --na first=0").Rows[0].Value, 0.005);
    }

    [Fact]
    public void Two_columns_that_cross_are_marked_and_the_advice_gives_the_error_by_the_larger()
    {
        string[] file = Paths("meanings/two-way-clusters.csv");
        JsonRun run = JsonRun.Of(Line(Laws), file);

        run.Rows[0].AssertMarked("cluster-left-out");
        Assert.Equal(
            0.246,
            JsonRun.Of($"estimate {{0}} {run.Json["warnings"]![0]!["retry"]}", file).Rows[0].StdError,
            0.001
        );
    }

    [Theory]
    [InlineData("wave-factor.rds")]
    [InlineData("wave-category.parquet")]
    [InlineData("wave-text.rds")]
    public void Only_an_ordered_factor_gives_the_order_of_time(string file) =>
        Assert.Equal(
            0.175,
            JsonRun
                .Of(Line($"{Roles} --id id --period wave --cluster village"), Paths($"files/{file}"))
                .Rows.Single(row => row.Estimand == "effect_on_treated" && row.Number("since") == 0)
                .Value,
            0.0005
        );

    [Theory]
    [InlineData("hive", "country,village")]
    [InlineData("texts.rds", "province")]
    [InlineData("as-factor.rds", "village")]
    [InlineData("from-arrow.rds", "village")]
    [InlineData("zstd.rds", "village")]
    [InlineData("long-formula.RData", "village")]
    public void A_sound_file_gives_every_row(string file, string cluster)
    {
        JsonRun plain = JsonRun.Of(Line($"{Roles} --cluster village"), Paths("files/factor-codes.rds"));
        JsonRun run = JsonRun.Of(Line($"{Roles} --cluster {cluster}"), Paths($"files/{file}"));

        Assert.Empty(run.Notices);
        Every.Of(plain.Rows.Zip(run.Rows), rows => Assert.Equal(rows.First.StdError, rows.Second.StdError, 1e-10));
    }

    [Theory]
    [InlineData("latin1.rds", "arm", "don’t")]
    [InlineData("latin2.rds", "town", "Łódź")]
    public void An_R_file_is_decoded_as_it_declares(string file, string column, string level) =>
        Assert.Contains(level, DataFile.Read(Paths($"files/{file}")[0])[column].Levels);

    [Fact]
    public void A_moment_with_no_zone_is_in_UTC_and_a_duration_keeps_its_unit()
    {
        Table table = DataFile.Read(Paths("files/no-zone.rds")[0]);

        Assert.Equal(
            (new DateTime(2020, 2, 29, 22, 30, 0) - DateTime.UnixEpoch).TotalDays,
            table["seen"].Number(0),
            1e-9
        );
        Assert.Equal((1, TimeUnit.Days), (table["wait"].Number(0), table["wait"].Unit));
    }

    [Fact]
    public void Labels_are_blocks_too()
    {
        string path = Paths("meanings/labels-dotted.csv")[0];
        const string Lottery =
            "--cluster village --treatment books --outcome score --assignment bernoulli --strata stream";
        string lettered = Write(
            "lettered.csv",
            string.Join(
                '\n',
                File.ReadLines(path)
                    .Select((line, place) => place == 0 ? line : line.Insert(line.IndexOf(',') + 1, "s"))
            )
        );

        Assert.Equal(
            JsonRun.Of(Line(Lottery), lettered).Rows[0].Value,
            JsonRun.Of(Line(Lottery), path).Rows[0].Value,
            1e-10
        );
    }

    [Theory]
    [InlineData(0.15, "", true)]
    [InlineData(0.15, "\"\",", true)]
    [InlineData(0.01, "", false)]
    public void Some_rows_twice_are_asked_about_unless_they_could_be_twins(double share, string index, bool isAsked)
    {
        string[] lines = Samples.Paper(200).AsCsv().TrimEnd().Split('\n');
        IEnumerable<string> rows = lines.Concat(lines.Skip(1).Where((_, row) => row % 100 < 100 * share));
        string path = Write(
            "merged.csv",
            string.Join('\n', rows.Select((line, row) => (index is "" || row == 0 ? index : $"{row},") + line))
        );

        Outcome outcome = Shell.Run(Line("--cluster cluster --treatment A --outcome Y"), path);

        Assert.Equal((isAsked ? 2 : 0, isAsked), (outcome.Status, outcome.Error.Contains("repeated-rows")));
    }

    [Fact]
    public void Weights_of_any_name_are_asked_about_on_rows_that_never_repeat()
    {
        string cells = Write(
            "cells.csv",
            File.ReadAllText(Paths("meanings/counted-rows.csv")[0]).Replace("voted,n", "voted,people")
        );
        string units = Write("units.csv", Samples.Paper(200).With("people", row => 1 + row % 7).AsCsv());

        Shell.Run(Line($"{Votes} --weights people"), cells).Refused("--counts people");
        Shell.Run(Line("--cluster cluster --treatment A --outcome Y --weights people"), units).Succeeded();
    }

    [Fact]
    public void Counts_give_what_the_rows_written_out_give()
    {
        string path = Paths("meanings/counted-rows.csv")[0];
        IEnumerable<string> rows = Row.Read(path)
            .SelectMany(row =>
                Enumerable.Repeat($"{row["precinct"]},{row["canvassed"]},{row["voted"]}\n", (int)row.Number("n"))
            );
        const string Policy =
            $"estimate {{0}} {Votes} --policy typeb:0.4,0.6 --where N>20 --learners glm --repeats 1 --format csv";

        Assert.Equal(
            Shell
                .Run(Policy, Write("units.csv", "precinct,canvassed,voted\n" + string.Concat(rows)))
                .Succeeded()
                .Output,
            Shell.Run($"{Policy} --counts n", path).Output
        );
    }

    [Fact]
    public void A_level_that_may_be_no_answer_does_not_count_as_no()
    {
        Table table = Samples.Paper(100);
        string path = Write(
            "asked.csv",
            table
                .WithText("said", row => row % 9 == 0 ? "Don't know"
                    : table["Y"].Number(row) == 1 ? "agree"
                    : "disagree")
                .AsCsv()
        );
        const string Said = "--cluster cluster --treatment A --outcome said";

        Shell.Run(Line($"{Said} --event agree"), path).Refused("help no-answer", "--na 'said=Don'\\''t know'");
        Assert.Contains(
            "rows-incomplete",
            JsonRun.Of(Line($"{Said} --event agree --na {{1}}"), path, "said=Don't know").Notices
        );
        Assert.Equal(["column-replaced"], JsonRun.Of(Line($"{Said} --define 'said=said == \"agree\"'"), path).Notices);
    }

    [Fact]
    public void Units_with_no_place_mark_the_spillover_that_they_could_move()
    {
        Table homes = DataFile.Read(Paths("files/homes.csv")[0]);
        string path = Write(
            "gaps.csv",
            homes.With("lat", row => row % 16 == 0 ? double.NaN : homes["lat"].Number(row)).AsCsv()
        );

        JsonRun run = JsonRun.Of(Line($"{Roles} --coordinates lat,lon --radius 400"), path);

        Assert.True(run.Rows[0].Supported);
        run.Rows[1].AssertMarked("neighbours-dropped");
    }

    [Fact]
    public void The_advice_for_clusters_that_were_never_treated_can_be_typed()
    {
        string path = Places.Field("programme-villages.csv");
        JsonRun run = JsonRun.Of(
            "estimate {0} --cluster cluster --treatment A --outcome Y --policy cips:2 --learners glm --repeats 1",
            path
        );

        Assert.Contains("--where 'mean(A, cluster) > 0'", run.Message("cluster-level-treatment"));
        Assert.Empty(JsonRun.Of($"estimate {{0}} {run.Json["warnings"]![0]!["retry"]}", path).Warnings);
    }

    [OutsideDataFact]
    public void A_zero_among_nominations_is_nobody()
    {
        JsonRun run = JsonRun.Of(
            Line(
                "--cluster village --id id --link-columns friend1,friend2,friend3,friend4,friend5 --define early=year_adopted<5 --treatment early --outcome sons"
            ),
            Places.Outside("korea_family.csv")
        );

        Every.Of(run.Rows, row => Assert.Empty(row.Doubts));
    }

    [Fact]
    public void The_manual_has_every_question_with_the_options_that_answer_it()
    {
        Ambiguity[] all =
        [
            .. typeof(Ambiguities).GetProperties().Select(property => (Ambiguity)property.GetValue(null)!),
        ];
        string[] rows = Array.FindAll(Manual.Section("troubleshooting", "Questions"), line =>
            line.StartsWith("| `", StringComparison.Ordinal)
        );

        Assert.Equal(all.Select(question => question.Code), rows.Select(row => row.Split('`')[1]));
        foreach (var (question, row) in all.Zip(rows))
        {
            foreach (
                string option in question
                    .Answers.SelectMany(answer => answer.Split(' '))
                    .Where(word => word.StartsWith("--", StringComparison.Ordinal))
            )
            {
                Assert.Contains(option.Split('{')[0].TrimEnd('.', ','), row);
            }
        }
    }

    private static string Line(string options) =>
        $"estimate {{0}} {options}{(options.Contains("--period") ? "" : " --estimator regression")}";

    /// <summary>A second file lies beside the first.</summary>
    private static string[] Paths(string files) =>
        [.. files.Split(' ').Select((file, place) => Places.Field(place == 0 ? file : $"files/{file}"))];
}
