using System.Collections.Concurrent;
using Spillover.Data;
using Spillover.Diagnostics;
using Spillover.Learning;
using Spillover.Learning.Stacking;
using Spillover.Nuisance;
using Spillover.Results;
using Spillover.Studies;

namespace Spillover.Panels;

/// <summary>The changes less their predictions, for a comparison's members and controls; and by cell, each control's odds.</summary>
internal sealed record ComparisonFit(
    double[] OfMembers,
    double[] OfControls,
    double[][] Odds,
    (string Model, IReadOnlyList<LearnerOutcome> Learners)[] Learners
);

/// <summary>One repeat's cross-fitted models: of the controls' change, and of the odds of being in a cell and not a control.</summary>
internal sealed class PanelModels(
    Study study,
    PanelCells cells,
    int[] folds,
    int repeat,
    CancellationToken cancellation
)
{
    // A smaller cell borrows the odds of its cohort.
    private const int FewestForOwnOdds = 30;

    // With fewer training units of a kind, a model is a constant.
    private const int FewestToLearn = 8;

    private readonly ClusteredData _data = study.Data;
    private readonly ConcurrentDictionary<UnitSets, Lazy<Predicted>> _odds = new();

    public ComparisonFit Fit(int index)
    {
        CohortPeriod comparison = cells.Comparisons[index];
        double Change(int unit) => cells.Change(unit, comparison.Cohort, comparison.Period);
        int[] all = [.. comparison.Members, .. comparison.Controls];
        Predicted trend = Predict("trend", study.Sample.Covariates.OfOutcome, comparison.Controls, Change, all);
        double[] residuals = [.. all.Zip(trend.Values, (unit, predicted) => Change(unit) - predicted)];
        Predicted[] odds = Array.ConvertAll(comparison.Cells, cell =>
            _odds
                .GetOrAdd(
                    new UnitSets(
                        cell.Units.Length < FewestForOwnOdds ? comparison.Members : cell.Units,
                        comparison.Controls
                    ),
                    sets => new(() => Odds(sets))
                )
                .Value
        );
        return new ComparisonFit(
            residuals[..comparison.Members.Length],
            residuals[comparison.Members.Length..],
            Array.ConvertAll(odds, own => own.Values),
            [.. trend.Learners, .. odds.SelectMany(own => own.Learners)]
        );
    }

    public static NuisanceFit Summarise(ComparisonFit[] fits) =>
        new(null, null, null, 0, [.. LearnerFit.ByModel(fits.SelectMany(fit => fit.Learners))]);

    private Predicted Odds(UnitSets sets)
    {
        HashSet<int> members = [.. sets.Members];
        Predicted chances = Predict(
            "cell",
            study.Sample.Covariates.OfTreatment,
            [.. sets.Members.Concat(sets.Controls).Order()],
            unit => members.Contains(unit) ? 1 : 0,
            sets.Controls
        );
        if (chances.Learners.Length == 0)
            return chances with { Values = Array.ConvertAll(sets.Controls, _ => 1.0) };
        // A control that reaches the bound outweighs the rest, and the evidence then marks its rows.
        PropensityFit.Clip(chances.Values, 0, 1 - Math.Max(1e-9, study.Options.ClipMargin));
        return chances with { Values = Array.ConvertAll(chances.Values, chance => chance / (1 - chance) + 1e-12) };
    }

    /// <summary>Zero throughout where there is nothing to learn from, which leaves the plain comparison of means.</summary>
    private Predicted Predict(string model, ModelInputs inputs, int[] known, Func<int, double> response, int[] wanted)
    {
        bool isBinary = model == "cell";
        double[] values = new double[wanted.Length];
        int FoldOf(int unit) => folds[_data.ClusterOf[unit]];
        int[][] trainings =
        [
            .. Enumerable.Range(0, study.FoldCount).Select(fold => Array.FindAll(known, unit => FoldOf(unit) != fold)),
        ];
        bool IsTooFew(int[] training) =>
            isBinary
                ? training.Sum(response) is var cases && Math.Min(cases, training.Length - cases) < FewestToLearn
                : training.Length < FewestToLearn;
        if (inputs is { Features.Count: 0, LargeCategories.Count: 0 } || Array.Exists(trainings, IsTooFew))
            return new Predicted(values, []);
        List<(string, IReadOnlyList<LearnerOutcome>)> learners = [];
        foreach (var (fold, training) in trainings.Index())
        {
            int[] places = [.. Enumerable.Range(0, wanted.Length).Where(place => FoldOf(wanted[place]) == fold)];
            double[][] columns =
            [
                .. inputs.Features.Select(feature => feature.Values),
                .. inputs.LargeCategories.Select(levels => LevelMeans.Of(_data, levels, training, response)),
            ];
            FeatureMatrix At(int[] units) =>
                new(units.Length, columns.Select(column => FeatureMatrix.Gather(column, units)));
            var set = new TrainingSet(
                At(training),
                Array.ConvertAll(training, response.Invoke),
                FeatureMatrix.Gather(_data.ClusterOf, training),
                isBinary
            );
            Ensemble ensemble = SuperLearner.Fit(
                isBinary ? study.Options.PropensityLibrary : study.Options.OutcomeLibrary,
                set,
                study.Options.SeedFor(model, repeat, fold),
                cancellation
            );
            double[] predicted = new double[places.Length];
            if (places.Length > 0)
                ensemble.Predict(At(FeatureMatrix.Gather(wanted, places)), predicted);
            foreach (var (place, value) in places.Zip(predicted))
                values[place] = value;
            learners.Add((model, ensemble.Outcomes));
        }

        return new Predicted(values, [.. learners]);
    }

    private sealed record Predicted(double[] Values, (string Model, IReadOnlyList<LearnerOutcome> Learners)[] Learners);

    /// <summary>Many periods compare the same units, and then share one model.</summary>
    private sealed record UnitSets(int[] Members, int[] Controls)
    {
        public bool Equals(UnitSets? other) =>
            other is not null && Members.SequenceEqual(other.Members) && Controls.SequenceEqual(other.Controls);

        public override int GetHashCode() => HashCode.Combine(Members.Length, Controls.Length, Members[0]);
    }
}
