using Spillover.Learning.Preparation;
using Spillover.Learning.Stacking;

namespace Spillover.Learning.Linear;

internal sealed class GlmLearner() : RefittingLearner("glm")
{
    protected override Model Fit(PreparedData data, Split split, ulong seed, CancellationToken cancellation)
    {
        Term[] terms = Term.MainEffects(data);
        // The last step is still taken, and squares the remaining error. A validation fit needs far fewer digits.
        double tolerance = split.HeldCount == 0 ? 1e-8 : 1e-2;
        return NewtonFit.Solve(data, split, terms, new double[terms.Length], tolerance).ToModel(data);
    }
}
