using System.Globalization;

namespace Spillover.Tests;

public class RegressionTests : WithFolder
{
    private const string Line = "estimate {0} --estimator regression --cluster g --treatment a --outcome y";

    [RPackageFact("clubSandwich")]
    public void Random_designs_have_the_errors_and_degrees_of_freedom_of_clubSandwich()
    {
        (string Options, string Formula, string Weights)[] designs =
        [
            ("--covariates x", "x", "NULL"),
            ("--covariates x --weights w", "x", "w"),
            ("--covariates x,crossed --categorical crossed", "x + factor(crossed)", "NULL"),
            (
                "--covariates crossed,region --categorical crossed,region --weights w",
                "factor(crossed) + factor(region)",
                "w"
            ),
        ];
        string[] files = [.. Enumerable.Range(1, 3).Select(seed => Write($"{seed}.csv", Villages(seed).AsCsv()))];
        IEnumerable<string> fits =
            from file in files
            from design in designs
            select $"d <- load('{file}'); show(lm(y ~ a + s + lone + {design.Formula}, d, weights = {design.Weights}), d)";
        string script = $$"""
            suppressMessages(library(clubSandwich))
            others <- function(v, g) ave(v, g, FUN = function(v) (sum(v) - v) / max(1, length(v) - 1))
            load <- function(file) transform(read.csv(file), s = others(a, g), lone = ave(a, g, FUN = length) == 1)
            show <- function(m, d) cat(sprintf("%.12g", t(coef_test(m, "CR2", cluster = d$g)[2:3, c("beta", "SE", "df_Satt")])), "\n")
            {{string.Join('\n', fits)}}
            d <- load('{{files[0]}}')
            d$u <- others(d$took, d$g)
            d[c("ft", "fu")] <- fitted(lm(cbind(took, u) ~ a + s + lone, d))
            b <- coef(lm(y ~ ft + fu + lone, d))
            d$shifted <- d$y - b[2] * (d$took - d$ft) - b[3] * (d$u - d$fu)
            show(lm(shifted ~ ft + fu + lone, d), d)
            """;

        double[] expected = Numbers(Shell.RScript(script));

        JsonRow[] rows =
        [
            .. from file in files
            from design in designs
            from row in JsonRun.Of($"{Line} --adjust plain {design.Options}", file).Rows[..2]
            select row,
            .. JsonRun.Of($"{Line} --adjust plain --received took", files[0]).Rows[^2..],
        ];
        Assert.Equal(3 * rows.Length, expected.Length);
        Every.Of(
            expected.Zip(rows.SelectMany(row => new[] { row.Value, row.StdError, row.Number("degrees_of_freedom") })),
            pair => Assert.Equal(1, pair.Second / pair.First, 1e-7)
        );
    }

    [RPackageFact("survey")]
    public void With_strata_the_errors_are_those_of_svyglm()
    {
        string file = Write("data.csv", Villages(1).AsCsv());
        double[] expected = Numbers(
            Shell.RScript(
                $"""
                d <- read.csv('{file}')
                d$s <- ave(d$a, d$g, FUN = function(v) (sum(v) - v) / max(1, length(v) - 1))
                d$lone <- ave(d$a, d$g, FUN = length) == 1
                m <- survey::svyglm(y ~ a + s + lone + x, survey::svydesign(~g, strata = ~region, weights = ~w, data = d))
                cat(sprintf("%.12g", survey::SE(m)[2:3]))
                """
            )
        );

        JsonRow[] rows = JsonRun.Of($"{Line} --adjust plain --covariates x --weights w --strata region", file).Rows;

        Every.Of(expected.Zip(rows), pair => Assert.Equal(pair.First, pair.Second.StdError, 1e-9));
    }

