using Spillover.Averages;
using Spillover.Data;
using Spillover.Expressions;
using Spillover.Learning;
using Spillover.Neighbourhoods;
using Spillover.Networks;
using Spillover.Policies;
using Spillover.Responses;
using Spillover.Results;

namespace Spillover.Preparation;

/// <summary>From a table to clusters. Whatever is wrong with the data is refused here, before any fitting.</summary>
internal static class ClusterBuilder
{
    /// <summary>A benchmark's sample has the same units, but its models lack the covariates named.</summary>
    public static Sample Build(Table table, AnalysisOptions options, bool isBenchmark = false)
    {
        List<Notice> notices = [.. table.Notices];
        List<Notice> warnings = [];
        var definitions = new Definitions(options.Define, options.Cluster);
        table = definitions.Apply(table, notices, warnings);
        var roles = new ColumnRoles(table, options);
        var selection = Select(table, roles, options, definitions.Scope(table, notices));
                var links = RowLinks.Of(table, selection.Rows, options, notices);
        Column[] keys = roles.Cluster is [] && links is not null ? [links.Components(table.RowCount, selection.Rows)] : roles.Cluster;
        var (rows, ids, starts) = ClusterKeys.Group(keys, selection.Rows);
        OrderUnits(rows, starts, roles);
        var data = new ClusteredData(table, rows, ids, starts);

        var treatment = ResponseCoding.Treatment(roles.Treatment, rows, options.Treated);
                var outcome = roles.Time is null ? ResponseCoding.Outcome(roles.Outcome, rows, options.Event, notices) : FollowUp.Indicator(roles.Outcome, rows, options.Event, notices);
                NetworkDesign? network = links is null ? null : new NetworkDesign(data, links);
        network?.Inspect(clustersAreComponents: roles.Cluster is [], notices, warnings);
        INeighbourhood neighbourhood = network?.Neighbourhood ?? (INeighbourhood)new WholeCluster(data);
        var coding = new CovariateCoding(
            data,
            neighbourhood,
            roles.Categorical,
            encodesLevels: options is { Estimator: Estimator.Efficient, ClusterModel: null },
            notices,
            warnings
        );
        data.Treatment = Array.ConvertAll(treatment.Values, value => (int)value);
        (data.Outcome, data.OutcomeIsBinary) = (outcome.Values, outcome.One is not null);
                FollowUp? followUp = roles.Time is null ? null : new FollowUp(roles.Time, data, options.Horizons, notices);
Column[] omitted = isBenchmark ? [.. options.Benchmark.Select(name => table[name])] : [];
        data.PropensityInputs = coding.Inputs([.. roles.PropensityCovariates.Except(omitted)], options.ClusterFeatures);
        data.OutcomeInputs = coding.Inputs([.. roles.OutcomeCovariates.Except(omitted)], options.ClusterFeatures);
        data.KnownPropensity = roles.Propensity is null ? null : GivenColumns.Propensity(roles.Propensity, data, isTrial: roles.Arm is not null);
        data.GivenFolds = roles.Fold is null ? null : GivenColumns.Folds(roles.Fold, data, options.Folds);
        SurveyDesign? survey =
            options.HasSamplingDesign || (options.By ?? options.Arm) is not null ? new SurveyDesign(data, roles, options, notices) : null;
        TrialDesign? trial = roles.Arm is null || survey is null ? null : new TrialDesign(data, roles.Arm, survey, options)
        {
            Received = roles.Received is null ? null : new Measured("receipt", ResponseCoding.Treatment(roles.Received, rows, options.Treated).Values, IsBinary: true),
        };
        var layout = Layout.Plain with
        {
            Groups = survey?.Groups ?? [],
                        Horizons = options.Horizons,
HasReceipt = roles.Received is not null,
            Ratios =
                !options.Ratios ? []
                : data.OutcomeIsBinary && !options.RestrictedMean ? [EffectScale.Ratio, EffectScale.OddsRatio]
                : [EffectScale.Ratio],
        };
        CheckClusters(data, options, layout);
                if (trial is null)
            survey?.CheckSamplingUnits(options);
        NotePolicyColumns(roles, options, notices);
        Inspect(data, roles, selection.Dropped.Count > 0, notices, warnings);

        List<RowCount> incomplete = [.. coding.Imputed];
        if (data.HasMissingOutcomes)
        {
            incomplete.Add(
                new RowCount(
                    roles.Outcome.Name,
                    "missing outcome: kept as a neighbour, and weighted for",
                    data.Outcome.Count(double.IsNaN)
                )
            );
        }

        Feature[] variables =
        [
            new(roles.Treatment.Name, treatment.Values),
            new(roles.Outcome.Name, outcome.Values),
            .. roles.Covariates.SelectMany(coding.Code),
        ];
        return new Sample
        {
            Data = data,
            Summary = DataSummary.Of(data, treatment.One ?? "1", outcome.One, selection.Dropped, incomplete, variables),
            Policies = trial?.Policies(notices) ?? new PolicySet(options.Policies, data, notices),
            Neighbourhood = neighbourhood,
            Response = Response(trial?.Exposures ?? ExposureInputs.Of(data, neighbourhood), followUp, options),
            Survival = followUp?.Summary,
            Average = survey?.Average ?? (IAverage)ClusterAverage.Instance,
            Layout = layout,
            Survey = survey,
            Trial = trial,
                        Network = network?.Summarise(),
            Probes = [.. new[] { survey?.Probe, options.ClusterFeatures.HasFlag(ClusterFeatures.Size) ? null : network?.Neighbourhood.Size() }.OfType<Feature>()],
            Notices = notices,
            Warnings = warnings,
        };
    }

