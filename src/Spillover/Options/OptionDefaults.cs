namespace Spillover.Options;

/// <summary>What follows from the options, with their defaults filled in.</summary>
internal static class OptionDefaults
{
    extension(AnalysisOptions options)
    {
        public int FoldCount => options.Folds ?? 5;

        public int RepeatCount => options.FoldColumn is not null || !options.IsCrossFitted ? 1 : options.Repeats ?? 5;

        /// <summary>With no policy, whatever only a regression can do asks for one.</summary>
        public bool IsRegression =>
            options.Estimator == Estimator.Regression
            || options is { Estimator: Estimator.Efficient, Policies.Count: 0, Period: null, Time: null }
                && (
                    options.Arm is null
                        ? options
                            is { Assignment: not Assignment.Auto }
                                or { Draws: not null }
                                or { Received: not null }
                                or { Control: not null }
                                or { ExposureUsed: ExposureKind.None }
                                or { ExposureColumns.Count: > 0 }
                        : options.HasNetwork
                );

        public bool IsCrossFitted => options is { Estimator: Estimator.Efficient, IsRegression: false };

        /// <summary>Whether the tool is left to choose the policy.</summary>
        public bool IsFirstRun => options is { Policies.Count: 0, Arm: null, Period: null, IsCrossFitted: true };

        /// <summary>
        /// Whether slopes are given beside the rows of the policy that the tool chose.
        /// </summary>
        public bool AddsSlopes => options.IsPolicyChosen && options.Time is null;

        public bool GivesSlopes => options.IsRegression || options.AddsSlopes;

        public ExposureKind ExposureUsed =>
            options.Exposure ?? (options.ExposureColumns.Count > 0 ? ExposureKind.None : ExposureKind.Share);

        /// <summary>
        /// Whether the user has said how treatment was drawn, so that it can be drawn again.
        /// </summary>
        public bool DeclaresLottery =>
            options.Arm is null
                ? options.Assignment != Assignment.Auto || options.Draws is not null
                : options.IsRegression;

        /// <summary>
        /// Whether slopes are judged by redraws, which need no independent clusters and no range of dependence.
        /// </summary>
        public bool IsRedrawn => options is { DeclaresLottery: true, IsRegression: true };

        /// <summary>
        /// Where no neighbours are named, the wholes that were assigned are the clusters. Their units' exposure is then
        /// just their own treatment, unless some are not eligible.
        /// </summary>
        public AnalysisOptions WithAssignedClusters() =>
            options is { AssignedBy.Count: > 0, Cluster.Count: 0, HasNetwork: false }
                ? options with
                {
                    Cluster = options.AssignedBy,
                    Exposure = options.Exposure ?? (options.Eligible is null ? ExposureKind.None : null),
                }
                : options;

        public int RedrawCount => options.Redraws ?? 2000;

        /// <summary>In an experiment, --strata names the lottery's blocks instead.</summary>
        public string? SampledStrata => options.DeclaresLottery ? null : options.Strata;

        public double ClipMargin => options.Clip ?? 0.001;

        public int EnumerationLimit => options.EnumerateUpTo ?? 12;

        public int DrawCount => options.ProposalDraws ?? 1000;

        public bool FitsPropensity =>
            options is { PropensityColumn: null, Arm: null, IsRegression: false, DeclaresLottery: false };

        public Averaging Averaging =>
            options.Average
            ?? (options is { Weights: null, Period: null, IsRegression: false } ? Averaging.Clusters : Averaging.Units);

        /// <summary>Whether all units together are averaged in any way but the paper's.</summary>
        public bool HasSamplingDesign =>
            options is not { Weights: null, SampledStrata: null, Psu: null, Averaging: Averaging.Clusters };

        /// <summary>Whether anything needs each cluster's weight, stratum and sampling unit.</summary>
        public bool NeedsFrame =>
            options.HasSamplingDesign || (options.By ?? options.Arm ?? options.Period) is not null;

