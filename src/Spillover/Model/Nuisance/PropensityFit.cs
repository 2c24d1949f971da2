using Spillover.Learning.Stacking;

namespace Spillover.Model.Nuisance;

/// <summary>One fold's treatment probabilities, from a model fitted on the other folds.</summary>
internal sealed record PropensityFit(int[] Units, double[] Values, int Clipped, IReadOnlyList<LearnerOutcome> Learners)
    : FoldMeans(Units, Values, Learners)
{
    public static PropensityFit Known(ClusteredData data, double[] propensities, Fold fold)
    {
        int[] held = data.EligibleIn(fold.Held);
        return new PropensityFit(held, FeatureMatrix.Gather(propensities, held), 0, []);
    }

    public static PropensityFit Fit(
        ClusteredData data,
        ModelInputs inputs,
        Fold fold,
        ModelSettings settings,
        CancellationToken cancellation
    )
    {
        int[] held = data.EligibleIn(fold.Held);
        int[] training = inputs.InOrder(data.EligibleIn(fold.Training));
        if (held.Length == 0)
            return new PropensityFit(held, [], 0, []);
        if (training.Length == 0)
        {
            throw new InputException(
                "All eligible units lie in one fold, so the others have none to learn from. Check --eligible."
            );
        }

        var features = FoldFeatures.ForTreatment(data, inputs, training);
        var set = new TrainingSet(
            Inputs(training),
            Array.ConvertAll(training, unit => (double)data.Treatment[unit]),
            FeatureMatrix.Gather(data.ClusterOf, training),
            isBinary: true
        );
        Ensemble model = SuperLearner.FitChance(settings.Learners, set, fold.SeedFor("propensity"), cancellation);
        double[] values = new double[held.Length];
        model.Predict(Inputs(held), values);
        return new PropensityFit(held, values, Clip(values, settings.Margin, 1 - settings.Margin), model.Outcomes);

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
