using Spillover.Learning.Preparation;
using Spillover.Learning.Stacking;

namespace Spillover.Tests.Learning;

public class LearnerTests
{
    public static TheoryData<string> Names => [.. Learners.Default.Select(learner => learner.Name)];

    [Fact]
    public void Glm_solves_the_score_equations_despite_collinear_columns()
    {
        foreach (bool binary in new[] { true, false })
        {
            TrainingSet plain = Draw(500, x => Kernels.Expit(x[0] - x[1]), binary).Data;
            double[] first = plain.Features.Column(0).ToArray(),
                second = plain.Features.Column(1).ToArray();
            double[][] columns =
            [
                first,
                second,
                [.. first.Zip(second, (a, b) => 2 * a - b)],
                [.. first.Select(_ => 1.0)],
            ];
            var data = new TrainingSet(
                new FeatureMatrix(500, columns),
                plain.Response.ToArray(),
                plain.Groups.ToArray(),
                binary
            );
            double[] residuals = Predict(Learners.Glm.Fit(data, 1, default), data.Features);
            Kernels.AddScaled(residuals, -1, data.Response);
            Every.Of(columns, column => Assert.Equal(0, Kernels.Dot(column, residuals), 1e-6));
        }
    }

    [Fact]
    public void Glm_survives_separation()
    {
        TrainingSet data = Draw(200, x => x[0] > 0 ? 1 : 0, binary: true).Data;
        Assert.InRange(Error(Learners.Glm.Fit(data, 1, default), data.Features, data.Response.ToArray()), 0, 0.01);
    }

