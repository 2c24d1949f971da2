using MathNet.Numerics.Distributions;
using Spillover.Data;
using Spillover.Inference;
using Spillover.Learning;
using Spillover.Pipeline;
using Spillover.Scheduling;

namespace Spillover.Tests.Inference;

public class InferenceTests
{
    [Fact]
    public void Repeats_are_pooled_by_medians_with_their_spread()
    {
        Moments pooled = PointEstimator.Pool([new(1, 1), new(2, 2), new(6, 1)]);
        Assert.Equal((2, 2), (pooled.Estimate, pooled.StdError));
        Assert.Equal(new Moments(2, Math.Sqrt(3.5), 15), PointEstimator.Pool([new(1, 1, 10), new(3, 2, 20)]));
    }

    [Theory]
    [InlineData(new[] { -1.0, -1, 0, 1, 1 }, true)]
    [InlineData(new[] { 0, 0, 0, 0, 50.0 }, false)]
    public void Splits_are_unstable_if_they_could_move_the_median(double[] shifts, bool unstable)
    {
        var run = Analysis.Run(Samples.Paper(), Samples.Options("cips:1")).Run;
        var repeats = Array.ConvertAll(shifts, shift =>
            run.Repeats[0] with
            {
                Influence =
                [
                    .. run.Repeats[0].Influence.Select(series => series.Select(value => value + shift).ToArray()),
                ],
            }
        );
        Assert.Equal(
            unstable,
            Summariser
                .Summarise(run with { Repeats = repeats }, new Workers(1, default))
                .Warnings.Codes()
                .Contains("unstable-splits")
        );
    }

    [Theory]
    [InlineData(2, 0.05, 4.302653)]
    [InlineData(7.5, 0.05, 2.333040)]
    [InlineData(30, 0.001, 3.645959)]
    [InlineData(1e5, 0.5, 0.674492)]
    public void Students_quantiles_are_the_tabled_ones(double freedom, double tail, double quantile) =>
        Assert.Equal(quantile, new Student(freedom, 1).Quantile(tail), 1e-5);

    [Fact]
    public void Intervals_take_their_degrees_of_freedom_from_the_influence_values()
    {
        // With known chances and the observed policy, a cluster's influence value is its mean outcome.
        Table table = Samples.Paper(20, "4").With("p", _ => 0.6);
        var options = Samples.Options("tpb:0") with { PropensityColumn = "p" };
        Estimate mean = Analysis.Run(table, options).Estimates[0];
        double[] deviations = [.. table.Values("Y").Chunk(4).Select(cluster => cluster.Average() - mean.Value)];
        double freedom = Math.Pow(deviations.Sum(d => d * d), 2) / deviations.Sum(d => Math.Pow(d, 4));

        Assert.Equal(freedom, mean.DegreesOfFreedom!.Value, 1e-9);
        Assert.Equal(
            mean.Value + StudentT.InvCDF(0, 1, freedom, 0.975) * mean.StdError * Math.Sqrt(20.0 / 19),
            mean.ConfHigh,
            1e-7
        );
    }

    [Theory]
    [InlineData(500, 1, 20, 74.9175)] // One stands out of many that vary: (499 + 20)² / (499 + 400) / 4.
    [InlineData(30, 1, 20, 2)]
    [InlineData(500, 5, 1e9, 5)] // Five rare events are all that there is to go on.
    [InlineData(40, 40, 1, 40)]
    public void Degrees_of_freedom_count_what_carries_the_variance(int count, int large, double size, double expected)
    {
        double[] deviations = [.. Enumerable.Range(0, count).Select(place => place < large ? size : -1)];
        Assert.Equal(expected, Student.Carrying(deviations, Math.Sqrt(deviations.Sum(d => d * d))), 0.02);
    }