        /// <summary>The column that says who is treated, or from when.</summary>
        public string TreatmentColumn => options.FirstTreated ?? options.Treatment;

        /// <summary>Whether each period has other people, so that the clusters are the units of a panel.</summary>
        public bool HasOtherPeople => options is { Period: not null, Id: null };

        /// <summary>Whether sampling units were drawn by a survey, whose design outlasts the rows that are left out.</summary>
        public bool KeepsEmptiedUnits =>
            options is { Arm: null, DeclaresLottery: false } and not { Weights: null, Strata: null, Psu: null };

        /// <summary>The expressions that choose rows or give them roles.</summary>
        public string[] Conditions =>
            [.. new[] { options.Where, options.Eligible, options.Population }.OfType<string>()];

        public bool HasLinks => options.Links is not null || options.LinkColumns.Count > 0;

        public bool HasNetwork => options.HasLinks || options.Coordinates.Count > 0;

        /// <summary>The columns that say where a unit is, or how far from treatment.</summary>
        public IEnumerable<string> PlaceColumns => options.Coordinates.Append(options.Distance).OfType<string>();

        public double[] Radii =>
            options.Radius is { } largest ? [.. options.Rings.Append(largest).Distinct().Order()] : [];

        public double[] Horizons => [.. options.Horizon.Distinct().Order()];

        public bool UsesLearners => options is { IsCrossFitted: true, ClusterModel: null };

        public bool LacksExactSums =>
            options is { IsCrossFitted: true, Subsample: null, Arm: null }
            && (!options.UsesLearners || options.Policies.Any(grid => grid.Policy is not IExactPolicy));

        public ModelSettings PropensityModel => new(options.PropensityLibrary, options.ClipMargin);

        public ModelSettings OutcomeModel => new(options.OutcomeLibrary, options.ClipMargin);

        public ulong SeedFor(string purpose, int repeat, int place = 0) =>
            RandomStream.Derive((ulong)options.Seed, purpose, repeat, place);

        public bool UsesSharedCovariates =>
            (options.FitsPropensity && options.PropensityCovariates is null)
            || (options.Estimator != Estimator.Ipw && options.OutcomeCovariates is null);

        public IReadOnlyList<string> PropensityColumns =>
            options.FitsPropensity ? options.PropensityCovariates ?? options.Covariates : [];

        public IReadOnlyList<string> OutcomeColumns =>
            options.Estimator == Estimator.Ipw ? [] : options.OutcomeCovariates ?? options.Covariates;

        public IReadOnlyList<ILearner> PropensityLibrary => options.PropensityLearners ?? options.Learners;

        public IReadOnlyList<ILearner> OutcomeLibrary => options.OutcomeLearners ?? options.Learners;

        public IEnumerable<string> PolicyColumns => options.Policies.SelectMany(grid => grid.Policy.Columns);

        /// <summary>The outcomes, unless a column has the whole text as its name.</summary>
        public IReadOnlyList<string> OutcomeParts =>
            options.Outcome.Contains(',') ? Syntax.List("").Parse("", [options.Outcome]) ?? [] : [];

        /// <summary>The strata and sampling units that may be given by several columns.</summary>
        public IEnumerable<string> CompoundKeys =>
            new[] { options.Strata, options.Psu }.OfType<string>().Where(key => key.Contains(','));

        /// <summary>Every column that the analysis reads, once its rows are chosen.</summary>
        public IEnumerable<string> UsedColumns =>
            new[]
            {
                options.TreatmentColumn,
                options.OutcomeParts is [] ? options.Outcome : null,
                options.NeighbourWeights,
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
                .Concat(options.AssignedBy)
                .Concat(options.ExposureColumns)
                .Concat(options.Coordinates)
                .Concat(options.PropensityColumns)
                .Concat(options.OutcomeColumns)
                .Concat(options.Categorical)
                .Concat(options.PolicyColumns);
    }
}
