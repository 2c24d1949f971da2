using Spillover.Data;
using Spillover.Results;

namespace Spillover.Preparation;

/// <summary>What is refused or pointed out once the clusters are built.</summary>
internal static class SampleChecks
{
    public static void CheckClusters(ClusteredData data, AnalysisOptions options, Layout layout)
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

    public static void Inspect(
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

    public static void NoteUnadjusted(ColumnRoles roles, AnalysisOptions options, List<Notice> notices)
    {
        if (roles.By is { } groups && options.FitsPropensity && !roles.Covariates.Contains(groups))
        {
            notices.Add(
                new Notice(
                    "group-not-adjusted",
                    $"The groups' column {groups.Name.Quoted()} is not a covariate. Add it to --covariates, "
                        + "unless it is made from one or is unrelated to treatment."
                )
            );
        }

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