    [Fact]
    public void Every_learner_copes_with_twenty_clusters() => Assert.All(Enumerable.Range(1, 5), seed =>
        {
            var options = Samples.Options("cips:2") with { Learners = Learners.Default, Folds = 5 };
            AnalysisResult result = Analysis.Run(Samples.Paper(20, null, (ulong)seed), options);
            Assert.All(result.Learners, learner => Assert.Null(learner.Failure));
            Assert.InRange(result.Find("cips", 1, Estimand.Mean).Value, 0.2, 0.7);
        });

    [Fact]
    public void Independent_points_get_Sidaks_critical_value_and_twins_the_pointwise_one()
    {
        Memory<double>[] independent =
        [
            .. Enumerable
                .Range(0, 10)
                .Select(point =>
                    Enumerable.Range(0, 10).Select(cluster => cluster == point ? point + 1.0 : 0).ToArray()
                ),
        ];
        var (critical, tail) = new GaussianMaximum(1).Evaluate(independent, 0.9, 2);
        Assert.Equal(Normal.InvCDF(0, 1, (1 + Math.Pow(0.9, 0.1)) / 2), critical, 0.04);
        Assert.Equal(1 - Math.Pow(2 * Normal.CDF(0, 1, 2) - 1, 10), tail, 0.02);
        Memory<double>[] twins = [new double[] { 1, 2 }, new double[] { -2, -4 }, new double[] { 3, 6 }];
        Assert.Equal(1.959964, new GaussianMaximum(1).Evaluate(twins, 0.95, 0).Critical, 1e-6);
    }

    [Fact]
    public void Equicorrelated_points_get_Dunnetts_critical_value()
    {
        Memory<double>[] series =
        [
            .. Enumerable
                .Range(1, 5)
                .Select(point =>
                    Enumerable.Range(0, 6).Select(cluster => cluster == 0 || cluster == point ? 1.0 : 0).ToArray()
                ),
        ];
        Assert.Equal(2.51, new GaussianMaximum(1).Evaluate(series, 0.95, 0).Critical, 0.04);
    }

    [Fact]
    public void Bands_hold_the_intervals_and_exclude_zero_just_when_the_curve_test_rejects()
    {
        AnalysisResult result = Analysis.Run(
            Samples.Paper(300),
            Samples.Options("cips:0.5..2", "tpb:0..0.6/7") with
            {
                Repeats = 3,
            }
        );
        Assert.All(result.Estimates, row =>
            Assert.True(row.BandLow <= row.ConfLow + 1e-15 && row.ConfHigh <= row.BandHigh + 1e-15)
        );
        Assert.Contains(result.Estimates, row => row.BandHigh > row.ConfHigh + 0.1 * row.StdError);
        Assert.Equal(10, result.CurveTests.Count);
        Assert.All(result.CurveTests, test =>
            Assert.Equal(
                test.PValue < 0.05,
                result.Estimates.Any(row =>
                    row.Policy == test.Policy && row.Estimand == test.Estimand && (row.BandLow > 0 || row.BandHigh < 0)
                )
            )
        );
    }

    [Fact]
    public void A_reference_against_itself_is_exactly_zero_with_no_p_value()
    {
        AnalysisResult result = Analysis.Run(Samples.Paper(), Samples.Options("cips:2", "cms:0.5"));
        Estimate self = result.Find("cips", 1, Estimand.Overall),
            twin = result.Contrast("cms", 1, "cips", 1)[2];
        Assert.Equal((0, 0, null), (self.Value, self.StdError, self.PValue));
        Assert.Equal((0, 0, null), (twin.Value, twin.StdError, twin.PValue));
    }

    [Fact]
    public void A_contrast_is_the_same_computation_as_an_effect_within_a_family()
    {
        AnalysisResult result = Analysis.Run(
            Samples.Paper(),
            Samples.Options("cips:2", "cms:0.5") with
            {
                Repeats = 3,
            }
        );
        Samples.AssertSame(
            result.Estimates.Where(row => row is { Policy: "cips", Parameter: 2, Reference: not null }),
            result.Contrast("cips", 2, "cms", 1),
            1e-12
        );
    }
}
