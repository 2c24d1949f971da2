using Spillover.Learning;
using Spillover.Learning.Numerics;
using Spillover.Nuisance;
using Spillover.Policies;

namespace Spillover;

/// <summary>What follows from the options, with their defaults filled in.</summary>
internal static class OptionDefaults
{
    extension(AnalysisOptions options)
    {
        public int FoldCount => options.Folds ?? 5;

        public int RepeatCount =>
            options.FoldColumn is not null || options.Estimator == Estimator.Ipw ? 1 : options.Repeats ?? 5;

        public double ClipMargin => options.Clip ?? 0.001;

        public int EnumerationLimit => options.EnumerateUpTo ?? 12;

        public int DrawCount => options.ProposalDraws ?? 1000;

        public bool FitsPropensity => options is { PropensityColumn: null, Arm: null };

        public Averaging Averaging =>
            options.Average ?? (options is { Weights: null, Period: null } ? Averaging.Clusters : Averaging.Units);

        /// <summary>Whether all units together are averaged in any way but the paper's.</summary>
        public bool HasSamplingDesign =>
            options is not { Weights: null, Strata: null, Psu: null, Averaging: Averaging.Clusters };

        /// <summary>Whether anything needs each cluster's weight, stratum and sampling unit.</summary>
        public bool NeedsFrame => options.HasSamplingDesign || (options.By ?? options.Arm) is not null;

        /// <summary>Whether sampling units were drawn by a survey, whose design outlasts the rows that are left out.</summary>
        public bool KeepsEmptiedUnits => options is { Arm: null } and not { Weights: null, Strata: null, Psu: null };

        /// <summary>The expressions that choose rows or give them roles.</summary>
        public string[] Conditions =>
            [.. new[] { options.Where, options.Eligible, options.Population }.OfType<string>()];

        public bool HasLinks => options.Links is not null || options.LinkColumns.Count > 0;

        public bool HasNetwork => options.HasLinks || options.Coordinates.Count > 0;

        public double[] Radii =>
            options.Radius is { } largest ? [.. options.Rings.Append(largest).Distinct().Order()] : [];

        public double[] Horizons => [.. options.Horizon.Distinct().Order()];

        public bool UsesLearners => options is { Estimator: Estimator.Efficient, ClusterModel: null };

        public bool LacksExactSums =>
            options is { Estimator: Estimator.Efficient, Subsample: null, Arm: null }
            && (!options.UsesLearners || options.Policies.Any(grid => grid.Policy is not IExactPolicy));

        public ModelSettings PropensityModel => new(options.PropensityLibrary, options.ClipMargin);

        public ModelSettings OutcomeModel => new(options.OutcomeLibrary, options.ClipMargin);

        public ulong SeedFor(string purpose, int repeat, int place = 0) =>
            RandomStream.Derive((ulong)options.Seed, purpose, repeat, place);

        public bool UsesSharedCovariates =>
            (options.FitsPropensity && options.PropensityCovariates is null)
            || (options.Estimator == Estimator.Efficient && options.OutcomeCovariates is null);

        public IReadOnlyList<string> PropensityColumns =>
            options.FitsPropensity ? options.PropensityCovariates ?? options.Covariates : [];

        public IReadOnlyList<string> OutcomeColumns =>
            options.Estimator == Estimator.Ipw ? [] : options.OutcomeCovariates ?? options.Covariates;

        public IReadOnlyList<ILearner> PropensityLibrary => options.PropensityLearners ?? options.Learners;

        public IReadOnlyList<ILearner> OutcomeLibrary => options.OutcomeLearners ?? options.Learners;

        public IEnumerable<string> PolicyColumns => options.Policies.SelectMany(grid => grid.Policy.Columns);

        /// <summary>The strata and sampling units that may be given by several columns.</summary>
        public IEnumerable<string> CompoundKeys =>
            new[] { options.Strata, options.Psu }.OfType<string>().Where(key => key.Contains(','));

        /// <summary>Every column that the analysis reads, once its rows are chosen.</summary>
        public IEnumerable<string> UsedColumns =>
            new[]
            {
                options.Treatment,
                options.Outcome,
                options.FoldColumn,
                options.PropensityColumn,
                options.Weights,
                options.Strata,
                options.Psu,
                options.By,
                options.Arm,
                options.Received,
                options.Id,
                options.Time,
                options.Period,
                options.Distance,
            }
                .OfType<string>()
                .Except(options.CompoundKeys)
                .Concat(options.Links is null ? options.LinkColumns : [])
                .Concat(options.Cluster)
                .Concat(options.Coordinates)
                .Concat(options.PropensityColumns)
                .Concat(options.OutcomeColumns)
                .Concat(options.Categorical)
                .Concat(options.PolicyColumns);
    }
}