    [Theory]
    [InlineData("glm", 0)]
    [InlineData("glmnet", 0)]
    [InlineData("gam", 1)]
    [InlineData("mars", 2)]
    [InlineData("forest", 2)]
    [InlineData("boost", 2)]
    [InlineData("nnet", 2)]
    public void Each_learner_explains_most_of_a_function_of_its_kind(string name, int richness)
    {
        double Signal(double[] x) =>
            richness == 0 ? 2 * x[0] - x[1]
            : richness == 1 ? 3 * Math.Sin(2 * x[0]) + x[1]
            : 2 * x[0] * Math.Sign(x[2]) + Math.Abs(x[1]);
        foreach (bool binary in new[] { true, false })
        {
            Func<double[], double> mean = binary ? x => Kernels.Expit(Signal(x)) : Signal;
            var (fresh, truth) = Draw(2000, mean, binary, seed: 2);
            double spread = Math.Sqrt(truth.Average(value => value * value) - Math.Pow(truth.Average(), 2));
            Assert.InRange(
                Error(Named(name).Fit(Draw(3000, mean, binary).Data, 1, default), fresh.Features, truth) / spread,
                0,
                0.45
            );
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void No_learner_finds_much_in_noise(string name)
    {
        var (fresh, truth) = Draw(1000, _ => 0.3, binary: true, seed: 2);
        Assert.InRange(
            Error(Named(name).Fit(Draw(2000, _ => 0.3, binary: true).Data, 1, default), fresh.Features, truth),
            0,
            0.06
        );
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Scales_do_not_matter(string name)
    {
        TrainingSet data = Draw(400, x => x[0] * x[1] + x[2], binary: false).Data;
        var scaled = new TrainingSet(
            new FeatureMatrix(
                400,
                Enumerable
                    .Range(0, 4)
                    .Select(f =>
                        data.Features.Column(f).ToArray().Select(value => Math.ScaleB(value, 20 * f - 30)).ToArray()
                    )
            ),
            [.. data.Response.ToArray().Select(value => Math.ScaleB(value, 40))],
            data.Groups.ToArray(),
            false
        );
        double[] expected =
        [
            .. Predict(Named(name).Fit(data, 1, default), data.Features).Select(value => Math.ScaleB(value, 40)),
        ];
        Assert.InRange(
            Math.ScaleB(Error(Named(name).Fit(scaled, 1, default), scaled.Features, expected), -40),
            0,
            1e-9
        );
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void A_sweep_equals_its_predictions_one_by_one(string name)
    {
        TrainingSet data = Draw(800, x => Kernels.Expit(x[0] * x[1] + 2 * x[1] - x[0] + x[2]), binary: true).Data;
        Ensemble model = SuperLearner.Fit([Named(name)], data, 1, default);
        var sweep = new Sweep([-1, 0.5], [new Sweep.Run(2, [-2, -0.3, 0, 0.4, 1.7]), new Sweep.Run(3, [0.2])]);
        double[] swept = new double[sweep.CellCount];
        model.Predict(data.Features.Select([0, 1, 2, 3, 4]), sweep, swept);
        var expected = Enumerable
            .Range(0, 5)
            .SelectMany(row =>
                sweep.First.SelectMany(first =>
                    sweep
                        .Runs[row < 2 ? 0 : 1]
                        .Second.Select(second =>
                            Predict(
                                model,
                                new FeatureMatrix(
                                    1,
                                    [
                                        [first],
                                        [second],
                                        [data.Features.Column(2)[row]],
                                        [data.Features.Column(3)[row]],
                                    ]
                                )
                            )[0]
                        )
                )
            );
        Every.Of(expected.Zip(swept), pair => Assert.Equal(pair.First, pair.Second, 1e-5));
    }

    [Fact]
    public void Weights_recover_a_known_blend_and_stay_on_the_simplex()
    {
        TrainingSet data = Draw(100, _ => 0, binary: false).Data;
        double[][] columns = [.. Enumerable.Range(0, 3).Select(f => data.Features.Column(f).ToArray())];
        double[] weights = SimplexWeights.Solve(
            columns,
            [.. columns[0].Zip(columns[2], (a, b) => 0.3 * a + 0.7 * b)],
            []
        );
        Assert.Equal([0.3, 0, 0.7], weights.Select(weight => Math.Round(weight, 5)));
        Assert.Equal(
            [1, 0, 0],
            SimplexWeights
                .Solve(columns, [.. columns[0].Select(value => 5 * value)], [1])
                .Select(weight => Math.Round(weight))
        );
    }

    [Fact]
    public void A_learner_that_fails_is_left_out_and_named()
    {
        var options = Samples.Options("cips:2");
        AnalysisResult result = Analysis.Run(Samples.Paper(), options with { Learners = [new Broken(), Learners.Glm] });
        Samples.AssertSame(Analysis.Run(Samples.Paper(), options).Estimates, result.Estimates, 1e-8);
        Assert.Contains(result.Warnings, warning =>
            warning.Code == "learner-failed"
            && warning.Message.Contains("'broken'")
            && warning.Message.Contains("out of order")
        );
        Assert.Contains(
            "out of order",
            Assert
                .Throws<InputException>(() => Analysis.Run(Samples.Paper(), options with { Learners = [new Broken()] }))
                .Message
        );
    }

    [Fact]
    public void Rows_that_repeat_within_groups_do_not_fool_the_ensemble()
    {
        // Each group's five rows are copies, and pure noise. Validation that split a group would reward memorising
        // them.
        TrainingSet single = Draw(300, _ => 0, binary: false).Data;
        int[] rows = [.. Enumerable.Range(0, 1500).Select(row => row / 5)];
        var copies = new TrainingSet(
            single.Features.Select(rows),
            FeatureMatrix.Gather(single.Response.ToArray(), rows),
            rows,
            false
        );
        double variance = single.Response.ToArray().Average(value => value * value);
        Every.Of(SuperLearner.Fit(Learners.Default, copies, 1, default).Outcomes, outcome =>
            Assert.True(outcome.Loss > 0.93 * variance, outcome.Name)
        );
    }

    private static ILearner Named(string name) => Learners.Default.Single(learner => learner.Name == name);

    [Theory]
    [InlineData(false, 0, 1e-6)]
    [InlineData(false, 0.1, 1e-6)]
    [InlineData(false, 1, 1e-6)]
    [InlineData(true, 0, 0.005)]
    [InlineData(true, 1, 0.005)]
    public void Gams_held_out_predictions_are_those_of_refits(bool binary, double product, double tolerance)
    {
        double Link(double[] x) => Math.Sin(2 * x[0]) + product * Math.Tanh(x[1]) * x[2];
        var (training, _) = Draw(3000, x => binary ? Kernels.Expit(Link(x)) : Link(x), binary);
        var data = new PreparedData(training, 1);
        var gam = (RefittingLearner)Learners.Gam;
        double[] refitted = gam.ValidateByRefits(data, 1, default).HeldOut;
        double[] downdated = gam.Validate(data, 1, default).HeldOut;

        Assert.InRange(downdated.Zip(refitted, (a, b) => Math.Abs(a - b)).Average(), double.Epsilon, tolerance);
        Assert.Equal(1, data.SquaredError(downdated) / data.SquaredError(refitted), 0.002);
    }

    [Fact]
    public void Gam_fits_a_slope_that_curves_with_another_feature()
    {
        // The best plain product leaves an error of 0.49.
        var (data, truth) = Draw(3000, x => 3 * Math.Tanh(x[0]) * x[1], binary: false);
        Assert.InRange(Error(Learners.Gam.Fit(data, 1, default), data.Features, truth), 0, 0.25);
    }

    private static (TrainingSet Data, double[] Truth) Draw(
        int count,
        Func<double[], double> mean,
        bool binary,
        ulong seed = 1
    )
    {
        var random = new RandomStream(seed);
        double[][] rows =
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => Enumerable.Range(0, 4).Select(_ => random.NextNormal()).ToArray()),
        ];
        double[] truth = [.. rows.Select(mean)];
        double[] response =
        [
            .. truth.Select(value => binary ? (random.NextUniform() < value ? 1 : 0) : value + random.NextNormal()),
        ];
        var features = new FeatureMatrix(
            count,
            Enumerable.Range(0, 4).Select(f => rows.Select(row => row[f]).ToArray())
        );
        return (
            new TrainingSet(features, response, [.. Enumerable.Range(0, count).Select(row => row / 5)], binary),
            truth
        );
    }

    private static double[] Predict(IModel model, FeatureMatrix features)
    {
        double[] predictions = new double[features.RowCount];
        model.Predict(features, predictions);
        return predictions;
    }

    private static double Error(IModel model, FeatureMatrix features, double[] truth) =>
        Math.Sqrt(Predict(model, features).Zip(truth, (a, b) => (a - b) * (a - b)).Average());

    private sealed class Broken : ILearner
    {
        public string Name => "broken";

        public IModel Fit(TrainingSet data, ulong seed, CancellationToken cancellation) =>
            throw new InvalidOperationException("out of order");
    }

    [Theory]
    [InlineData("gam")]
    [InlineData("mars")]
    public void Products_and_steps_are_fitted_without_being_rounded_off(string name)
    {
        var random = new RandomStream(3);
        double[] Draw() => [.. Enumerable.Range(0, 2000).Select(_ => random.NextNormal())];
        double[] first = Draw();
        double[] second = Draw();
        double[] truth = [.. first.Zip(second, (a, b) => name == "gam" ? a * b
                : a > 0.37 && b < 0.5 ? 3
                : 0)];
        var features = new FeatureMatrix(2000, [first, second]);
        var data = new TrainingSet(
            features,
            [.. truth.Zip(Draw(), (mean, noise) => mean + 0.5 * noise)],
            Kernels.Sequence(2000),
            isBinary: false
        );
        double[] fitted = new double[2000];
        Learners.Default.Single(learner => learner.Name == name).Fit(data, 1, default).Predict(features, fitted);

        Assert.InRange(Math.Sqrt(fitted.Zip(truth, (a, b) => (a - b) * (a - b)).Average()), 0, 0.1);
    }
}
