using Spillover.Learning.Preparation;

namespace Spillover.Learning.Stacking;

internal sealed class MeanLearner() : RefittingLearner("mean")
{
    protected override Model Fit(PreparedData data, Split split, ulong seed, CancellationToken cancellation) =>
        new Constant(data.MeanResponse(split));

    private sealed class Constant(double value) : Model
    {
        public override void Predict(ScaledFeatures features, int start, Span<double> predictions) =>
            predictions.Fill(value);

        public override void Predict(ScaledFeatures features, Sweep raw, Sweep sweep, Span<double> predictions) =>
            predictions.Fill(value);
    }
}
