using System.Collections.Concurrent;
using Spillover.Learning.Stacking;

namespace Spillover.Estimators.Differences;

/// <summary>
/// The predicted change of a comparison's members and controls, and by cell each control's odds. Null stands for
/// a constant.
/// </summary>
internal sealed record ComparisonFit(
    double[]? OfMembers,
    double[]? OfControls,
    double[]?[] Odds,
    (string Model, IReadOnlyList<LearnerOutcome> Learners)[] Learners
);

/// <summary>
/// One repeat's cross-fitted models: of the controls' change, and of the odds of being in a cell and not a
/// control.
/// </summary>
internal sealed class PanelModels(PanelTask task, Nuisances shared, Split split, Func<int[], int[]> inTrainingOrder)
{
    // Threshold: A smaller cell borrows the odds of its cohort, since its own would be mostly noise.
    private const int FewestForOwnOdds = 30;

    // Threshold: With fewer training units of a kind the learners are not used, since they could not be
    // cross-validated.
    private const int FewestToLearn = 8;

    private readonly int[] _foldOf = FeatureMatrix.Gather(split.FoldOf, task.Units.Data.ClusterOf);

    private readonly ConcurrentDictionary<OddsKey, Lazy<Predicted?>> _odds = new();

    public ComparisonFit Fit(CohortPeriod comparison)
    {
        if (task.Units.Roles.Covariates is [])
            return new ComparisonFit(null, null, new double[]?[comparison.Cells.Length], []);

        Covariates covariates = task.Design.Rollout.Covariates.At(comparison.Base).Inputs;
        double[] after = task.Design.Outcome.ByPeriod[comparison.Period];
        Predicted? trend = Predict(
            "trend",
            covariates.OfOutcome,
            comparison.Controls,
            unit => after[unit] - comparison.Before[unit],
            [.. comparison.Members, .. comparison.Controls]
        );
        Predicted?[] odds = Array.ConvertAll(comparison.Cells, cell =>
            _odds
                .GetOrAdd(
                    new OddsKey(
                        cell.Units.Length < FewestForOwnOdds ? comparison.Members : cell.Units,
                        comparison.Controls,
                        covariates.OfTreatment
                    ),
                    key => new(() => Odds(key))
                )
                .Value
        );
        return new ComparisonFit(
            trend?.Values[..comparison.Members.Length],
            trend?.Values[comparison.Members.Length..],
            Array.ConvertAll(odds, own => own?.Values),
            [.. odds.Prepend(trend).SelectMany(own => own?.Learners ?? [])]
        );
    }

    private Predicted? Odds(OddsKey key)
    {
        HashSet<int> members = [.. key.Members];
        if (
            Predict(
                "cell",
                key.Inputs,
                [.. key.Members.Concat(key.Controls).Order()],
                unit => members.Contains(unit) ? 1 : 0,
                key.Controls
            )
            is not { } chances
        )
        {
            return null;
        }

        // A control that reaches the bound outweighs the rest, and the evidence then marks its rows.
        PropensityFit.Clip(chances.Values, 0, 1 - Math.Max(1e-9, shared.Fitting.OfTreatment.Clip));
        return chances with { Values = Array.ConvertAll(chances.Values, chance => chance / (1 - chance) + 1e-12) };
    }

    /// <summary>Null where there is nothing to learn from.</summary>
    private Predicted? Predict(string model, ModelInputs inputs, int[] known, Func<int, double> response, int[] wanted)
    {
        bool isBinary = model == "cell";
        known = inTrainingOrder(known);
        CrossFitted<int[]> trainings = split.CrossFit(fold => Outside(fold.Number, known));
        int Rarer(int[] training) =>
            isBinary && (int)training.Sum(response) is var cases
                ? Math.Min(cases, training.Length - cases)
                : training.Length;
        if (inputs is { Features.Count: 0, LargeCategories.Count: 0 } || trainings.All.Min(Rarer) < FewestToLearn)
            return null;

        double[] values = new double[wanted.Length];
        (string, IReadOnlyList<LearnerOutcome>) FitFold(Fold fold)
        {
            int[] places = PlacesIn(fold.Number, wanted);
            var fitted = FoldMeans.Fit(
                fold,
                model,
                inputs,
                new(trainings[fold], response, isBinary),
                FeatureMatrix.Gather(wanted, places),
                isBinary ? shared.Fitting.OfTreatment : shared.Fitting.OfOutcome,
                shared.Cancellation
            );
            for (int place = 0; place < places.Length; place++)
                values[places[place]] = fitted.Values[place];
            return (model, fitted.Learners);
        }

        return new Predicted(values, split.CrossFit(FitFold).All);
    }

    private int[] Outside(int fold, int[] units)
    {
        int[] kept = new int[units.Length];
        int count = 0;
        foreach (int unit in units)
        {
            kept[count] = unit;
            count += _foldOf[unit] == fold ? 0 : 1;
        }

        return kept[..count];
    }

    private int[] PlacesIn(int fold, int[] units)
    {
        int[] places = new int[units.Length];
        int count = 0;
        for (int place = 0; place < units.Length; place++)
        {
            places[count] = place;
            count += _foldOf[units[place]] == fold ? 1 : 0;
        }

        return places[..count];
    }

    private sealed record Predicted(double[] Values, (string Model, IReadOnlyList<LearnerOutcome> Learners)[] Learners);

    /// <summary>Many periods compare the same units, and then share one model.</summary>
    private sealed record OddsKey(int[] Members, int[] Controls, ModelInputs Inputs)
    {
        public bool Equals(OddsKey? other) =>
            other is not null
            && ReferenceEquals(Inputs, other.Inputs)
            && Members.SequenceEqual(other.Members)
            && Controls.SequenceEqual(other.Controls);

        public override int GetHashCode() => HashCode.Combine(Members.Length, Controls.Length, Members[0]);
    }
}
