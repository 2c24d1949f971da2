namespace Spillover.Designs.Panels;

/// <summary>
/// Units that are followed over time, and whose trends would have been parallel had nobody been treated.
/// </summary>
internal sealed class PanelDesign : IDesign
{
    private readonly string[] _unlikeGroups;

    public PanelDesign(PanelUnits units, PanelOutcome outcome, PanelComparison controls, PanelBaseline baseline)
    {
        Rollout rollout = Rollout = units.Rollout;
        ISampling sampling = units.Sampling;
        Outcome = outcome;
        Cells = new PanelCells(rollout, outcome, controls, baseline);
        if (Cells.Comparisons.All(comparison => comparison.IsPlacebo))
        {
            throw new InputException(
                "No exposed unit has both a period before its exposure and a control. Check the treatment's timing, "
                    + "give a smaller radius, or leave --comparison never out."
            );
        }

        Messages = Messages.Join(
            units.InspectVariance(),
            Messages.Noticing(outcome.Weights.Changing, rollout.Covariates.Changing),
            Messages.Warning(
                UndatedStarts.Of(units, rollout, outcome),
                DroppedRows.FindIncomplete(
                    units.Selection.Dropped.Where(rows => rows.Reason == RowCount.MissingValueReason),
                    units.Data.Table.RowCount - units.Selection.Dropped.Sum(rows => rows.Rows)
                )
            )
        );
        Variance = units.Variance();
        IsJackknifed = Variance is JoinedClusters || units is { Neighbours.Dependence: null, Roles.Strata: null };
        _unlikeGroups =
        [
            .. sampling.GroupNames.Where(
                (_, group) =>
                    Cells.Comparisons.Any(comparison =>
                        LacksControls(comparison, unit => sampling.Average.GroupOf(unit) == group)
                    )
            ),
        ];
    }

    public Rollout Rollout { get; }

    public PanelOutcome Outcome { get; }
    public PanelCells Cells { get; }

    public VarianceRule Variance { get; }

    /// <summary>Whether the clusters are plainly independent, so that each can be left out in turn.</summary>
    public bool IsJackknifed { get; }

    public Messages Messages { get; }

    public IDesignDescription Describe(RunSettings settings, IOutcome outcome) =>
        new PanelDescription(
            new PanelSummary
            {
                Periods = [.. Rollout.Names.Select((_, period) => Rollout.Count(period))],
                ExposedFromStart = Rollout.Exposures.Count(0),
                WithoutControls = Cells.WithoutControls,
                WithoutOutcomes = Cells.WithoutOutcomes,
                GroupsWithoutControls = _unlikeGroups,
            },
            settings
        );

    private static bool LacksControls(CohortPeriod comparison, Predicate<int> isInGroup) =>
        !comparison.IsPlacebo
        && Array.Exists(comparison.Members, isInGroup)
        && !Array.Exists(comparison.Controls, isInGroup);
}
