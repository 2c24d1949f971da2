using Spillover.Simulation;

namespace Spillover.Tests.Model.Nuisance;

public class DependenceTests
{
    [Theory]
    [InlineData(1000, 3)]
    [InlineData(1000, 0.1)]
    [InlineData(3, 8)]
    public void The_quadrature_matches_a_fine_grid_and_keeps_the_marginals(int size, double sigma)
    {
        double[] propensities = [.. Enumerable.Range(0, size).Select(j => 0.02 + 0.7 * j / size)];
        double[] chances = new InterceptMarginals(sigma, 0.001).BaseChances(propensities);
        foreach (int count in new[] { 0, 1, size / 3, size })
        {
            const int points = 10_000;
            double[] logs =
            [
                .. Enumerable
                    .Range(-points, 2 * points + 1)
                    .Select(k => k * 2.5e-3 * Math.Max(1, sigma))
                    .Select(z =>
                        z * count - z * z / (2 * sigma * sigma) - chances.Sum(b => Math.Log(1 - b + b * Math.Exp(z)))
                    ),
            ];
            double peak = logs.Max();
            double expected =
                peak
                + Math.Log(
                    logs.Sum(log => Math.Exp(log - peak)) * 2.5e-3 * Math.Max(1, sigma) / (sigma * Math.Sqrt(Math.Tau))
                );
            Assert.Equal(expected, InterceptIntegral.Log(chances, count, sigma), 1e-9);
        }
        double[] masses = Array.ConvertAll(TreatmentLaw.WithIntercept(chances, sigma).LogMasses, Math.Exp);
        Assert.Equal(1, masses.Sum(), 1e-9);
        Assert.Equal(propensities.Average(), masses.Select((mass, count) => mass * count / size).Sum(), 1e-7);
    }

    [Fact]
    public void With_a_cluster_intercept_tpb_is_right_under_auto_and_wrong_under_none()
    {
        Scenario design = Samples.Parse(
            """
            sizes = 10
            [covariates.X1]
            distribution = "normal"
            [treatment]
            probability = "expit(0.5*X1)"
            intercept_sd = 1.5
            [outcome]
            mean = "A + 3*share + X1"
            sd = 0.5
            """
        );
        var options = Samples.Options("tpb:0.7") with { Covariates = ["X1"] };
        double truth = Samples.TrueMeans(design, options.Policies)[3];
        var table = Simulator.Draw(design, 4000, 1);

        AnalysisResult auto = Analysis.Run(table, options),
            none = Analysis.Run(table, options with { Dependence = Dependence.None });
        Estimate right = auto.Find("tpb", 0.7, Estimand.Mean),
            wrong = none.Find("tpb", 0.7, Estimand.Mean);
        Assert.InRange(auto.InterceptSd!.Value, 1.4, 1.6);
        Assert.InRange(Math.Abs(right.Value - truth) / right.StdError, 0, 3);
        Assert.True(Math.Abs(wrong.Value - truth) > 6 * wrong.StdError);
        Assert.Empty(auto.Warnings);
        Assert.Contains("unmodelled-dependence", none.Warnings.Codes());
    }

    [Fact]
    public void The_fitted_sigma_is_the_likelihoods_maximum()
    {
        var options = Samples.Options("cips:1");
        var data = Samples.Prepared(Simulator.Draw(Samples.Design("paper-correlated"), 150, 3), options).Units.Data;
        var fit = new DependenceFit(data.Clusters, [.. data.Treatment.Select(_ => 0.6)]);
        double best = Enumerable.Range(1, 200).Select(step => step / 100.0).MaxBy(fit.LogLikelihood);
        var (sigma, ratio) = fit.Maximise();
        Assert.Equal(best, sigma, 0.01);
        Assert.Equal(2 * (fit.LogLikelihood(best) - fit.LogLikelihood(0)), ratio, 0.02);
        Assert.Equal(0.01, DependenceFit.PValue(5.411894), 1e-6);
    }

    [Fact]
    public void A_fixed_count_in_each_cluster_is_warned_of()
    {
        var table = Samples.Paper(200, "4");
        var random = new RandomStream(1);
        int[] order = [.. Enumerable.Range(0, 200).SelectMany(_ => random.Permutation(4))];
        AnalysisResult result = Analysis.Run(table.With("A", row => order[row] % 2), Samples.Options("cips:1"));
        Assert.Null(result.InterceptSd);
        Assert.Contains("negative-dependence", result.Warnings.Codes());
    }
}
