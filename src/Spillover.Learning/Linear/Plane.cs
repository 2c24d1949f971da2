using Spillover.Learning.Preparation;

namespace Spillover.Learning.Linear;

/// <summary>The fit of the main effects to all rows, whose normal equations glm and glmnet share for every fold.</summary>
internal sealed class Plane
{
    // An indicator worth more log odds than these may mark a separated level, and then one Newton step would not
    // forget the rows held out.
    private const double MostSlope = 4;

    private readonly Dictionary<Split, NormalEquations> _folds;

    private Plane(PreparedData data, NewtonFit fit)
    {
        Fit = fit;
        _folds = data.Splits.ToDictionary(split => split, split => fit.Equations.Without(data, split, fit.Terms));
        _folds[data.Everything] = fit.Equations;
    }

    public NewtonFit Fit { get; }

    /// <summary>Null where each fold needs a fit of its own.</summary>
    public static Plane? Of(PreparedData data) => data.Shared(Make);

    public NormalEquations Without(Split split) => _folds[split];

    private static Plane? Make(PreparedData data)
    {
        Term[] terms = Term.MainEffects(data);
        if (!data.Affords(terms.Length))
            return null;
        var fit = NewtonFit.Solve(data, data.Everything, terms, new double[terms.Length], GlmLearner.FinalTolerance);
        bool maySeparate = data.IsBinary && Enumerable.Range(0, data.FeatureCount).Any(IsSteep);
        return maySeparate ? null : new Plane(data, fit);

        bool IsSteep(int feature) =>
            data.Bins.Centres[feature] is [var low, var high]
            && Math.Abs(fit.Coefficients[1 + feature]) * (high - low) > MostSlope;
    }
}
