using Spillover.Results;

namespace Spillover.Diagnostics;

/// <summary>Says which groups the data cannot speak for.</summary>
internal static class GroupWarnings
{
    public const string SmallGroupCode = "small-group";

    public static IEnumerable<Notice> Of(RunHeader header, IReadOnlyList<PolicySupport> support)
    {
        GroupSummary[] small = Array.FindAll([.. header.Study.Sampling.Groups], group =>
            group.Clusters < WeightSummary.FewestEffective
        );
        if (small.Length > 0)
        {
            yield return new Notice(
                SmallGroupCode,
                $"Some groups lie in fewer than {WeightSummary.FewestEffective} "
                    + "clusters, too few for an interval to be trusted: "
                    + $"{small.Select(group => $"{group.Group.Quoted()} in {group.Clusters}").Listed()}. "
                    + "Merge them with --define."
            );
        }

        // What all units together cannot support has been said already.
        var overall = support
            .Where(point => point.Group is null && point.Supported)
            .Select(point => (point.Policy, point.Parameter))
            .ToHashSet();
        bool Fails(PolicySupport point) => !point.Supported && overall.Contains((point.Policy, point.Parameter));
        string[] failing =
        [
            .. from own in support
                .Where(point => point.Group is not null && point.Horizon == support[0].Horizon)
                .GroupBy(point => (point.Group, point.Policy))
            where own.Any(Fails) && !Array.Exists(small, one => one.Group == own.Key.Group)
            let grid = Array.Find(header.Grids, grid => grid.Policy == own.Key.Policy)!
            select $"{grid.Policy} at {SupportWarning.Ranges(grid, [.. own], Fails)} in {own.Key.Group?.Quoted()}",
        ];
        if (failing.Length > 0)
        {
            yield return new Notice(
                SupportWarning.Code,
                $"Within groups, the data cannot support {failing.Listed()}. Those rows are marked; merge "
                    + "groups with --define, or keep to values nearer to the data."
            );
        }
    }
}
