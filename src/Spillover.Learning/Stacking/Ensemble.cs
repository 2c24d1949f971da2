using System.Buffers;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;
using Spillover.Learning.Undersmoothing;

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

    public Correction? Correction { get; init; }

    public void Predict(FeatureMatrix features, Span<double> predictions)
    {
        var scaled = new ScaledFeatures(features.Within(Fences), scales);
        Blend(predictions[..features.RowCount], (model, part) => model.Predict(scaled, 0, part));
        foreach (var (row, shift) in (Correction?.Shifts(scaled) ?? []).Index())
            Shift(predictions.Slice(row, 1), shift);
    }

    public void Predict(FeatureMatrix features, Sweep sweep, Span<double> predictions)
    {
        var scaled = new ScaledFeatures(features.Within(Fences), scales);
        var standardised = sweep.Standardise(scales);
        Blend(predictions[..sweep.CellCount], (model, part) => model.Predict(scaled, sweep, standardised, part));
        if (Correction?.Shifts(scaled) is not { } shifts)
            return;
        int row = 0;
        foreach (Sweep.Run run in sweep.Runs)
        {
            int cells = sweep.First.Length * run.Second.Length;
            for (int end = row + run.RowCount; row < end; row++, predictions = predictions[cells..])
                Shift(predictions[..cells], shifts[row]);
        }
    }

    /// <summary>Moves one row's predictions on the link scale.</summary>
    private void Shift(Span<double> predictions, double shift)
    {
        double oddsRatio = Math.Exp(shift);
        foreach (ref double mean in predictions)
            mean = isBinary ? mean * oddsRatio / (1 - mean + mean * oddsRatio) : mean + shift * response.Spread;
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
