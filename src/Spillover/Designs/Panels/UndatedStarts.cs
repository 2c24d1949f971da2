namespace Spillover.Designs.Panels;

/// <summary>
/// Where a treatment began while its unit was absent, the neighbours may have been exposed in the period that is their base.
/// </summary>
internal static class UndatedStarts
{
    // Threshold: A greater share of the exposed with an uncertain start is `undated-start`. Fewer hardly move an
    // effect.
    private const double GreatestShare = 0.05;

    public static Check Check { get; } = Check.MarkingAll("undated-start");

    public static Notice? Of(Units units, Rollout rollout, PanelOutcome outcome)
    {
        var byBase = Enumerable
            .Range(0, units.Data.UnitCount)
            .Where(unit => rollout.Exposures[unit] != PanelPeriods.Never)
            .ToLookup(outcome.BaseOf);
        int exposed = byBase.Where(cohort => cohort.Key >= 0).Sum(cohort => cohort.Count());
        int uncertain = 0;
        foreach (var cohort in byBase.Where(cohort => cohort.Key >= 0))
        {
            double[] mayBeTreated =
            [
                .. rollout.Starts.Select((_, unit) => rollout.MayHaveStarted(unit, cohort.Key) ? 1.0 : 0),
            ];
            double[] near = mayBeTreated.Contains(1) ? units.Neighbourhood.Totals(mayBeTreated) : mayBeTreated;
            uncertain += cohort.Count(unit => near[unit] > 0);
        }

        return uncertain <= GreatestShare * exposed
            ? null
            : Check.Raise(
                $"For {((double)uncertain / exposed).Percent()} of the exposed units, a neighbour has no row in the base period, "
                    + "and is treated when it is next seen. They may have been exposed already, which would shrink the effects. "
                    + "Give each unit a row with its treatment in every period; the outcome may be blank."
            );
    }
}
