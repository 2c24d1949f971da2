using Spillover.Results;

namespace Spillover.Diagnostics;

/// <summary>Says which groups the data cannot speak for.</summary>
internal static class GroupWarnings
{
    public static Notice? Small(EstimatedRows rows)
    {
        string[] small =
        [
            .. rows.MeansWith(DoubtCodes.SmallGroupCode)
                .Select(mean => $"{mean.Row.Group?.Quoted()} in {mean.Evidence.SamplingUnits.Exact()}")
                .Distinct(),
        ];
        string unit = rows.Run.Frame?.Psus.Max() + 1 < rows.Run.Ids.Length ? "sampling units" : "clusters";
        return small.Length == 0
            ? null
            : new Notice(
                DoubtCodes.SmallGroupCode,
                $"Some groups lie in too few {unit} for an interval to be trusted: {small.Listed()}. "
                    + "Merge them with --define."
            );
    }
}
