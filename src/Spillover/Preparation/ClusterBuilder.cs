using Spillover.Averages;
using Spillover.Data;
using Spillover.Expressions;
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
        var selection = RowSelection.For(table, roles, options, definitions.Scope(table, notices));
        var links = RowLinks.Of(table, selection.Rows, options, notices);
        Column[] keys =
            roles.Cluster is [] && links is not null
                ? [links.Components(table.RowCount, selection.Rows)]
                : roles.Cluster;
        var (rows, ids, starts) = ClusterKeys.Group(keys, selection.Rows);
        UnitOrder.Sort(rows, starts, roles);
        var data = new ClusteredData(table, rows, ids, starts);

        var treatment = ResponseCoding.Treatment(roles.Treatment, rows, options.Treated);
        var outcome = roles.Time is null
            ? ResponseCoding.Outcome(roles.Outcome, rows, options.Event, notices)
            : FollowUp.Indicator(roles.Outcome, rows, options.Event, notices);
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
        data.KnownPropensity = roles.Propensity is null
            ? null
            : GivenColumns.Propensity(roles.Propensity, data, isTrial: roles.Arm is not null);
        data.GivenFolds = roles.Fold is null ? null : GivenColumns.Folds(roles.Fold, data, options.Folds);
        SurveyDesign? survey =
            options.HasSamplingDesign || (options.By ?? options.Arm) is not null
                ? new SurveyDesign(data, roles, options, notices)
                : null;
        TrialDesign? trial =
            roles.Arm is null || survey is null
                ? null
                : new TrialDesign(data, roles.Arm, survey, options)
                {
                    Received = Receipt(roles.Received, rows, options.Treated),
                };
        var layout = new Layout(
            survey?.Groups ?? [],
            options.Horizons,
            Ratios(data, options),
            HasReceipt: roles.Received is not null
        );
        SampleChecks.CheckClusters(data, options, layout);
        if (trial is null)
            survey?.CheckSamplingUnits(options);
        SampleChecks.NoteUnadjusted(roles, options, notices);
        SampleChecks.Inspect(data, roles, selection.Dropped.Count > 0, notices, warnings);

        RowCount[] incomplete =
        [
            .. coding.Imputed,
            .. Gaps(roles.Outcome, "outcome", data.Outcome),
            .. Gaps(roles.Received, "receipt", trial?.Received?.Values),
        ];
        Feature?[] probes =
        [
            survey?.Probe,
            options.ClusterFeatures.HasFlag(ClusterFeatures.Size) ? null : network?.Neighbourhood.Size(),
        ];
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
            Probes = [.. probes.OfType<Feature>()],
            Notices = notices,
            Warnings = warnings,
        };
    }

    private static RowCount[] Gaps(Column? column, string role, double[]? values) =>
        column is not null && values?.Count(double.IsNaN) is > 0 and { } count
            ? [new RowCount(column.Name, $"missing {role}: kept as a neighbour, and weighted for", count)]
            : [];

    private static EffectScale[] Ratios(ClusteredData data, AnalysisOptions options) =>
        !options.Ratios ? []
        : data.OutcomeIsBinary && !options.RestrictedMean ? [EffectScale.Ratio, EffectScale.OddsRatio]
        : [EffectScale.Ratio];

    /// <summary>The assignment's treated level names receipt's too, unless that is plainly 0 and 1.</summary>
    private static Measured? Receipt(Column? column, int[] rows, string? treated)
    {
        if (column is null)
            return null;

        bool isPlain = YesNo.NumbersOf(column) is { } numbers && rows.All(row => numbers[row] is 0 or 1 or double.NaN);
        return new Measured(
            "receipt",
            ResponseCoding.Treatment(column, rows, isPlain ? null : treated).Values,
            IsBinary: true
        );
    }

    private static IResponse Response(ExposureInputs inputs, FollowUp? followUp, AnalysisOptions options)
    {
        ClusteredData data = inputs.Data;
        if (followUp is null)
        {
            return new PlainOutcome(
                inputs,
                new Measured("outcome", data.Outcome, data.OutcomeIsBinary),
                options.OutcomeModel
            );
        }

        return (long)inputs.LargestBatch(data.Clusters) * (options.Horizons.Length + 4) <= Limits.HorizonCells
            ? new SurvivalOutcome(inputs, followUp.Grid, options.RestrictedMean, options.OutcomeModel)
            : throw new InputException(
                $"The largest cluster needs more than {Limits.HorizonCells.Grouped()} predictions over "
                    + "the horizons. Give fewer horizons, or smaller clusters."
            );
    }
}