    [OutsideDataFact]
    public void Real_studies_have_the_values_that_clubSandwich_gives()
    {
        (string File, string Options, string Estimand, double Value, double Error, double Degrees)[] rows =
        [
            (
                "bogota_siblings.csv",
                "--cluster household --treatment transfer --outcome attendance --covariates age,grade,sex",
                "slope_neighbours",
                0.0011658,
                0.0043193,
                840.81
            ),
            (
                "thornton_hiv.csv",
                "--cluster villnum --treatment tinc --outcome got --covariates distvct",
                "slope_neighbours",
                0.0890553,
                0.0676137,
                44.81
            ),
            (
                "india_insurance.csv",
                "--cluster village --treatment assigned --outcome spending --received enrolled",
                "complier_neighbours",
                -5317.2305,
                3319.2480,
                293.04
            ),
            (
                "worms_schools.csv",
                "--cluster school --treatment treated --outcome infection_rate --weights tested --exposure-column treated_pupils_3km --covariates all_pupils_3km",
                "slope_neighbours",
                -0.00015707,
                0.00009621,
                6.82
            ),
        ];
        Every.Of(rows, known =>
        {
            JsonRow row = JsonRun
                .Of($"estimate {{0}} --estimator regression --adjust plain {known.Options}", Places.Outside(known.File))
                .Rows.Single(row => row.Estimand == known.Estimand);
            Assert.Equal(1, row.Value / known.Value, 5e-5);
            Assert.Equal(1, row.StdError / known.Error, 5e-5);
            Assert.Equal(known.Degrees, row.Number("degrees_of_freedom"), 0.005);
        });
    }

    [Fact]
    public void The_scale_and_origin_of_a_covariate_change_nothing_and_a_copy_is_dropped()
    {
        Table table = Villages(1);
        JsonRun plain = Run(table, "--covariates x,w");

        JsonRun odd = Run(
            table.With("far", row => 1e7 + table["x"].Number(row)).With("tiny", row => 1e-80 * table["w"].Number(row)),
            "--covariates far,tiny,w"
        );

        Assert.Contains("'w'", odd.Message("collinear-covariate"));
        Every.Of(plain.Rows.Zip(odd.Rows), rows => Assert.Equal(rows.First.StdError, rows.Second.StdError, 1e-7));
    }

    [Theory]
    [InlineData("share")]
    [InlineData("count")]
    [InlineData("any")]
    public void An_exact_line_in_each_exposure_is_recovered_for_levels(string exposure)
    {
        Table table = Villages(2);
        double[] clusters = table.Values("g");
        int Level(int row) => table["a"].Number(row) == 0 ? 0 : 1 + row % 2;
        double Exposure(int row, int level)
        {
            int[] others =
            [
                .. Enumerable
                    .Range(0, clusters.Length)
                    .Where(other => other != row && clusters[other] == clusters[row]),
            ];
            double count = others.Count(other => Level(other) == level);
            return exposure switch
            {
                "share" => count / Math.Max(1, others.Length),
                "count" => count,
                _ => Math.Min(1, count),
            };
        }

        Table levels = table
            .WithText("a", row => $"level {Level(row)}")
            .With("y", row => Level(row) + 3 * Exposure(row, 1) - Exposure(row, 2) + 1e-9 * table["x"].Number(row));

        List<Row> rows = Shell
            .Run($"{Line} --control 'level 0' --exposure {exposure} --format csv", Write("data.csv", levels.AsCsv()))
            .Rows;

        Assert.Equal(
            [("level 1", 1), ("level 2", 2), ("level 1", 3), ("level 2", -1)],
            rows.Select(row => (row["term"], Math.Round(row.Number("estimate"), 6)))
        );
    }

    [Theory]
    [InlineData("--covariates g --categorical g")]
    [InlineData("--define a=first")]
    public void An_exposure_that_is_own_treatment_in_disguise_is_left_empty(string options)
    {
        JsonRun run = Run(Villages(1), options);

        Assert.True(run.Rows[0].StdError > 0);
        Every.Of(run.Rows[1..], row => row.AssertMarked("collinear-term"));
        Assert.Contains("varies only with its own treatment", run.Message("collinear-term"));
    }

