namespace Spillover.Preparation;

/// <summary>What is refused or pointed out once the units are laid out.</summary>
internal static class SampleChecks
{
    /// <summary>For any question.</summary>
    public static Messages Inspect(ClusteredData data, ColumnRoles roles) =>
        data.Clusters.Length < 2
            ? throw new InputException(
                "There is only one cluster, and standard errors come from comparing clusters. Check --cluster."
            )
            : Messages.Join([
                .. roles.Cluster.Select(id => IdChecks.Of(id, data.SourceRows)),
                Messages.Warning(
                    roles
                        .Covariates.Except(roles.Categorical)
                        .Concat(roles.Exposures)
                        .Select(column => WildValues.Of(column, data.SourceRows, "covariate"))
                ),
                Messages.Noticing(
                    roles.Durations.Select(duration => WildValues.Of(duration.Column, data.SourceRows, duration.Role))
                ),
            ]);

    /// <summary>For a question that compares the means of treated and untreated units among their neighbours.</summary>
    public static Messages InspectForMeans(Units units)
    {
        var (selection, data, _, neighbours) = units;
        if (units.TreatedLevel is null)
            ResponseCoding.Treatment(units.Roles.Treatment, data.SourceRows, null);
        if (units.Roles.Cluster is [var only] && units.Roles.Covariates.Contains(only))
        {
            throw new InputException(
                $"Column {only.Name.Quoted()} is named as both the cluster and a covariate. Give it one role."
            );
        }

        bool meantCompany = units.Roles.Cluster is not [] && neighbours is { Dependence: null, LoneKeys: null };
        return Messages.Join(
            Messages.Noticing(neighbours.RequireSummable(), ClusterSizes.Giant(data)),
            Messages.Warning(meantCompany ? ClusterSizes.FindAlone(data, selection.Dropped.Count > 0) : null)
        );
    }

    public static Notice? FindWild(Units units, IOutcome outcome) =>
        outcome.Coded.One is null ? WildValues.Of(outcome.Column, units.Data.SourceRows, "outcome") : null;

    /// <summary>For a question that has no model of being seen.</summary>
    public static void RequireComplete(ClusteredData data, IOutcome outcome)
    {
        if (data.HasGaps(outcome.Coded.Values))
        {
            throw new InputException(
                "Some outcomes are missing, and only the efficient estimator with learners can weight for that. Use it, or --missing drop."
            );
        }
    }
}
