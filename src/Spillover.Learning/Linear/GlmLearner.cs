using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;
using Spillover.Learning.Stacking;

namespace Spillover.Learning.Linear;

internal sealed class GlmLearner() : RefittingLearner("glm")
{
    public const double FinalTolerance = 1e-8;

    /// <summary>As gam is: by taking each fold's rows out of a fit to all of them.</summary>
    public override Candidate Validate(PreparedData data, ulong seed, CancellationToken cancellation)
    {
        RequireSplits(data);
        if (Plane.Of(data) is not { } plane)
            return ValidateByRefits(data, seed, cancellation);
        return new Candidate(HeldOut(data, Without, cancellation), _ => plane.Fit.ToModel(data));

        Model Without(Split split)
        {
            NormalEquations equations = plane.Without(split);
            using var factor = new Cholesky(equations.Information, equations.Size);
            return new TermModel(plane.Fit.Terms, factor.Solve(equations.Target), data.IsBinary);
        }
    }

    protected override Model Fit(PreparedData data, Split split, ulong seed, CancellationToken cancellation)
    {
        Term[] terms = Term.MainEffects(data);
        // The last step is still taken, and squares the remaining error. A validation fit needs far fewer digits.
        double tolerance = split.HeldCount == 0 ? FinalTolerance : 1e-2;
        return NewtonFit.Solve(data, split, terms, new double[terms.Length], tolerance).ToModel(data);
    }
}
