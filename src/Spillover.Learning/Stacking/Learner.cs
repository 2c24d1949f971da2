using Spillover.Learning.Preparation;

namespace Spillover.Learning.Stacking;

/// <summary>
/// A learner that works on prepared data and does its own validation, often far more cheaply than by refitting.
/// </summary>
internal abstract class Learner(string name) : ILearner
{
    public string Name => name;

    IModel ILearner.Fit(TrainingSet data, ulong seed, CancellationToken cancellation) =>
        SuperLearner.Fit([this], data, seed, cancellation);

    public abstract Candidate Validate(PreparedData data, ulong seed, CancellationToken cancellation);

    /// <summary>The fit when there is no other learner to compare with.</summary>
    public virtual Model FitAlone(PreparedData data, ulong seed, CancellationToken cancellation) =>
        Validate(data, seed, cancellation).Finish(1);

    protected static Split[] RequireSplits(PreparedData data) =>
        data.GroupCount > 1
            ? data.Splits
            : throw new InvalidOperationException("one cluster is too few to cross-validate");
}

/// <summary>
/// A learner's predictions for the validated rows, each made without that row's group, and its final fit on demand, for its weight in the blend.
/// </summary>
internal sealed record Candidate(double[] HeldOut, Func<double, Model> Finish);

/// <summary>A fitted model, from standardised features to the standardised response.</summary>
internal abstract class Model
{
    public abstract void Predict(ScaledFeatures features, int start, Span<double> predictions);

    /// <summary>Both forms of the sweep are given: as asked for, and standardised.</summary>
    public abstract void Predict(ScaledFeatures features, Sweep raw, Sweep sweep, Span<double> predictions);
}
