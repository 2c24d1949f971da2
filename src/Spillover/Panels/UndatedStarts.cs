using Spillover.Preparation;

namespace Spillover.Panels;

/// <summary>
/// Where a treatment began while its unit was absent, the neighbours may have been exposed in the period that is their base.
/// </summary>
internal static class UndatedStarts
{
    public const string Code = "undated-start";

    private const double GreatestShare = 0.05;

    public static Notice? Of(Sample sample, Rollout rollout)
    {
        int exposed = 0;
        int uncertain = 0;
        for (int period = 1; period < rollout.Periods.Length; period++)
        {
            int[] cohort =
            [
                .. Enumerable
                    .Range(0, sample.Data.UnitCount)
                    .Where(unit =>
                        rollout.Exposures[unit] == period && double.IsFinite(rollout.Outcomes[period - 1][unit])
                    ),
            ];
            double[] mayBeTreated =
            [
                .. rollout.Starts.Select((_, unit) => rollout.MayHaveStarted(unit, period - 1) ? 1.0 : 0),
            ];
            double[] near = sample.Neighbourhood.Totals(mayBeTreated);
            exposed += cohort.Length;
            uncertain += cohort.Count(unit => near[unit] > 0);
        }

        return uncertain <= GreatestShare * exposed
            ? null
            : new Notice(
                Code,
                $"For {((double)uncertain / exposed).Percent()} of the exposed units, a neighbour has no row in the base period, "
                    + "and is treated when it is next seen. They may have been exposed already, which would shrink the effects. "
                    + "Give each unit a row with its treatment in every period; the outcome may be blank."
            );
    }
}
