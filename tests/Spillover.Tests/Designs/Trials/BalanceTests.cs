using MathNet.Numerics.LinearAlgebra;

namespace Spillover.Tests;

/// <summary>Units on a ring, in two blocks that treat different shares, so that the expected exposure varies.</summary>
public class BalanceTests
{
    [Fact]
    public void Each_p_value_is_that_of_an_enumeration()
    {
        const int Units = 12;
        double[] Own(int draw) => [.. Enumerable.Range(0, Units).Select(unit => (double)(draw >> unit & 1))];
        double[][] all =
        [
            .. Enumerable
                .Range(0, 1 << Units)
                .Where(draw => int.PopCount(draw % 64) == 2 && int.PopCount(draw / 64) == 3)
                .Select(Own),
        ];
        double[] observed = Own(0b100110_001001);
        Table table = Study(observed);

        LotteryBalance[] balance = Balance(table, ["x", "z"], 20_000);

        Assert.Equal(4, balance.Length);
        foreach (LotteryBalance row in balance)
        {
            double reached = Math.Abs(Correlation(table, row, observed)) - 1e-8;
            double share = all.Average(draw => Math.Abs(Correlation(table, row, draw)) >= reached ? 1.0 : 0);
            Assert.Equal(share, row.PValue, 0.012);
        }
    }

    [Theory]
    [InlineData("x,z", 4)]
    [InlineData("x,z,twice_x", 6)]
    [InlineData("x,block,z", 4)]
    [InlineData("x,z,street", 4)]
    public void Each_correlation_is_net_of_the_lottery_and_of_no_other_covariate(string covariates, int rows)
    {
        int[] ranks = new RandomStream(3).Permutation(240);
        double[] observed = [.. ranks.Select((rank, unit) => rank < (unit < 120 ? 80 : 120) ? 1.0 : 0)];
        Table table = Study(observed);

        LotteryBalance[] balance = Balance(table, covariates.Split(','), 100);

        Assert.Equal(rows, balance.Length);
        Assert.All(balance, row => Assert.Equal(Correlation(table, row, observed), row.Correlation, 1e-10));
    }

    private static Table Study(double[] treated)
    {
        var random = new RandomStream(9);
        Table table = new Table(Column.OfNumbers("a", treated))
            .With("id", row => row)
            .With("block", row => 2 * row / treated.Length)
            .With("street", row => row % 80)
            .With("x", _ => random.NextNormal())
            .With("y", _ => random.NextNormal());
        return table
            .With("z", row => table["x"].Number(row) + random.NextNormal())
            .With("twice_x", row => 2 * table["x"].Number(row));
    }

    private static LotteryBalance[] Balance(Table table, string[] covariates, int redraws)
    {
        int units = table["id"].Length;
        AnalysisOptions options = new()
        {
            Treatment = "a",
            Outcome = "y",
            Covariates = covariates,
            Categorical = [.. covariates.Where(name => name == "street")],
            Id = "id",
            Links = new Table(table["id"]).With("friend", row => (row + 1) % units),
            Undirected = true,
            Assignment = Assignment.Fixed,
            Strata = "block",
            Redraws = redraws,
        };
        return Analysis.Run(table, options).Run.Details<SlopeDiagnostics>()!.Balance;
    }

    private static double Correlation(Table table, LotteryBalance row, double[] treated)
    {
        int units = treated.Length;
        double[] Values(string name) => [.. Enumerable.Range(0, units).Select(table[name].Number)];
        double[] Near(double[] values) =>
            [.. values.Select((_, unit) => (values[(unit + 1) % units] + values[(unit + units - 1) % units]) / 2)];

        double[] chances = [.. treated.Chunk(units / 2).SelectMany(block => block.Select(_ => block.Average()))];
        var known = CreateMatrix.DenseOfColumnArrays(
            [.. Enumerable.Repeat(1.0, units)],
            Values("block"),
            Near(chances)
        );
        Vector<double> Net(double[] values) =>
            (CreateVector.Dense(values) - known * known.Solve(CreateVector.Dense(values))).Normalize(2);
        return Net(Values(row.Covariate)) * Net(row.Term == "exposure" ? Near(treated) : treated);
    }
}