        private static IResponse Response(ExposureInputs inputs, FollowUp? followUp, AnalysisOptions options)
    {
        ClusteredData data = inputs.Data;
        if (followUp is null)
            return new PlainOutcome(inputs, new Measured("outcome", data.Outcome, data.OutcomeIsBinary), options.OutcomeModel);

        return (long)inputs.LargestBatch(data.Clusters) * (options.Horizons.Length + 4) <= Limits.HorizonCells
            ? new SurvivalOutcome(inputs, followUp.Grid, options.RestrictedMean, options.OutcomeModel)
            : throw new InputException($"The largest cluster needs more than {Limits.HorizonCells.Grouped()} predictions over the horizons. Give fewer horizons, or smaller clusters.");
    }

private static RowSelection Select(
        Table table,
        ColumnRoles roles,
        AnalysisOptions options,
        Func<Name, Variable> scope
    )
    {
        var selection = new RowSelection(table);
        selection.KeepWhere(options.Where, scope);
        foreach (var column in roles.Cluster)
            selection.DropMissing(column, "cluster");
        selection.DropMissing(roles.Treatment, "treatment");
        if (options.Missing == MissingValues.Drop)
        {
            selection.DropMissing(roles.Outcome, "outcome");
            foreach (
                var column in roles
                    .Covariates.Concat(roles.Policy).Concat(roles.Places)
                    .Append(roles.Propensity)
                    .Append(roles.Fold).Append(roles.Time)
                    .OfType<Column>()
            )
            {
                selection.DropMissing(column, "value");
            }
        }
        if (selection.Rows.Length > 0)
            return selection;
        throw new InputException(
            table.RowCount == 0
                ? "The table has no rows. Check that the file holds data under its header."
                : "No rows are left to analyse "
                    + $"({string.Join("; ", selection.Dropped)}). Check those columns and options."
        );
    }

