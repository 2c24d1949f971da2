using MathNet.Numerics.Distributions;

namespace Spillover.Tests.Inference;

public class InferenceTests
{
    [Fact]
    public void Pooled_repeats_ignore_one_wild_split_and_widen_with_their_spread()
    {
        // Most splits agree exactly, so a median must give their values whatever the other one says.
        Assert.Equal(new Moments(2, 1, 10), Moments.Pool([new(2, 1, 10), new(1e9, 1e9, 2), new(2, 1, 10)]));

        // Two splits 3 either side of 10, each with an error of 4: the sides of a right triangle.
        Assert.Equal(new Moments(10, 5, 15), Moments.Pool([new(7, 4, 10), new(13, 4, 20)]));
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
                Scores = new ScoreTable(
                    run.Repeats[0]
                        .Scores.Means.Select(score =>
                            score with
                            {
                                Sums = ClusterValues.Of(Array.ConvertAll(score.Sums.Kept, value => value + shift)),
                            }
                        )
                ),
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
    public void Clusters_that_share_the_variance_equally_get_the_tabled_interval()
    {
        // With known chances and the observed policy, a cluster's influence value is its mean outcome.
        Table table = Samples.Paper(20, "4").With("p", _ => 0.6).With("Y", row => row / 4 % 2 == 0 ? 3 : 5.5);
        var options = Samples.Options("tpb:0") with { PropensityColumn = "p" };

        Estimate mean = Analysis.Run(table, options).Estimates[0];

        // R gives sd(rep(c(3, 5.5), 10)) / sqrt(20) = 0.2867697, and qt(0.975, 1.5 * 20 - 1) = 2.045230.
        Assert.Equal(29, mean.DegreesOfFreedom!.Value, 1e-9);
        Assert.Equal(4.25 + 2.045230 * 0.2867697, mean.ConfHigh, 1e-6);
    }

    [Theory]
    [InlineData("normal", 3)]
    [InlineData("uniform", 1.8)]
    [InlineData("laplace", 6)]
    public void Degrees_of_freedom_are_the_count_over_a_distributions_known_kurtosis(string family, double kurtosis)
    {
        const int Count = 200_000;
        Func<double, double> quantile = family switch
        {
            "normal" => chance => Normal.InvCDF(0, 1, chance),
            "uniform" => chance => chance - 0.5,
            _ => chance => Math.Sign(chance - 0.5) * Math.Log(1 - 2 * Math.Abs(chance - 0.5)),
        };

        double freedom = Freedom(Enumerable.Range(0, Count).Select(place => quantile((place + 0.5) / Count)));

        Assert.Equal(kurtosis, Count / freedom, 0.02);
    }

    [Fact]
    public void Degrees_of_freedom_count_rare_events_but_forgive_one_outlier_among_hundreds()
    {
        static IEnumerable<double> Among(int count, int large, double size) =>
            Enumerable.Range(0, count).Select(place => place < large ? size : -1);

        Assert.Equal(5, Freedom(Among(500, 5, 1e9)), 1e-4);
        Assert.Equal(2, Freedom(Among(30, 1, 20)));

        // From 30 degrees of freedom on, a 95% interval is within 5% of the normal one.
        Assert.InRange(Freedom(Among(500, 1, 20)), 30, 499);
    }

    [Fact]
    public void Every_learner_copes_with_twenty_clusters() => Every.Of(Enumerable.Range(1, 5), seed =>
        {
            var options = Samples.Options("cips:2") with { Learners = Learners.Default, Folds = 5 };
            AnalysisResult result = Analysis.Run(Samples.Paper(20, null, (ulong)seed), options);
            Every.Of(result.Learners, learner => Assert.Null(learner.Failure));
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
        Every.Of(result.Estimates, row =>
            Assert.True(row.BandLow <= row.ConfLow + 1e-15 && row.ConfHigh <= row.BandHigh + 1e-15)
        );
        Assert.Contains(result.Estimates, row => row.BandHigh > row.ConfHigh + 0.1 * row.StdError);
        Assert.Equal(10, result.CurveTests.Count);
        Every.Of(result.CurveTests, test =>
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

    private static double Freedom(IEnumerable<double> deviations) =>
        Student.EffectiveDegreesOfFreedom([.. deviations], Math.Sqrt(deviations.Sum(value => value * value)));
}
