using System.Text;
using System.Text.Json.Nodes;
using MathNet.Numerics.Statistics;
using Spillover.Files;

namespace Spillover.Tests.Files;

/// <summary>A study with ids, places, labels and cells that can be recognised, of which no result may hold any.</summary>
public class PrivacyTests : WithFolder
{
    private const int Units = 600;
    private const string Quick = "--learners glm --repeats 2";
    private const string Policy = $"--policy typeb:0.4,0.5,0.6 --covariates x,job {Quick}";
    private const string Linked = "--id person --links {1}";
    private const string Map = "--coordinates lat,lon --radius 600";
    private const string Waves = "--id person --period wave --first-treated start";

    private static readonly string[] Planted = ["Zq", "52.3", "15.0", "7654321"];

    public static TheoryData<string> Designs =>
        [
            $"--cluster home --covariates x,job,wild {Quick}",
            $"--cluster home {Policy} --folds 7 --shape quadratic",
            $"--cluster home {Policy} --weights w --strata district --by sex",
            $"--cluster home {Policy} --by job --outcome y,x2",
            "--cluster home --policy typeb:0.4,0.6 --covariates x --estimator ipw",
            $"--cluster home {Policy} --time time --horizon 1 --outcome sex",
            $"--cluster home --arm arm --strata district --covariates x,job {Quick} --by sex",
            $"--cluster home {Linked} {Policy}",
            $"{Linked} --connected {Policy} --by sex --outcome y,x2",
            $"{Linked} --assignment bernoulli --covariates job --redraws 200 --by sex",
            $"--cluster home --assignment fixed --strata district --redraws 200 --outcome y,x2",
            $"{Map} --covariates x --estimator regression",
            $"--coordinates lat,lon --radius 150 {Policy}",
            $"{Map} --connected --policy typeb:0.4,0.5,0.6 --covariates x {Quick} --shape linear",
            $"{Waves} --radius 0 --covariates x,job {Quick}",
            $"{Waves} --coordinates lat,lon --radius 300",
        ];

