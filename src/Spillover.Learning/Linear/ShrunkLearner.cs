using Spillover.Learning.Preparation;
using Spillover.Learning.Stacking;

namespace Spillover.Learning.Linear;

/// <summary>
/// A logistic regression for a response with too few events to fit freely. Each slope has a normal prior, so no
/// handful of events can be separated from the rest.
/// </summary>
internal sealed class ShrunkLearner() : RefittingLearner("ridge")
{
    // Threshold: With fewer of the rarer value for each feature, a shrunken logistic regression replaces the learners, since
    // free fits are mostly noise.
    private const int FewestForFeature = 3;

    // All the features together are expected to move the log odds by about this much.
    private const double PriorSpread = 1;

    public static ShrunkLearner Instance { get; } = new();

    public static bool IsNeeded(TrainingSet training)
    {
        int events = training.Response.Count(1);
        int rarer = Math.Min(events, training.Response.Length - events);
        return rarer > 0 && rarer < FewestForFeature * training.Features.ColumnCount;
    }

    protected override Model Fit(PreparedData data, Split split, ulong seed, CancellationToken cancellation)
    {
        Term[] terms = Term.MainEffects(data);
        double[] ridge = [0, .. Enumerable.Repeat((terms.Length - 1) / (PriorSpread * PriorSpread), terms.Length - 1)];
        return NewtonFit.Solve(data, split, terms, ridge, GlmLearner.FinalTolerance).ToModel(data);
    }
}
