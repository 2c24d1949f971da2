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

        if (options.IsCrossFitted && sample.GivenFolds is null && count < options.FoldCount)
        {
            throw new InputException(
                $"There are {count} clusters, fewer than the {options.FoldCount} folds. "
                    + $"Check --cluster, or give --folds {count} or fewer."
            );
        }

        if (
            (options.Estimator == Estimator.Ipw || options.ClusterModel is not null)
            && sample.Outcomes.Any(outcome => data.HasGaps(outcome.Coded.Values))
        )
        {
            throw new InputException(
                "Some outcomes are missing, and only the efficient estimator with learners "
                    + "can weight for that. Use it, or --missing drop."
            );
        }
    }

    public static void CheckSize(ClusteredData data, AnalysisOptions options, PolicyLayout layout, IAverage average)
    {
        long kept = Enumerable
            .Range(0, average.Domains)
            .Sum(domain => (long)(average.MembersOf(domain)?.Length ?? data.Clusters.Length));
        int values = options.Policies.Sum(grid => grid.Values.Count);
        if (kept * Means.Count * layout.Responses.Length * options.RepeatCount * values > Limits.InfluenceValues)
        {
            throw new InputException(
                "Clusters, repeats, policy values, groups and horizons make more than "
                    + $"{Limits.InfluenceValues.Grouped()} influence values. "
                    + "Use fewer repeats or coarser grids."
            );
        }
    }

    public static Messages Inspect(Sample sample, AnalysisOptions options)
    {
        var (selection, data, _, _, _, _) = sample;
        ColumnRoles roles = sample.Roles;

        // A wild outcome is also a heavy tail, and has the plainer cure.
        IEnumerable<Notice?> ofOutcomes =
            from outcome in sample.Outcomes
            where outcome.Coded.One is null
            select WildValues.Of(roles.Outcome, data.SourceRows, "outcome")
                ?? (
                    options.IsRegression
                        ? null
                        : HeavyTail.Of(data, outcome.Coded.Values, roles.Outcome.Name, options.Define)
                );
        return Messages.Join([
            .. roles.Cluster.Select(id => IdChecks.Of(id, data.SourceRows)),
            Messages.Warning(
                roles
                    .Covariates.Except(roles.Categorical)
                    .Concat(roles.Exposures)
                    .Select(column => WildValues.Of(column, data.SourceRows, "covariate"))
            ),
            Messages.Warning(ofOutcomes),
            Messages.Warning(
                roles.Cluster is []
                || sample.Dependence is not null
                || !sample.Rule.HasNeighbours
                || options.IsRegression
                    ? null
                    : ClusterSizes.FindAlone(data, selection.Dropped.Count > 0, options.Where)
            ),
            Messages.Noticing(
                roles.Durations.Select(duration => WildValues.Of(duration.Column, data.SourceRows, duration.Role))
            ),
            Messages.Noticing(options.IsRegression ? null : ClusterSizes.Giant(data)),
        ]);
    }

    public static IEnumerable<Notice> Unadjusted(ColumnRoles roles, AnalysisOptions options)
    {
        if (
            roles.By is { } groups
            && options is { FitsPropensity: true, Period: null }
            && !roles.Covariates.Contains(groups)
        )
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
