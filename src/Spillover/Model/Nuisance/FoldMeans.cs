using Spillover.Learning.Stacking;

namespace Spillover.Model.Nuisance;

/// <summary>A response's mean at some units, from learners that were fitted to others.</summary>
internal record FoldMeans(int[] Units, double[] Values, IReadOnlyList<LearnerOutcome> Learners)
{
    public static FoldMeans Fit(
        Fold fold,
        string purpose,
        ModelInputs inputs,
        ResponseSample sample,
        int[] wanted,
        ModelSettings settings,
        CancellationToken cancellation
    )
    {
        var (training, response, isBinary) = sample;
        ClusteredData data = fold.Split.Data;
        double[][] columns =
        [
            .. inputs.Features.Select(feature => feature.Values),
            .. inputs.LargeCategories.Select(levels => LevelMeans.Of(data, levels, training, response)),
        ];
        FeatureMatrix At(int[] units) =>
            new(units.Length, columns.Select(column => FeatureMatrix.Gather(column, units)));
        var set = new TrainingSet(
            At(training),
            Array.ConvertAll(training, response.Invoke),
            FeatureMatrix.Gather(data.ClusterOf, training),
            isBinary
        );
        Ensemble ensemble = SuperLearner.Fit(settings.Learners, set, fold.SeedFor(purpose), cancellation);

        double[] predicted = new double[wanted.Length];
        if (wanted.Length > 0)
            ensemble.Predict(At(wanted), predicted);
        return new FoldMeans(wanted, predicted, ensemble.Outcomes);
    }

    /// <summary>By unit, with this value for any that no fold has.</summary>
    public static double[] Gather(IEnumerable<FoldMeans> folds, int units, double otherwise)
    {
        double[] values = new double[units];
        Array.Fill(values, otherwise);
        foreach (FoldMeans fold in folds)
        {
            for (int place = 0; place < fold.Units.Length; place++)
                values[fold.Units[place]] = fold.Values[place];
        }
        return values;
    }
}

/// <summary>The units that a model is fitted to, and their response.</summary>
internal sealed record ResponseSample(int[] Units, Func<int, double> Response, bool IsBinary);
