namespace Spillover.Designs.Panels;

/// <summary>Compares the two baselines. If trends are parallel, they estimate the same effect.</summary>
internal static class Baselines
{
    public const string Code = "baselines-disagree";

    // Threshold: The notice `baselines-disagree` needs a gap of so many standard errors, which chance seldom gives.
    private const double MostErrors = 2;

    public static Notice? Disagreement(RunFacts facts)
    {
        bool isMean = facts.Settings.Text(PanelSettings.Baseline) == "mean";
        string[] figures =
        [
            .. from row in facts.Rows
            where row is { Scale: EffectScale.Difference, Facet: { Group: null, IsBreakdown: false } }
            where Array.TrueForAll(row.Series, key => facts.Evidence.DoubtsOf(key).Count == 0)
            let gap = facts.Pooled(
                row with
                {
                    Series = [new SeriesKey(row.Estimand, row.Facet, Measure: Measure.OtherBaseline)],
                }
            )
            where Math.Abs(gap.Estimate) > MostErrors * gap.StdError && gap.StdError > 1e-9 * facts.Pooled(row).StdError
            let own = facts.Pooled(row).Estimate
            select $"{row.Estimand.Name} is {(isMean ? own + gap.Estimate : own).Rounded()} from the last period before exposure, and "
                + $"{(isMean ? own : own + gap.Estimate).Rounded()} from the mean of all of them (their difference has a standard error of {gap.StdError.Rounded(2)})",
        ];
        return figures is []
            ? null
            : new Notice(
                Code,
                $"The two baselines disagree: {string.Join("; ", figures)}. "
                    + "The last period before exposure was unusual, or trends were not parallel. Report both, with --baseline last and --baseline mean."
            );
    }
}
