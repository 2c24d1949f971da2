namespace Spillover.Tests;

public class ExperimentTests : WithFolder
{
    private const string Line = "estimate {0} --id id --links {1} --directed --treatment a --outcome y";

    [Fact]
    public void Both_tests_have_the_p_values_of_an_enumeration()
    {
        const int Units = 12;
        double[] outcome = [3.1, 0.2, 1.7, 2.9, 0.4, 1.1, 2.2, 0.1, 1.9, 0.8, 2.6, 1.3];
        const int Observed = 0b0100_0110_1001;
        int[] all = [.. Enumerable.Range(0, 1 << Units).Where(draw => int.PopCount(draw) == 5)];
        double[] Own(int draw) => [.. Enumerable.Range(0, Units).Select(unit => (double)(draw >> unit & 1))];
        double[] Near(int draw) =>
            [
                .. Enumerable
                    .Range(0, Units)
                    .Select(unit => (Own(draw)[(unit + 1) % Units] + Own(draw)[(unit + Units - 1) % Units]) / 2),
            ];
        double[] Even(double[] values) => [.. values.Where((_, unit) => unit % 2 == 0)];
        double Share(IEnumerable<int> draws, Func<int, double> statistic) =>
            draws.Average(draw => statistic(draw) >= statistic(Observed) - 1e-8 ? 1.0 : 0);

        // On a ring the greedy rule holds every other unit.
        double noEffect = Share(all, draw => Studentised(outcome, [], [Own(draw), Near(draw)]));
        double noSpillover = Share(all.Where(draw => Even(Own(draw)).SequenceEqual(Even(Own(Observed)))), draw =>
            Studentised(Even(outcome), [Even(Own(draw))], [Even(Near(draw))])
        );

        var (table, links) = Ring(Units);
        AnalysisResult result = Analysis.Run(
            table.With("a", row => Own(Observed)[row]).With("y", row => outcome[row]),
            Options(links) with
            {
                Redraws = 20_000,
            }
        );
        Assert.Equal(noEffect, result.RandomisationTests[0].PValue!.Value, 0.012);
        Assert.Equal(noSpillover, result.RandomisationTests[1].PValue!.Value, 0.012);
    }

    [Fact]
    public void A_chance_that_all_share_is_no_covariate_however_many_they_are()
    {
        const int Units = 60_000;
        const double Treated = 0.3 * Units;
        const double Untreated = Units - Treated;
        var random = new RandomStream(5);
        Table table = new Table(Column.OfNumbers("id", Enumerable.Range(0, Units).Select(unit => (double)unit)))
            .With("a", row => row % 10 < 3 ? 1 : 0)
            .With("y", _ => random.NextNormal());
        AnalysisOptions options = new()
        {
            Cluster = ["id"],
            Treatment = "a",
            Outcome = "y",
            Exposure = ExposureKind.None,
            Assignment = Assignment.Bernoulli,
            Redraws = 200,
        };

        Estimate own = Assert.Single(Analysis.Run(table, options).Estimates);

        // Welch's count for two groups with equal variances.
        double welch =
            Math.Pow(1 / Treated + 1 / Untreated, 2)
            / (1 / (Treated * Treated * (Treated - 1)) + 1 / (Untreated * Untreated * (Untreated - 1)));
        Assert.Equal(welch, own.DegreesOfFreedom!.Value, 0.01);
    }

    [Fact]
    public void With_a_large_own_effect_and_no_spillover_the_test_keeps_its_level()
    {
        var (table, links) = Ring(60);
        int rejected = Enumerable
            .Range(0, 200)
            .Count(seed =>
            {
                int[] order = new RandomStream((ulong)seed).Permutation(60);
                Table drawn = table
                    .With("a", row => order[row] < 24 ? 1 : 0)
                    .With("y", row => (order[row] < 24 ? 5 + row % 7 : 0) + Math.Sin(row / 5.0));
                return Samples
                        .Unadvised(drawn, Options(links) with { Redraws = 100, Threads = 1 })
                        .RandomisationTests[1]
                        .PValue <= 0.05;
            });

        // Ten are expected, with a standard deviation of three.
        Assert.InRange(rejected, 2, 18);
    }

    [Fact]
    public void Threads_change_nothing_and_the_report_shows_the_lottery()
    {
        var (data, links) = Files();
        JsonRun one = JsonRun.Of(
            $"{Line} --assignment fixed --covariates x --threads 1 --out {{2}}",
            data,
            links,
            In("run")
        );

        Assert.Equal(
            one.Json.ToJsonString(),
            JsonRun.Of($"{Line} --assignment fixed --covariates x --threads 3", data, links).Json.ToJsonString()
        );
        Assert.Equal(one.Json.ToJsonString(), JsonRun.Of("show {0}", In("run")).Json.ToJsonString());
        Assert.Matches(
            "(?s)at random for each unit.*studentised statistic.*Balance",
            File.ReadAllText(In("run/report.html"))
        );
    }

