namespace Spillover.Estimators.Regression.Adjusting;

/// <summary>
/// The learners' out-of-fold means of the treatment and of an outcome, given the covariates. With both among its covariates, a slope
/// errs only by the product of their errors (Chernozhukov and others, "Double/Debiased Machine Learning for Treatment and Structural Parameters").
/// </summary>
internal sealed class LearnedMeans
{
    private readonly Nuisances _shared;
    private readonly LargeCategory _use;
    private readonly ClusterFeatures _features;
    private readonly Split _split;
    private readonly Func<Fold, FoldMeans>[] _ofLevels;

    private LearnedMeans(Nuisances shared, SlopeTerms terms, ClusterFeatures features)
    {
        Units units = shared.Units;
        _shared = shared;
        _features = features;
        _split = shared.Split(0);
        // A category that is too large for a policy's models gives the learners its levels' means alone.
        _use = units
            .Covariates.Own(LargeCategory.Absorbed)
            .LargeCategories.All(levels => levels.Max() <= Limits.CategoryLevels)
            ? LargeCategory.Encoded
            : LargeCategory.Absorbed;
        ModelInputs inputs = units.Inputs(_use, features).OfTreatment;
        _ofLevels = units.Treatment is { One: not null, Levels.Length: <= 1 }
            ? [fold => shared.OfTreatment(inputs, null)[0].Folds[fold]]
            : Arrays.Of(terms.Levels, level =>
                CrossFit(
                    $"level {level}",
                    inputs,
                    terms.Columns[level],
                    units.Data.IsEligible,
                    shared.Fitting.OfTreatment,
                    isBinary: terms.HasNamedLevels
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

    /// <summary>By unit: each level's chance, or the mean dose; and the mean outcome.</summary>
    public (double[][] Chances, double[] Outcome) For(IOutcome outcome, Workers workers)
    {
        Units units = _shared.Units;
        double[] values = outcome.Coded.Values;
        Func<Fold, FoldMeans> ofOutcome = CrossFit(
            "slopes",
            units.Inputs(_use, _features, values).OfOutcome,
            values,
            _ => true,
            _shared.Fitting.OfOutcome,
            outcome.IsProportion,
            units.Order.ForTraining(outcome.Column)
        );
        var plan = new Plan();
        CrossFitted<FoldMeans>[] fits = [.. _ofLevels.Append(ofOutcome).Select(fit => _split.CrossFit(fit).In(plan))];
        plan.Run(workers, null);
        double[][] means = Array.ConvertAll(fits, folds => FoldMeans.Gather(folds.All, values.Length, 0));
        return (means[..^1], means[^1]);
    }

    /// <summary>Each fold is fitted once, however many outcomes ask for it.</summary>
    private Func<Fold, FoldMeans> CrossFit(
        string purpose,
        ModelInputs inputs,
        double[] response,
        Predicate<int> applies,
        ModelSettings settings,
        bool isBinary,
        Func<int[], int[]>? order = null
    )
    {
        CrossFitted<FoldMeans> fitted = _split.CrossFit(fold =>
        {
            int[] held = Array.FindAll(ClusteredData.UnitsOf(fold.Held), applies);
            int[] training = Array.FindAll(ClusteredData.UnitsOf(fold.Training), unit =>
                applies(unit) && !double.IsNaN(response[unit])
            );
            var sample = new ResponseSample(order?.Invoke(training) ?? training, unit => response[unit], isBinary);
            return training is []
                ? new FoldMeans([], [], [])
                : FoldMeans.Fit(fold, purpose, inputs, sample, held, settings, _shared.Cancellation);
        });
        return fold => fitted[fold];
    }
}
