namespace Spillover.Checks.Policies;

/// <summary>Says which groups the data cannot speak for.</summary>
internal static class GroupWarnings
{
    public static Check SmallGroup { get; } = Check.OfEvidence(DoubtCodes.SmallGroup, Explain);

    private static string? Explain(EstimatedRows rows)
    {
        string[] small =
        [
            .. rows.MeansWith(DoubtCodes.SmallGroup)
                .Select(mean => $"{mean.Row.Group?.Quoted()} in {mean.Evidence.SamplingUnits.Exact()}")
                .Distinct(),
        ];

        return small.Length == 0
            ? null
            : $"Some groups lie in too few {rows.Run.ClustersName} for an interval to be trusted: {small.Listed()}. Merge them with --define.";
    }
}
