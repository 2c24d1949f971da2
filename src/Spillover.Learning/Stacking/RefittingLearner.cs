using Spillover.Learning.Preparation;

namespace Spillover.Learning.Stacking;

/// <summary>A learner that is validated the plain way: by a fit from scratch for each fold.</summary>
internal abstract class RefittingLearner(string name) : Learner(name)
{
    public override Candidate Validate(PreparedData data, ulong seed, CancellationToken cancellation) =>
        ValidateByRefits(data, seed, cancellation);

    public Candidate ValidateByRefits(PreparedData data, ulong seed, CancellationToken cancellation)
    {
        double[] heldOut = HeldOut(data, split => Fit(data, split, seed, cancellation), cancellation);
        return new Candidate(heldOut, _ => FitAlone(data, seed, cancellation));
    }

    /// <summary>Each fold's predictions, by the model that is fitted without it.</summary>
    protected static double[] HeldOut(PreparedData data, Func<Split, Model> fit, CancellationToken cancellation)
    {
        Split[] splits = RequireSplits(data);
        double[] heldOut = new double[data.ValidatedRows];
        foreach (Split split in splits)
        {
            cancellation.ThrowIfCancellationRequested();
            fit(split).Predict(data.Features, split.HeldStart, split.Held(heldOut));
        }
        return heldOut;
    }

    public override Model FitAlone(PreparedData data, ulong seed, CancellationToken cancellation) =>
        Fit(data, data.Everything, seed, cancellation);

    protected abstract Model Fit(PreparedData data, Split split, ulong seed, CancellationToken cancellation);
}
