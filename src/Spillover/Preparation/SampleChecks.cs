using Spillover.Data;
using Spillover.Options;
using Spillover.Results;

namespace Spillover.Preparation;

/// <summary>What is refused or pointed out once the clusters are built.</summary>
internal static class SampleChecks
{
    public static void CheckClusters(Sample sample, AnalysisOptions options)
    {
        ClusteredData data = sample.Data;
        int count = data.Clusters.Length;
        if (count < 2)
        {
            throw new InputException(
                "There is only one cluster, and standard errors come from comparing clusters. Check --cluster."
            );
        }

        if (options.Estimator == Estimator.Efficient && sample.GivenFolds is null && count < options.FoldCount)
        {
            throw new InputException(
                $"There are {count} clusters, fewer than the {options.FoldCount} folds. "
                    + $"Check --cluster, or give --folds {count} or fewer."
            );
        }

        if (data.HasMissingOutcomes && (options.Estimator == Estimator.Ipw || options.ClusterModel is not null))
        {
            throw new InputException(
                "Some outcomes are missing, and only the efficient estimator with learners "
                    + "can weight for that. Use it, or --missing drop."
            );
        }
    }

    public static void CheckSize(ClusteredData data, AnalysisOptions options, Layout layout)
    {
        if (
            3L
                * data.Clusters.Length
                * layout.Responses.Length
                * layout.Populations.Domains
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

    public static Remarks Inspect(Sample sample)
    {
        var (selection, data, _, _, _, _) = sample;
        ColumnRoles roles = sample.Roles;

        // A wild outcome is also a heavy tail, and has the plainer cure.
        Notice? ofOutcome = data.OutcomeIsBinary
            ? null
            : WildValues.Of(roles.Outcome, data.SourceRows, "outcome")
                ?? DesignChecks.HeavyTail(data, roles.Outcome.Name);
        return Remarks.Join([
            .. roles.Cluster.Select(id => IdChecks.Of(id, data.SourceRows)),
            Remarks.Warning(
                roles
                    .Covariates.Except(roles.Categorical)
                    .Select(column => WildValues.Of(column, data.SourceRows, "covariate"))
            ),
            Remarks.Warning(
                ofOutcome,
                roles.Cluster is [] || sample.Reach is not null
                    ? null
                    : DesignChecks.MostlyAlone(data, selection.Dropped.Count > 0)
            ),
            Remarks.Noticing(
                roles.Durations.Select(duration => WildValues.Of(duration.Column, data.SourceRows, duration.Role))
            ),
            Remarks.Noticing(DesignChecks.Giant(data)),
        ]);
    }

    public static IEnumerable<Notice> Unadjusted(ColumnRoles roles, AnalysisOptions options)
    {
        if (roles.By is { } groups && options.FitsPropensity && !roles.Covariates.Contains(groups))
        {
            yield return new Notice(
                "group-not-adjusted",
                $"The groups' column {groups.Name.Quoted()} is not a covariate. Add it to --covariates, "
                    + "unless it is made from one or is unrelated to treatment."
            );
        }

        foreach (var column in roles.Policy.Except(roles.Covariates).Where(_ => options.ClusterModel is null))
        {
            yield return new Notice(
                "policy-column-not-adjusted",
                $"A policy depends on {column.Name.Quoted()}, which is not a covariate. "
                    + "Add it to --covariates unless it is unrelated to treatment."
            );
        }
    }
}