    private static void Inspect(
        ClusteredData data,
        ColumnRoles roles,
        bool rowsWereDropped,
        List<Notice> notices,
        List<Notice> warnings
    )
    {
        foreach (Column id in roles.Cluster)
            IdChecks.Run(id, data.SourceRows, notices, warnings);

        // A wild outcome is also a heavy tail, and has the plainer cure.
        Notice?[] doubts =
        [
            .. roles
                .Covariates.Except(roles.Categorical)
                .Select(column => WildValues.Of(column, data.SourceRows, "covariate")),
            data.OutcomeIsBinary
                ? null
                : WildValues.Of(roles.Outcome, data.SourceRows, "outcome")
                    ?? DesignChecks.HeavyTail(data, roles.Outcome.Name),
                        DesignChecks.MostlyAlone(data, rowsWereDropped, isNetwork: roles.Cluster is []),
                        roles.Arm is null ? TrialSigns.Of(data, roles) : null,
        ];
        warnings.AddRange(doubts.OfType<Notice>());
                if (roles.Time is { } time && WildValues.Of(time, data.SourceRows, "time") is { } wild)
            notices.Add(wild);

if (DesignChecks.Giant(data) is { } giant)
            notices.Add(giant);
    }

    /// <summary>Sorts each cluster's rows by their values, so that the table's order cannot matter.</summary>
    private static void OrderUnits(int[] rows, int[] starts, ColumnRoles roles)
    {
        double[][] keys = Array.ConvertAll(roles.Ordering, SortKeys);
        Comparison<int> byValues = (a, b) =>
        {
            foreach (double[] key in keys)
            {
                if (key[a].CompareTo(key[b]) is not 0 and var order)
                    return order;
            }
            return 0;
        };
        for (int c = 0; c + 1 < starts.Length; c++)
            rows.AsSpan(starts[c]..starts[c + 1]).Sort(byValues);
    }

    private static double[] SortKeys(Column column)
    {
        if (column.Kind != ColumnKind.Category || column.Codes is null || YesNo.CoversAll(column.Levels))
            return YesNo.NumbersOf(column) ?? [];
        string[] sorted = [.. column.Levels.Order(StringComparer.Ordinal)];
        int[] ranks = Array.ConvertAll(column.Levels, level =>
            Array.BinarySearch(sorted, level, StringComparer.Ordinal)
        );
        return Array.ConvertAll(column.Codes, code => code < 0 ? double.NaN : ranks[code]);
    }

        private static void CheckClusters(ClusteredData data, AnalysisOptions options, Layout layout)
    {
        int count = data.Clusters.Length;
        if (count < 2)
        {
            throw new InputException(
                "There is only one cluster, and standard errors come from comparing clusters. Check --cluster."
            );
        }

        if (options.Estimator == Estimator.Efficient && data.GivenFolds is null && count < options.FoldCount)
        {
            throw new InputException(
                $"There are {count} clusters, fewer than the {options.FoldCount} folds. "
                    + $"Check --cluster, or give --folds {count} or fewer."
            );
        }

                if (!options.HasNetwork && Array.Find(data.Clusters, cluster => cluster.Size > Limits.ClusterSize) is { } large)
        {
            throw new InputException(
                $"Cluster {large.Id.Quoted()} has {large.Size.Grouped()} units, and "
                    + $"the limit is {Limits.ClusterSize.Grouped()}. "
                    + "Check --cluster, or use a finer grouping."
            );
        }

        if (data.HasMissingOutcomes && (options.Estimator == Estimator.Ipw || options.ClusterModel is not null))
        {
            throw new InputException(
                "Some outcomes are missing, and only the efficient estimator with learners "
                    + "can weight for that. Use it, or --missing drop."
            );
        }

        if (
            3L
                * count
                * layout.Slices(1).Count()
                * options.RepeatCount
                * options.Policies.Sum(grid => grid.Values.Count)
            > Limits.InfluenceValues
        )
        {
            throw new InputException(
                "Clusters, repeats, policy values, groups and horizons make more than "
                    + $"{Limits.InfluenceValues.Grouped()} influence values. "
                    + "Use fewer repeats or coarser grids."
            );
        }
    }

    private static void NotePolicyColumns(ColumnRoles roles, AnalysisOptions options, List<Notice> notices)
    {
        foreach (var column in roles.Policy.Except(roles.Covariates).Where(_ => options.ClusterModel is null))
        {
            notices.Add(
                new Notice(
                    "policy-column-not-adjusted",
                    $"A policy depends on {column.Name.Quoted()}, which is not a covariate. "
                        + "Add it to --covariates unless it is unrelated to treatment."
                )
            );
        }
    }
}