    [Fact]
    public void Given_draws_agree_with_the_lottery_and_are_checked()
    {
        var (data, links) = Files();
        string Draws(int units, int treated)
        {
            IEnumerable<Column> draws = Enumerable
                .Range(0, 600)
                .Select(draw =>
                    Column.OfNumbers(
                        $"d{draw}",
                        new RandomStream((ulong)draw).Permutation(units).Select(rank => rank < treated ? 1.0 : 0)
                    )
                );
            return Write("draws.csv", new Table(draws).With("id", row => row).AsCsv());
        }

        JsonRun given = JsonRun.Of($"{Line} --draws {{2}}", data, links, Draws(200, 80));

        Assert.Empty(given.Warnings);
        Assert.Equal(
            1,
            given.Rows[1].StdError / JsonRun.Of($"{Line} --assignment fixed", data, links).Rows[1].StdError,
            0.1
        );
        JsonRun.Of($"{Line} --draws {{2}}", data, links, Draws(200, 30)).Rows[0].AssertMarked("unlike-lottery");
        Shell.Run($"{Line} --draws {{2}}", data, links, Draws(190, 80)).Refused("no row for 10 units");
    }

    [Theory]
    [InlineData("--assignment fixed --assigned-by village", "could not have given")]
    [InlineData("--assignment fixed --assigned-by village --policy typeb:0.4", "--assigned-by")]
    [InlineData("--assignment bernoulli --define a=a*x", "two levels")]
    [InlineData("--assignment fixed --dependence-range 3", "--dependence-range")]
    public void What_the_lottery_cannot_give_is_refused(string options, string phrase)
    {
        var (data, links) = Files();
        Shell.Run($"{Line} {options}", data, links).Refused(phrase);
    }

    [Fact]
    public void A_policys_weights_under_fixed_numbers_are_hypergeometric()
    {
        // Blocks of four units in a ring, with two treated: all three of a neighbourhood can never be alike.
        var (table, _) = Ring(400);
        Table links = new Table(Column.OfNumbers("id", Enumerable.Range(0, 400).Select(unit => (double)unit))).With(
            "friend",
            row => row ^ 1
        );
        var random = new RandomStream(1);
        int[] ranks = [.. Enumerable.Range(0, 100).SelectMany(_ => random.Permutation(4))];
        table = table
            .With("block", row => row / 4)
            .With("a", row => ranks[row] < 2 ? 1 : 0)
            .With("y", _ => random.NextNormal());

        AnalysisResult result = Analysis.Run(
            table,
            Options(links) with
            {
                Strata = "block",
                Cluster = ["block"],
                Policies = [PolicyGrid.Parse("typeb:0.5")],
                Learners = [Learners.Glm],
                Repeats = 1,
            }
        );

        // A pair is alike with chance 1/3, where coins give 1/2.
        double alike = Enumerable.Range(0, 400).Average(unit => ranks[unit] < 2 == ranks[unit ^ 1] < 2 ? 1.0 : 0);
        Assert.Equal(alike * 1.5 + (1 - alike) * 0.75, result.Support[0].MeanWeight, 1e-9);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void A_study_plans_a_lottery_on_the_users_own_links()
    {
        Files();
        string design = Write(
            "own.toml",
            "[network]\nlinks = \"links.csv\"\n[lottery]\n[treatment]\nprobability = 0.4\n[outcome]\nmean = \"A + 3*share\"\nsd = 1\n"
        );

        Row spillover = Shell.Run("study --design {0} --replicates 5 --redraws 100 --format csv", design).Rows[1];

        Assert.Equal(
            (3, 1, 200),
            (Math.Round(spillover.Number("truth"), 6), spillover.Number("power"), spillover.Number("clusters"))
        );
    }

    [OutsideDataFact]
    public void Perus_lottery_has_the_checked_values()
    {
        JsonRow[] rows = JsonRun
            .Of(
                "estimate {0} --links {1} --id student --treatment won --outcome computer_use --assignment fixed --strata classroom --adjust plain",
                Places.Outside("peru_laptops.csv"),
                Places.Outside("peru_friends.csv")
            )
            .Rows;

        Assert.Equal((14.09407, 7.44778), (Math.Round(rows[0].Value, 5), Math.Round(rows[1].Value, 5)));
        Assert.Equal(1, rows[1].StdError / 9.70, 0.06);
    }

    private static double Studentised(double[] outcome, double[][] covariates, double[][] terms)
    {
        var build = MathNet.Numerics.LinearAlgebra.Matrix<double>.Build;
        var known = build.DenseOfColumnArrays([Array.ConvertAll(outcome, _ => 1.0), .. covariates]);
        var remove = build.DenseIdentity(outcome.Length) - known * known.PseudoInverse();
        var parts =
            build.DiagonalOfDiagonalVector((remove * build.DenseOfColumnArrays(outcome)).Column(0))
            * remove
            * build.DenseOfColumnArrays(terms);
        parts.CoerceZero(1e-12);
        var totals = parts.ColumnSums();
        return totals * (parts.TransposeThisAndMultiply(parts).PseudoInverse() * totals);
    }

    private static AnalysisOptions Options(Table links) =>
        new()
        {
            Treatment = "a",
            Outcome = "y",
            Id = "id",
            Links = links,
            Undirected = true,
            Assignment = Assignment.Fixed,
        };

    private static (Table Units, Table Links) Ring(int units)
    {
        var ids = new Table(Column.OfNumbers("id", Enumerable.Range(0, units).Select(unit => (double)unit)));
        return (ids, ids.With("friend", row => (row + 1) % units));
    }

    private (string Data, string Links) Files()
    {
        var (table, links) = Ring(200);
        var random = new RandomStream(5);
        int[] ranks = random.Permutation(200);
        table = table
            .With("village", row => row / 10)
            .With("x", _ => random.NextNormal())
            .With("a", row => ranks[row] < 80 ? 1 : 0);
        return (
            Write("data.csv", table.With("y", row => table["a"].Number(row) + random.NextNormal()).AsCsv()),
            Write("links.csv", links.AsCsv())
        );
    }
}
