namespace Spillover.Designs.Observational;

/// <summary>Units that came by their treatment in a way that the covariates explain, or with chances that are known.</summary>
internal sealed class ObservationalDesign(Units units, KnownChances? byDesign = null) : IDesign
{
    /// <summary>Null where they must be learned.</summary>
    public KnownChances? Chances { get; } =
        byDesign
        ?? (
            units.Roles.Propensity is { } known
                ? new(GivenColumns.Propensity(known, units.Data, allowsCertainty: false))
                : null
        );

    public Messages Messages { get; } =
        Messages.Join(
            units.InspectVariance(),
            Messages.Noticing(Unadjusted(units.Roles, units.Options)),
            Messages.Warning(
                byDesign is not null
                    ? null
                    : RandomisationSigns.Of(units.Data, units.Roles, units.Options)
                        ?? DecidingCovariate.Of(units.Data, units.Roles),
                DroppedRows.FindIncomplete(units.Selection)
            )
        );

    public VarianceRule Variance { get; } =
        byDesign?.Tied is { } blocks
            ? new JoinedClusters(units.Sampling.Frame, blocks, "blocks of the lottery")
            : units.Variance();

    public IDesignDescription Describe(RunSettings settings, IOutcome outcome) =>
        new ObservationalDescription(settings);

    private static IEnumerable<Notice> Unadjusted(ColumnRoles roles, AnalysisOptions options)
    {
        if (roles.By is { } groups && options.PropensityCovariates is not null && !roles.Covariates.Contains(groups))
        {
            yield return new Notice(
                "group-not-adjusted",
                $"The groups' column {groups.Name.Quoted()} is not a covariate. Add it to --covariates, unless it is made from one or is unrelated to treatment."
            );
        }
        foreach (var column in roles.Policy.Except(roles.Covariates).Where(_ => options.ClusterModel is null))
        {
            yield return new Notice(
                "policy-column-not-adjusted",
                $"A policy depends on {column.Name.Quoted()}, which is not a covariate. Add it to --covariates unless it is unrelated to treatment."
            );
        }
    }
}