    [Fact]
    public void A_slope_that_one_cluster_decides_or_a_weak_instrument_gives_is_marked()
    {
        Run(Villages(1), "--define 'a=g == 3' --exposure none").Rows[0].AssertMarked("thin-slope");
        Run(Villages(1), "--define 'luck=w > 2' --received luck").Rows[^1].AssertMarked("weak-instrument");
    }

    [Theory]
    [InlineData("--policy cips:2", "--policy")]
    [InlineData("--learners glm", "--learners")]
    [InlineData("--ratios", "--ratios")]
    [InlineData("--time w --horizon 1", "--time")]
    [InlineData("--exposure none --neighbour-weights w", "--neighbour-weights")]
    [InlineData("--redraws 500", "--redraws")]
    public void Options_with_no_meaning_are_refused_by_name(string options, string name) =>
        Shell.Run($"{Line} {options}", Write("data.csv", Villages(1).AsCsv())).Refused(name);

    [Fact]
    public void Groups_are_regressions_of_their_own_and_survive_saving()
    {
        string file = Write("data.csv", Villages(3).AsCsv());
        JsonRun grouped = JsonRun.Of($"{Line} --define half=x>0 --by half --out {{1}}", file, In("run"));

        Assert.Equal(
            JsonRun.Of($"{Line} --population x>0", file).Rows[1].Value,
            grouped.Rows.Single(row => row is { Group: "1", Estimand: "slope_neighbours" }).Value,
            1e-12
        );
        Assert.Null(grouped.Rows[0].Json["policy"]);
        Assert.Equal(grouped.Json.ToJsonString(), JsonRun.Of("show {0}", In("run")).Json.ToJsonString());
        Assert.Contains("Neighbours' treatment", Shell.Run("show {0} --format latex", In("run")).Succeeded().Output);
    }

    [Fact]
    public void A_study_scores_slopes_against_the_designs_own_coefficients()
    {
        List<Row> rows = Shell
            .Run(
                "study --design {0} --clusters 30 --replicates 4 --redraws 100 --format csv",
                Path.Combine(Places.Root, "examples", "experiment.toml")
            )
            .Rows;

        Assert.Equal([0.5, 0.4, 0.4, 0.4], rows.Select(row => Math.Round(row.Number("truth"), 6)));
    }

    private static double[] Numbers(string text) =>
        [
            .. text.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries)
                .Select(number => double.Parse(number, CultureInfo.InvariantCulture)),
        ];

    /// <summary>
    /// Forty uneven clusters, some of one unit, with a category that crosses them and one that
    /// holds them.
    /// </summary>
    private static Table Villages(int seed)
    {
        var random = new Random(seed);
        int[] clusters =
        [
            .. Enumerable
                .Range(0, 40)
                .SelectMany(cluster =>
                    Enumerable.Repeat(cluster, cluster % 10 == 0 ? 1 : random.Next(2, cluster == 3 ? 40 : 12))
                ),
        ];
        Table table = new Table(Column.OfNumbers("g", clusters.Select(cluster => (double)cluster)))
            .With("region", row => clusters[row] % 13)
            .With("crossed", _ => random.Next(25))
            .With("first", row => row == 0 || clusters[row] != clusters[row - 1] ? 1 : 0)
            .With("a", row => random.NextDouble() < 0.2 + 0.1 * (clusters[row] % 7) ? 1 : 0)
            .With("x", _ => random.NextDouble() - 0.5)
            .With("w", _ => 0.5 + 3 * random.NextDouble());
        return table
            .With("took", row => random.NextDouble() < 0.1 + 0.7 * table["a"].Number(row) ? 1 : 0)
            .With("y", row => table["a"].Number(row) + Math.Sin(clusters[row]) + 2 * random.NextDouble());
    }

    private JsonRun Run(Table table, string options) =>
        JsonRun.Of($"{Line} {options}", Write("data.csv", table.AsCsv()));
}
