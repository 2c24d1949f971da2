using Spillover.Files;

namespace Spillover.Tests.Inference;

public class CovarianceTests : WithFolder
{
    private const int Villages = 60;
    private const int Size = 12;

    private static readonly AnalysisOptions OnAMap = new()
    {
        Treatment = "a",
        Coordinates = ["east", "north"],
        Planar = true,
        Radius = 1.2,
        Assignment = Assignment.Fixed,
        AssignedBy = ["village"],
        Redraws = 400,
        Threads = 1,
    };

    [Fact]
    public void The_means_covariances_give_the_errors_of_their_differences()
    {
        AnalysisResult result = Analysis.Run(Samples.Paper(), Samples.Options("cips:0.5,2"));
        Estimate Row(Estimand estimand, double parameter) => result.Row(estimand, parameter: parameter);

        Assert.Equal(
            Row(Estimand.Direct, 2).StdError,
            ErrorOfSum(result, Row(Estimand.MeanTreated, 2), -1, Row(Estimand.MeanUntreated, 2)),
            1e-12
        );
        Assert.Equal(
            Row(Estimand.Overall, 0.5).StdError,
            ErrorOfSum(result, Row(Estimand.Mean, 0.5), -1, Row(Estimand.Mean, 1)),
            1e-12
        );
    }

    [Fact]
    public void The_command_prints_the_librarys_matrix()
    {
        AnalysisResult result = Analysis.Run(Samples.Paper(), Samples.Options("cips:2"));
        SavedRun.Save(result, Folder);

        List<Row> printed = Shell.Run("show {0} --covariances", Folder).Rows;

        Assert.Equal(
            SavedRun.Load(Folder).Covariances(result.Estimates),
            printed.Select(row => row.Cells.Keys.Select(row.Number).ToArray())
        );
    }

    /// <summary>A lottery takes the larger of two variances, which is not quite a sum of products.</summary>
    [Theory]
    [InlineData(false, 1e-10)]
    [InlineData(true, 0.03)]
    public void Two_outcomes_slopes_give_the_error_of_the_slope_of_their_sum(bool isLottery, double tolerance)
    {
        Table table = Draw(new RandomStream(1));
        AnalysisOptions options = isLottery
            ? OnAMap
            : new AnalysisOptions
            {
                Cluster = ["village"],
                Treatment = "a",
                Exposure = ExposureKind.None,
            };

        AnalysisResult result = Analysis.Run(
            table,
            options with
            {
                Define = ["sum=y+z"],
                Outcomes = ["y", "z", "sum"],
            }
        );

        Estimate Own(string outcome) => result.Row(Estimand.SlopeOwn, outcome: outcome);
        Assert.Equal(1, ErrorOfSum(result, Own("y"), 1, Own("z")) / Own("sum").StdError, tolerance);
    }

    [Fact]
    public void Over_lotteries_of_villages_the_correlations_and_a_difference_between_groups_are_as_stated()
    {
        var random = new RandomStream(2);
        AnalysisResult[] results =
        [
            .. Enumerable
                .Range(0, 150)
                .Select(_ => Analysis.Run(Draw(random), OnAMap with { Outcomes = ["y", "z"], By = "girl" })),
        ];
        static Estimate[] Own(AnalysisResult result) =>
            [result.Row(Estimand.SlopeOwn, outcome: "y"), result.Row(Estimand.SlopeOwn, outcome: "z")];
        static double Correlation(Func<int, int, double> product) =>
            product(0, 1) / Math.Sqrt(product(0, 0) * product(1, 1));

        // Treatment does nothing, so the estimates' products are their covariances.
        Assert.Equal(
            Correlation((first, second) => results.Select(Own).Average(own => own[first].Value * own[second].Value)),
            Correlation((first, second) => results.Average(result => result.Covariances(Own(result))[first][second])),
            0.1
        );
        Estimate[] differences = [.. results.Select(result => result.GroupDifferences[0])];
        Assert.InRange(
            Math.Sqrt(
                differences.Sum(row => row.StdError * row.StdError) / differences.Sum(row => row.Value * row.Value)
            ),
            0.85,
            1.2
        );
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.5)]
    [InlineData(3.0)]
    public void The_least_p_value_is_adjusted_to_the_tail_of_two_correlated_normals(double noise)
    {
        var random = new RandomStream(3);
        Table table = new Table(Column.OfNumbers("pair", Enumerable.Range(0, 2000).Select(row => (double)(row / 2))))
            .With("a", _ => random.NextBelow(2))
            .With("y", _ => random.NextNormal());
        table = table.With("z", row => 2 * table["y"].Number(row) + 2 * (noise + 0.01) * random.NextNormal());
        var options = new AnalysisOptions
        {
            Cluster = ["pair"],
            Treatment = "a",
            Outcomes = ["y", "z"],
            Exposure = ExposureKind.None,
        };

        AnalysisResult result = Analysis.Run(table, options);

        double[][] matrix = result.Covariances(result.Estimates);
        Estimate least = result.Estimates.MinBy(row => row.PValue)!;
        double correlation = matrix[0][1] / Math.Sqrt(matrix[0][0] * matrix[1][1]);
        double tail = TailOfLarger(Student.NormalQuantile(least.PValue!.Value), correlation);
        Assert.Equal(1 / Math.Sqrt(1 + noise * noise), correlation, 0.06);
        Assert.Equal(tail, least.PAdjusted!.Value, 0.01);
        Assert.True(2 * least.PValue > tail + 0.02, "Holm's bound must be told apart.");
    }

    private static double ErrorOfSum(AnalysisResult result, Estimate first, int sign, Estimate second)
    {
        double[][] matrix = result.Covariances(first, second);
        return Math.Sqrt(matrix[0][0] + matrix[1][1] + sign * (matrix[0][1] + matrix[1][0]));
    }

    /// <summary>The chance that either of two standard normals lies beyond ±bound, by the midpoint rule.</summary>
    private static double TailOfLarger(double bound, double correlation)
    {
        const int Steps = 1500;
        double step = 2 * bound / Steps;
        double rest = 1 - correlation * correlation;
        double[] grid = [.. Enumerable.Range(0, Steps).Select(place => (place + 0.5) * step - bound)];
        double inside = grid.Sum(x => grid.Sum(y => Math.Exp(-(x * x - 2 * correlation * x * y + y * y) / (2 * rest))));
        return 1 - inside * step * step / (Math.Tau * Math.Sqrt(rest));
    }

    /// <summary>The same villages and outcomes under a new lottery. Both outcomes follow a smooth field, and each village's own shock.</summary>
    private static Table Draw(RandomStream lottery)
    {
        var world = new RandomStream(7);
        double[] shocks = [.. Enumerable.Range(0, Villages).Select(_ => world.NextNormal())];
        int[] order = [.. Enumerable.Range(0, Villages).OrderBy(_ => lottery.NextNormal())];
        Table table = new Table(
            Column.OfNumbers("village", Enumerable.Range(0, Villages * Size).Select(unit => (double)(unit / Size)))
        )
            .With("east", unit => unit / Size % 10 + 0.2 * world.NextNormal())
            .With("north", unit => unit / Size / 10 + 0.2 * world.NextNormal())
            .With("girl", unit => unit % 2)
            .With("a", unit => order[unit / Size] % 2);
        double Shared(int unit) => Math.Sin(unit / Size % 10 / 2.0) + shocks[unit / Size];
        return table
            .With("y", unit => Shared(unit) + world.NextNormal())
            .With("z", unit => Shared(unit) + world.NextNormal());
    }
}
