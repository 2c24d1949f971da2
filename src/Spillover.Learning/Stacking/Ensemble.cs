using System.Buffers;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Stacking;

/// <summary>A fitted super learner, on the original scales of features and response.</summary>
internal sealed class Ensemble(
    Scale[] scales,
    Scale response,
    bool isBinary,
    Ensemble.Member[] members,
    LearnerOutcome[] outcomes
) : IModel
{
    public IReadOnlyList<LearnerOutcome> Outcomes => outcomes;

    public Fence[]? Fences { get; init; }

    public void Predict(FeatureMatrix features, Span<double> predictions)
    {
        var scaled = new ScaledFeatures(features.Within(Fences), scales);
        Blend(predictions[..features.RowCount], (model, part) => model.Predict(scaled, 0, part));
    }

    public void Predict(FeatureMatrix features, Sweep sweep, Span<double> predictions)
    {
        var scaled = new ScaledFeatures(features.Within(Fences), scales);
        var standardised = sweep.Standardise(scales);
        Blend(predictions[..sweep.CellCount], (model, part) => model.Predict(scaled, sweep, standardised, part));
    }

    private void Blend(Span<double> predictions, Action<Model, Span<double>> predict)
    {
        double[] buffer = ArrayPool<double>.Shared.Rent(predictions.Length);
        var part = buffer.AsSpan(0, predictions.Length);
        predictions.Fill(response.Centre);
        foreach (var member in members)
        {
            predict(member.Model, part);
            if (!double.IsFinite(Kernels.Dot(part, part)))
                throw new NoLearnerException([new LearnerOutcome(member.Name, 0, null, "a prediction was not finite")]);
            Kernels.AddScaled(predictions, member.Weight * response.Spread, part);
        }
        ArrayPool<double>.Shared.Return(buffer);
        if (!isBinary)
            return;
        // Rounding, or a user's linear model, can step outside the range of a probability.
        foreach (ref double prediction in predictions)
        {
            prediction =
                prediction < 0 ? 0
                : prediction > 1 ? 1
                : prediction;
        }
    }

    internal sealed record Member(string Name, double Weight, Model Model);
}
