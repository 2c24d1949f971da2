using System.Collections.Concurrent;

namespace Spillover.Estimators.Nuisance;

/// <summary>What all questions and outcomes of the same units share: their folds, and their model of treatment.</summary>
internal sealed record Nuisances(Units Units, CrossFitting Fitting, CancellationToken Cancellation)
{
    // Large categories are encoded by an outcome's means too, so each outcome then has a model of its own.
    private readonly ConcurrentDictionary<(Column? Outcome, bool IsBenchmark), PropensityModel> _ofTreatment = new();

    public int Folds => Units.GivenFolds?.Max() + 1 ?? Fitting.Folds;

    /// <summary>Each sampling unit is kept whole, unless the design deals its clusters in a way of its own.</summary>
    public Split Split(int repeat, Func<int, ulong, int[]>? deal = null)
    {
        ulong seed = RandomStream.Derive((ulong)Fitting.Seed, "folds", repeat, 0);
        int[] psus = Units.Psus;
        int[] folds = Units.GivenFolds
            ?? deal?.Invoke(Folds, seed)
            ?? FeatureMatrix.Gather(Fold.Assign(psus.Max() + 1, Folds, seed), psus);
        return new Split(Units.Data, repeat, folds, Folds, Fitting.Seed);
    }

    public PropensityModel OfTreatment(ModelInputs inputs, Column? outcome, bool isBenchmark = false) =>
        _ofTreatment.GetOrAdd((inputs.LargeCategories.Count > 0 ? outcome : null, isBenchmark), _ =>
            new(
                repeat => Split(repeat),
                fold => PropensityFit.Fit(Units.Data, inputs, fold, Fitting.OfTreatment, Cancellation)
            )
        );

    public PropensityModel Given(KnownChances chances) =>
        new(repeat => Split(repeat), fold => PropensityFit.Known(Units.Data, chances.Values, fold)) { Known = chances };

    /// <summary>Refuses units that cannot be split so.</summary>
    public void RequireFolds()
    {
        int[] psus = Units.Psus;
        int count = psus.Max() + 1;
        var (name, option) = count < psus.Length ? ("sampling units", "--psu") : ("clusters", "--cluster");
        if (Units.GivenFolds is null && count < Folds)
        {
            throw new InputException(
                Units.Options.Folds is null
                    ? $"There are only {count} {name}, too few to learn a model from some and judge it on the others. Check {option}, or allow it with --folds {count}."
                    : $"There are {count} {name}, fewer than the {Folds} folds. Check {option}, or give --folds {count} or fewer."
            );
        }
        if (
            Units.GivenFolds is { } folds
            && Units
                .Data.Clusters.GroupBy(cluster => psus[cluster.Index])
                .FirstOrDefault(psu => psu.DistinctBy(cluster => folds[cluster.Index]).Count() > 1)
                is { } split
        )
        {
            throw new InputException(
                $"The fold column splits the sampling unit of cluster {split.First().Id.Quoted()}. Give all its clusters the same fold."
            );
        }
    }
}
