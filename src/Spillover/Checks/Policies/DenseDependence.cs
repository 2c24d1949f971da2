namespace Spillover.Checks.Policies;

/// <summary>
/// Where each unit depends on many others, even equal weights leave too few effective ones. Then no policy is to
/// blame, and no other policy is worth trying.
/// </summary>
internal static class DenseDependence
{
    /// <summary>Null unless dependence alone denies support to a mean over all units.</summary>
    public static string? Explain(EstimatedRows rows)
    {
        double? fewAtBest = rows.MeansWith(DoubtCodes.PoorSupport)
            .Where(mean => mean.Row is { Group: null, Facet.IsBreakdown: false })
            .Select(mean => mean.Evidence)
            .FirstOrDefault(mean => mean.EffectiveIfEqual < WeightSummary.FewestFor(mean))
            ?.EffectiveIfEqual;
        if (fewAtBest is not { } effective)
            return null;
        return $"About {(1 / effective).Percent()} of all pairs of units depend on each other, so even with equal "
            + $"weights the study has only {effective.Rounded(3)} effective {rows.Run.ClustersName} of "
            + $"{rows.Run.SamplingUnits.Grouped()}, too few to trust a policy's interval. "
            + $"{rows.Marked(DoubtCodes.PoorSupport)} The cause is a hub, many links or a wide radius, and not "
            + "the policy. If only the closest neighbours matter, keep to those. If treatment was randomised, "
            + "say how with --assignment, which needs no independent units.";
    }
}