    [Theory]
    [MemberData(nameof(Designs))]
    public void No_file_holds_anything_of_a_unit_and_the_saved_run_still_gives_its_rows(string design)
    {
        string options = design.Contains("--outcome") ? design : $"{design} --outcome y";
        string[] files =
        [
            Write("data.csv", Study(design.Contains(Waves) ? 4 : 1).AsCsv()),
            Write("links.csv", Links()),
            In("run"),
        ];

        Shell
            .Run($"estimate {{0}} {options} {(design.Contains(Waves) ? "" : "--treatment a")} --out {{2}}", files)
            .Succeeded();

        foreach (string file in Directory.GetFiles(In("run"), "*", SearchOption.AllDirectories))
            AssertNothingPlanted(Text(file), file);
        Every.Of(SavedRun.Load(In("run")).Each, saved =>
        {
            Assert.Null(saved.Run.Ids);
            Assert.Null(saved.Run.Variance.Dependents);
            Assert.True(saved.Run.Variance is RandomisedBlocks or { Frame: null });
            Every.Of(saved.Run.Repeats, repeat => Assert.Empty(repeat.Folds));
            Agreement.Rows(
                saved.Estimates,
                Summariser.Summarise(saved.Run, new(1, default)).Estimates,
                isConnected: saved.Run.Variance.PairSums is not null
            );
        });
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void A_saved_run_has_the_covariances_of_its_outcomes_and_groups(bool isConnected, bool isLottery)
    {
        var options = new AnalysisOptions
        {
            Cluster = isConnected ? [] : ["home"],
            Treatment = "a",
            Outcomes = ["y", "x2"],
            By = "sex",
            Id = "person",
            Links = DataFile.ReadLinks(Write("links.csv", Links())),
            Assignment = isLottery ? Assignment.Bernoulli : Assignment.Auto,
        };
        AnalysisResult result = Analysis.Run(
            Study(1),
            isLottery ? options : options with { Learners = [Learners.Glm], Repeats = 2 }
        );
        SavedRun.Save(result, In("run"));

        double[][] saved = SavedRun.Load(In("run")).Covariances(result.Estimates);

        Every.Of(result.Covariances(result.Estimates).SelectMany(row => row).Zip(saved.SelectMany(row => row)), own =>
            Assert.Equal(own.First, own.Second, 1e-10)
        );
    }

    [Theory]
    [InlineData(Assignment.Auto)]
    [InlineData(Assignment.Bernoulli)]
    public void The_order_of_the_saved_values_is_not_that_of_the_ids_nor_one_that_the_seed_gives(Assignment assignment)
    {
        var options = new AnalysisOptions
        {
            Treatment = "a",
            Outcome = "y",
            Id = "person",
            Links = DataFile.ReadLinks(Write("links.csv", Links())),
            Connected = true,
            Estimator = Estimator.Regression,
            Assignment = assignment,
        };
        double[] Saved(Table table, out double[] fitted)
        {
            AnalysisResult result = Analysis.Run(table, options);
            SavedRun.Save(result, In("run"));
            int first = assignment == Assignment.Auto ? 0 : 2 * ((RedrawnLottery)result.Run.Variance).Redraws;
            fitted = result.Run.Repeats[0].Scores.All[0].Sums.Kept[first..][..Units];
            return SavedRun.Load(In("run")).Run.Repeats[0].Scores.All[0].Sums.Kept[first..][..Units];
        }

        Table study = Study(1);
        double[] saved = Saved(study, out double[] inOrder);
        double[] again = Saved(
            study.With("y", row => study["y"].Number(row) + (row == 0 ? 0.001 : 0)),
            out double[] alike
        );

        Assert.InRange(Correlation.Pearson(inOrder, alike), 0.999, 1);
        Assert.InRange(Correlation.Pearson(inOrder, saved), -0.15, 0.15);
        Assert.InRange(Correlation.Pearson(again, saved), -0.15, 0.15);
    }

    [Fact]
    public void Shards_hold_no_id_and_go_when_they_are_merged()
    {
        string[] files = [Write("data.csv", Study(1).AsCsv()), Write("links.csv", Links()), In("run")];
        foreach (int shard in (int[])[1, 2])
        {
            Shell
                .Run($"estimate {{0}} {Linked} {Policy} --treatment a --outcome y --out {{2}} --shard {shard}/2", files)
                .Succeeded();
        }

        Every.Of(Directory.GetFiles(In("run/shards")), file => AssertNothingPlanted(Text(file), file));
        Shell.Run("merge {2}", files).Succeeded();
        Assert.False(Directory.Exists(In("run/shards")));
    }

    [Fact]
    public void Only_the_file_of_coverages_names_the_clusters()
    {
        Shell
            .Run(
                $"estimate {{0}} --cluster home --treatment a --outcome y --policy least:1 {Quick} --out {{1}}",
                Write("data.csv", Study(1).AsCsv()),
                In("run")
            )
            .Succeeded();

        Assert.Equal(
            [In("run/required_coverage.csv")],
            Directory.GetFiles(In("run")).Where(file => Text(file).Contains("Zq"))
        );
        Assert.Contains("Zq-home-7", SavedRun.Load(In("run")).RequiredCoverage(1).Keys);
    }

    [Theory]
    [InlineData("", "json")]
    [InlineData("", "table")]
    [InlineData($"--cluster home {Linked}", "json")]
    [InlineData(Map, "csv")]
    public void Describe_prints_none(string options, string format)
    {
        Table study = Study(1);
        string data = Write(
            "data.csv",
            study
                .With("serial", row => 7654321 + row)
                .WithText("where", row => $"POINT ({study["lon"].Text(row)} {study["lat"].Text(row)})")
                .WithText("typed", row => row == 9 ? "Zq" : $"{row}.5")
                .AsCsv()
        );

        Outcome said = Shell
            .Run($"describe {{0}} {options} --format {format}", data, Write("links.csv", Links()))
            .Succeeded();

        AssertNothingPlanted(said.Output + said.Error, "describe");
        Assert.Contains("farmer", said.Output);
    }

    [ClientsFact]
    public void A_clients_result_holds_none()
    {
        string[] files = [Write("data.csv", Study(1).AsCsv()), Write("links.csv", Links())];

        Clients.InR(
            $"""
            result <- suppressWarnings(spillover(read.csv("{files[
                0
            ]}"), NULL, "a", "y", id = "person", links = read.csv("{files[
                1
            ]}"), covariates = c("job", "wild"), estimator = "regression"))
            saveRDS(result, "{In("r.bin")}", compress = FALSE)
            """
        );
        Clients.InPython(
            $"""
            result = sp.spillover(pd.read_csv("{files[0]}"), None, "a", "y", id="person", links=pd.read_csv("{files[
                1
            ]}"), covariates=["job", "wild"], estimator="regression")
            pd.to_pickle(result, "{In("python.bin")}")
            """
        );

        Every.Of([In("r.bin"), In("python.bin")], file =>
            Assert.DoesNotMatch("Zq-|7654321", Encoding.Latin1.GetString(File.ReadAllBytes(file)))
        );
    }

    private static void AssertNothingPlanted(string text, string place)
    {
        foreach (string planted in Planted)
        {
            // A place is recognised by its further digits, which a figure's own coordinates do not have.
            string pattern = planted.Contains('.') ? $@"(?<![0-9]){planted.Replace(".", @"\.")}[0-9]{{2}}77" : planted;
            Assert.False(System.Text.RegularExpressions.Regex.IsMatch(text, pattern), $"{place} holds {planted}");
        }
    }

    /// <summary>Of influence.bin, the lines of JSON, since its doubles can spell anything.</summary>
    private static string Text(string file) =>
        !file.EndsWith(".bin", StringComparison.Ordinal)
            ? File.ReadAllText(file)
            : string.Concat(
                File.ReadAllText(file, Encoding.Latin1)
                    .Split("{\"format_version\"")
                    .Skip(1)
                    .Select(rest => JsonNode.Parse("{\"format_version\"" + rest.Split('\n')[0])!.ToJsonString())
            );

    /// <summary>A ring, with some links to people outside the study.</summary>
    private static string Links() =>
        "person,friend\n"
        + string.Concat(
            Enumerable
                .Range(0, Units)
                .Select(unit =>
                    $"Zq-{unit},Zq-{(unit + 1) % Units}\nZq-{(unit + 1) % Units},Zq-{(unit % 9 == 0 ? unit + Units : unit)}\n"
                )
        );

    private static Table Study(int waves)
    {
        var random = new RandomStream(3);
        double[] Normal(int count) => Arrays.Of(count, _ => random.NextNormal());
        var (x, north, east, draw, noise) = (
            Normal(Units),
            Normal(Units),
            Normal(Units),
            Normal(Units),
            Normal(Units * waves)
        );
        static double Place(double origin, double z) =>
            Math.Round(origin + Math.Floor(50 + 45 * Math.Tanh(z / 2)) / 1000 + 0.00077, 5);
        return new Table(Column.OfText("person", Enumerable.Range(0, Units * waves).Select(row => $"Zq-{row % Units}")))
            .WithText("home", row =>
                $"{(row % Units / 5 == 3 ? "ZQ" : "Zq")}-home-{(row % Units / 5 == 3 ? 4 : row % Units / 5)}"
            )
            .With("district", row => row % Units / 100)
            .With("arm", row => row % Units / 5 % 2)
            .With("lat", row => Place(52.3, north[row % Units]))
            .With("lon", row => Place(15, east[row % Units]))
            .WithText("job", row => row % Units % 100 == 0 ? $"Zq-job-{row % Units}"
                : row % 3 == 0 ? "farmer"
                : "trader")
            .With("sex", row => row % 2)
            .With("w", row => 1.5 + row % 7)
            .With("x", row => x[row % Units])
            .With("x2", row => x[row % Units] + noise[row] * noise[row])
            .With("wild", row => row == 5 ? 7654321 : noise[row / 2])
            .With("wave", row => 1 + row / Units)
            .With("start", row => draw[row % Units] > 1.2 ? 3 : 0)
            .With("a", row => draw[row % Units] > 0 ? 1 : 0)
            .With("time", row => Math.Exp(noise[row]))
            .With("y", row => 1 + x[row % Units] + noise[row] + (draw[row % Units] > 0 ? 1 : 0));
    }
}
