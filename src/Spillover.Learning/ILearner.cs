namespace Spillover.Learning;

/// <summary>A way to estimate the mean of a response from features.</summary>
/// <remarks>
/// One instance is called from several threads at once, so keep no state in it. A learner that throws, or
/// predicts a value that is not finite, is left out of the ensemble and named in the result.
/// </remarks>
public interface ILearner
{
    /// <summary>The name shown in results.</summary>
    string Name { get; }

    /// <summary>Fits a model. All randomness must come from <paramref name="seed"/>.</summary>
    IModel Fit(TrainingSet data, ulong seed, CancellationToken cancellation);
}

/// <summary>A fitted regression.</summary>
public interface IModel
{
    /// <summary>Writes each row's predicted mean: a probability, where the response was binary.</summary>
    void Predict(FeatureMatrix features, Span<double> predictions);
}
