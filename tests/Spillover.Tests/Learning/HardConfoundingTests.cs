using Spillover.Learning.Stacking;

namespace Spillover.Tests.Learning;

public class HardConfoundingTests
{
    private const int Features = 5;

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Mars_finds_a_step_a_kink_and_a_pure_product_together(ulong seed)
    {
        static double Truth(double[] x) => (x[1] > 0.37 ? 2 : 0) + Math.Abs(x[2]) + x[3] * x[4];

        Ensemble model = SuperLearner.Fit([Learners.Mars], Draw(Truth, 2000, 0.5, seed), seed, default);

        // To miss any one of the three would leave 0.6 or more.
        Assert.InRange(Math.Sqrt(Errors(model, Truth).Average(error => error * error)), 0, 0.15);
    }

    [Fact]
    public void Mars_places_a_threshold_within_a_bin()
    {
        static double Truth(double[] x) => x[2] > 0.02 ? 1 : 0;

        Ensemble model = SuperLearner.Fit([Learners.Mars], Draw(Truth, 20_000, 0.1, 1), 1, default);

        // A bin there is 0.04 wide.
        Assert.Equal(
            [0.0, 1.0],
            Predict(
                model,
                [
                    [0, 0, 0.018, 0, 0],
                    [0, 0, 0.022, 0, 0],
                ]
            ),
            Near(0.05)
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Undersmoothing_takes_away_most_of_the_error_that_lies_along_the_truth(bool isBinary)
    {
        double Truth(double[] x) => isBinary ? Kernels.Expit(Wave(x)) : Wave(x);
        double centre = isBinary ? 0.5 : 0;

        double Shrinkage(bool undersmooths) =>
            Enumerable
                .Range(0, 8)
                .Average(seed =>
                {
                    TrainingSet data = Draw(Truth, 1500, isBinary ? null : 1, (ulong)seed);
                    Ensemble model = SuperLearner.Fit([Learners.Glm, Learners.Boost], data, 1, default, undersmooths);
                    return Errors(model, Truth).Zip(Fresh(), (error, x) => error * (Truth(x) - centre)).Average();
                });

        double plain = Shrinkage(undersmooths: false);
        Assert.True(plain > 0);
        Assert.InRange(Shrinkage(undersmooths: true) / plain, -0.5, 0.5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_corrected_sweep_is_the_rows_own_predictions(bool isBinary)
    {
        double Truth(double[] x) => Kernels.Expit(x[0] + x[1] + Wave(x) + x[3] * x[4]);
        TrainingSet data = Draw(Truth, 2000, isBinary ? null : 0.1, 1);
        Ensemble model = SuperLearner.Fit([Learners.Glm, Learners.Gam], data, 1, default, undersmooths: true);
        double[][] rows = Fresh()[..3];
        var sweep = new Sweep([0, 1], [new Sweep.Run(2, [0, 1]), new Sweep.Run(1, [0, 0.5, 1])]);
        double[][] cells =
        [
            .. rows.SelectMany(
                (row, place) =>
                    sweep.First.SelectMany(own =>
                        sweep.Runs[place / 2].Second.Select(share => (double[])[own, share, .. row[2..]])
                    )
            ),
        ];

        double[] swept = new double[sweep.CellCount];
        model.Predict(Matrix(rows), sweep, swept);

        Assert.NotNull(model.Correction);
        Assert.Equal(Predict(model, cells), swept, Near(1e-10));
    }

    [Fact]
    public void Nothing_is_corrected_for_glm_alone_or_for_few_rows()
    {
        Assert.Null(
            SuperLearner.Fit([Learners.Glm], Draw(Wave, 2000, 1, 1), 1, default, undersmooths: true).Correction
        );
        Assert.Null(
            SuperLearner.Fit(Learners.Default, Draw(Wave, 120, 0.1, 1), 1, default, undersmooths: true).Correction
        );
    }

    [Theory]
    [InlineData(50)]
    [InlineData(3000)]
    [InlineData(45_000)]
    public void No_learner_fails_in_any_validation_fold(int rows)
    {
        TrainingSet data = Draw(x => Wave(x) + x[3] * x[4] + Math.Sign(x[1]), rows, 1, 1);

        Ensemble model = SuperLearner.Fit(Learners.Default, data, 1, default, undersmooths: true);

        Assert.All(model.Outcomes, outcome => Assert.Null(outcome.Failure));
    }

    private static double Wave(double[] x) => 1.5 * Math.Sin(3 * x[2]);

    private static Func<double, double, bool> Near(double tolerance) =>
        (one, other) => Math.Abs(one - other) < tolerance;

    /// <summary>Binary where there is no <paramref name="noise"/>.</summary>
    private static TrainingSet Draw(Func<double[], double> truth, int count, double? noise, ulong seed)
    {
        var random = new RandomStream(RandomStream.Derive(seed, "training"));
        double[][] rows = Rows(random, count);
        double Response(double mean) =>
            noise is { } spread ? mean + spread * random.NextNormal()
            : random.NextUniform() < mean ? 1
            : 0;
        int[] groups = Array.ConvertAll(Kernels.Sequence(count), row => row / 4);
        return new TrainingSet(Matrix(rows), [.. rows.Select(truth).Select(Response)], groups, noise is null);
    }

    private static double[][] Rows(RandomStream random, int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => Enumerable.Range(0, Features).Select(_ => random.NextNormal()).ToArray()),
        ];

    private static double[][] Fresh() => Rows(new RandomStream(0), 4000);

    private static FeatureMatrix Matrix(double[][] rows) =>
        new(rows.Length, Enumerable.Range(0, Features).Select(feature => Array.ConvertAll(rows, row => row[feature])));

    private static double[] Predict(Ensemble model, double[][] rows)
    {
        double[] predictions = new double[rows.Length];
        model.Predict(Matrix(rows), predictions);
        return predictions;
    }

    private static double[] Errors(Ensemble model, Func<double[], double> truth) =>
        [.. Fresh().Zip(Predict(model, Fresh()), (x, predicted) => truth(x) - predicted)];
}
