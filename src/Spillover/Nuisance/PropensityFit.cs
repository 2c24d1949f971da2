using Spillover.Data;
using Spillover.Learning;
using Spillover.Learning.Stacking;

namespace Spillover.Nuisance;

/// <summary>One fold's treatment probabilities, from a model fitted on the other folds.</summary>
internal sealed record PropensityFit(int[] Units, double[] Values, int Clipped, IReadOnlyList<LearnerOutcome> Learners)
{
    /// <summary>Even with clipping turned off, a probability of exactly 0 or 1 cannot be divided by.</summary>
    private const double LeastMargin = 1e-12;

    public static double Margin(AnalysisOptions options) => Math.Max(options.ClipMargin, LeastMargin);

    public static PropensityFit Fit(
        ClusteredData data,
        Fold fold,
        AnalysisOptions options,
        ulong seed,
        CancellationToken cancellation
    )
    {
        int[] held = ClusteredData.UnitsOf(fold.Held);
        if (data.KnownPropensity is { } known)
            return new PropensityFit(held, FeatureMatrix.Gather(known, held), 0, []);

        int[] training = ClusteredData.UnitsOf(fold.Training);
        var features = new FoldFeatures(data, data.PropensityInputs, training);
        var set = new TrainingSet(
            Inputs(training),
            Array.ConvertAll(training, unit => (double)data.Treatment[unit]),
            FeatureMatrix.Gather(data.ClusterOf, training),
            isBinary: true
        );
        Ensemble model = SuperLearner.Fit(options.PropensityLibrary, set, seed, cancellation);
        double[] values = new double[held.Length];
        model.Predict(Inputs(held), values);
        return new PropensityFit(held, values, Clip(values, Margin(options), 1 - Margin(options)), model.Outcomes);

        FeatureMatrix Inputs(int[] units) => new(units.Length, features.At(units));
    }

    /// <summary>Moves values into the range, and counts those moved.</summary>
    public static int Clip(Span<double> values, double least, double greatest)
    {
        int moved = 0;
        foreach (ref double value in values)
        {
            moved += value < least || value > greatest ? 1 : 0;
            value = Math.Clamp(value, least, greatest);
        }
        return moved;
    }
}
