namespace Spillover.Estimators.Regression.Adjusting;

/// <summary>
/// What the learners find of the treatment and of an outcome, out of fold. With both allowed for, a slope errs only by the product of
/// their errors (Chernozhukov and others, "Double/Debiased Machine Learning for Treatment and Structural Parameters").
/// </summary>
internal sealed class LearnedMeans
{
    private readonly Nuisances _shared;
    private readonly ClusterFeatures _features;
    private readonly Split _split;
    private readonly Func<Fold, FoldMeans>[] _ofLevels;

    private LearnedMeans(Nuisances shared, SlopeTerms terms, ClusterFeatures features)
    {
        Units units = shared.Units;
        _shared = shared;
        _features = features;
        _split = shared.Split(0);

        // A policy's model of treatment serves, unless it sees a category that the regression absorbs.
        ModelInputs inputs = units.Inputs(LargeCategory.Absorbed, features).OfTreatment;
        _ofLevels =
            units.Treatment is { One: not null, Levels.Length: <= 1 } && inputs.LargeCategories.Count == 0
                ? [Shared(shared.OfTreatment(units.Inputs(LargeCategory.Encoded, features).OfTreatment, null))]
                : Arrays.Of(terms.Levels, level =>
                    CrossFit(
                        $"level {level}",
                        inputs,
                        [
                            .. terms
                                .Columns[level]
                                .Select((value, unit) => units.Data.IsEligible(unit) ? value : double.NaN),
                        ],
                        shared.Fitting.OfTreatment,
                        isBinary: units.Treatment.One is not null
                    )
                );
    }

    /// <summary>Null where the clusters are too few to be split, and no folds were asked for.</summary>
    public static LearnedMeans? Of(Nuisances shared, SlopeTerms terms, ClusterFeatures features)
    {
        if (shared.Units is { GivenFolds: null, Options.Folds: null } units && units.Psus.Max() + 1 < shared.Folds)
            return null;
        shared.RequireFolds();
        return new LearnedMeans(shared, terms, features);
    }

    /// <summary>By unit: each level's chance, or the mean dose; and what can be predicted of the residuals of an outcome's line.</summary>
    public (double[][] Chances, double[] Bends) For(IOutcome outcome, double[] residuals, Workers workers)
    {
        Units units = _shared.Units;
        ModelInputs inputs = units.Inputs(LargeCategory.Absorbed, _features, outcome.Coded.Values).OfOutcome;
        Func<Fold, FoldMeans> ofOutcome = CrossFit(
            "bends",
            inputs,
            residuals,
            _shared.Fitting.OfOutcome,
            isBinary: false,
            units.Order.ForTraining(outcome.Column)
        );
        var plan = new Plan();
        CrossFitted<FoldMeans>[] fits = [.. _ofLevels.Append(ofOutcome).Select(fit => _split.CrossFit(fit).In(plan))];
        plan.Run(workers, null);
        double[][] means = Array.ConvertAll(fits, folds => FoldMeans.Gather(folds.All, residuals.Length, 0));
        return (means[..^1], means[^1]);
    }

    private static Func<Fold, FoldMeans> Shared(PropensityModel model) => fold => model[0].Folds[fold];

    /// <summary>
    /// For the units that have the response, with each fold fitted once. Absorbed categories are left out: within one, the other
    /// folds' mean is just a unit's own fold's, reversed.
    /// </summary>
    private Func<Fold, FoldMeans> CrossFit(
        string purpose,
        ModelInputs inputs,
        double[] response,
        ModelSettings settings,
        bool isBinary,
        Func<int[], int[]>? order = null
    )
    {
        int[] Known(Cluster[] clusters) =>
            Array.FindAll(ClusteredData.UnitsOf(clusters), unit => !double.IsNaN(response[unit]));
        CrossFitted<FoldMeans> fitted = _split.CrossFit(fold =>
        {
            int[] training = Known(fold.Training);
            var sample = new ResponseSample((order ?? inputs.InOrder)(training), unit => response[unit], isBinary);
            return training is []
                ? new FoldMeans([], [], [])
                : FoldMeans.Fit(
                    fold,
                    purpose,
                    inputs with
                    {
                        LargeCategories = [],
                    },
                    sample,
                    Known(fold.Held),
                    settings,
                    _shared.Cancellation
                );
        });
        return fold => fitted[fold];
    }
}
