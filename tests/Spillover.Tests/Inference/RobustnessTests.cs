using System.Text.Json;
using Spillover.Simulation;

namespace Spillover.Tests.Inference;

public class RobustnessTests
{
    private const string Confounded = """
        sizes = "2..4"
        [covariates.X]
        distribution = "normal"
        [covariates.U]
        distribution = "uniform"
        min = -1
        max = 1
        [treatment]
        probability = "expit(0.3*X + U)"
        [outcome]
        mean = "0.5*A + 0.3*share + 0.5*X + U"
        sd = 1
        """;

    [Fact]
    public void The_reference_values_match()
    {
        using var result = JsonDocument.Parse(
            Shell
                .Run(ReferenceCases.Command + "--policy tpb:0,0.5 --format json", ReferenceCases.Data)
                .Succeeded()
                .Output
        );
        List<Row> expected = Row.Read(Places.Reference("robustness-expected.csv"));

        Assert.NotEmpty(expected);
        Every.Of(expected, row =>
        {
            JsonElement found = result
                .RootElement.GetProperty("estimates")
                .EnumerateArray()
                .Single(one =>
                    (
                        one.GetProperty("policy").ToString(),
                        one.GetProperty("parameter").GetDouble(),
                        one.GetProperty("estimand").ToString()
                    ) == row.Key
                )
                .GetProperty("robustness");
            Assert.Equal(row.Number("robustness"), found.GetProperty("value").GetDouble(), 1e-6);
            Assert.Equal(row.Number("residual_variance"), found.GetProperty("residual_variance").GetDouble(), 1e-6);
            Assert.Equal(row.Number("weight_variance"), found.GetProperty("weight_variance").GetDouble(), 1e-6);
        });
    }

    [Fact]
    public void The_bound_at_a_hidden_confounders_strength_holds_the_truth()
    {
        Table table = Simulator.Draw(Samples.Parse(Confounded), 20_000, 1);
        AnalysisOptions options = Samples.Options("typeb:0.5") with
        {
            Covariates = ["X"],
            Dependence = Dependence.None,
        };

        Estimate blind = Analysis.Run(table, options).Find("typeb", 0.5, Estimand.Direct);
        Estimate seeing = Analysis
            .Run(table, options with { Covariates = ["X", "U"], Benchmark = ["U"] })
            .Find("typeb", 0.5, Estimand.Direct);

        double outcomeShare = seeing.Robustness!.BenchmarkOutcomeShare!.Value;
        double weightShare = seeing.Robustness.BenchmarkWeightShare!.Value;
        double bound = Math.Sqrt(
            outcomeShare
                * weightShare
                / (1 - weightShare)
                * blind.Robustness!.ResidualVariance
                * blind.Robustness.WeightVariance
        );
        Assert.InRange(blind.Value - 0.5, 10 * blind.StdError, bound);
        Assert.Equal(blind.Value - seeing.Value, seeing.Robustness.BenchmarkShift!.Value, 1e-6);

        // U has a variance of 1/3 beside the noise's 1, and treatment already explains a little of it.
        Assert.InRange(outcomeShare, 0.22, 0.25);
        Assert.InRange(blind.Robustness.IntervalValue, 0.9 * blind.Robustness.Value, blind.Robustness.Value);
    }
}
