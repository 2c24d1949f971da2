using Spillover.Learning.Preparation;

namespace Spillover.Learning.Stacking;

/// <summary>A learner that is validated the plain way: by a fit from scratch for each fold.</summary>
internal abstract class RefittingLearner(string name) : Learner(name)
{
    public override Candidate Validate(PreparedData data, ulong seed, CancellationToken cancellation) =>
        ValidateByRefits(data, seed, cancellation);

    public Candidate ValidateByRefits(PreparedData data, ulong seed, CancellationToken cancellation)
    {
        double[] heldOut = new double[data.ValidatedRows];
        foreach (Split split in RequireSplits(data))
        {
            cancellation.ThrowIfCancellationRequested();
            Fit(data, split, seed, cancellation).Predict(data.Features, split.HeldStart, split.Held(heldOut));
        }
        return new Candidate(heldOut, () => FitAlone(data, seed, cancellation));
    }

    public sealed override Model FitAlone(PreparedData data, ulong seed, CancellationToken cancellation) =>
        Fit(data, data.Everything, seed, cancellation);

    protected abstract Model Fit(PreparedData data, Split split, ulong seed, CancellationToken cancellation);
}
