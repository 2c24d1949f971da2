using Spillover.Neighbourhoods;
using Spillover.Results;

namespace Spillover.Diagnostics;

/// <summary>What there is to say of groups, of ratios, and of variables that the models did not see.</summary>
internal static class SurveyWarnings
{
    public const string SmallGroupCode = "small-group";

    private const double PlainZ = 3;

    public static IEnumerable<Notice> OfGroups(RunHeader header, IReadOnlyList<PolicySupport> support)
    {
        GroupSummary[] small = Array.FindAll(header.Survey?.Groups ?? [], group =>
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

    public static Notice? UndefinedRatios(RowsMade rows) =>
        rows
            .All.Where(made =>
                made.Row.Scale != EffectScale.Difference
                && double.IsNaN(made.Row.Value)
                && rows.Estimator.HasSupport(made.Place)
                && made.Row.Reference != made.Row.Parameter
            )
            .ToArray()
            is [var first, ..] all
            ? new Notice(
                "ratio-undefined",
                "A ratio needs two positive means, and an odds ratio two between 0 and 1, which leaves "
                    + $"{all.Length.Counted("row")} empty, first {RowsMade.Where(first.Row)}."
            )
            : null;

    /// <summary>A variable confounds only if it bears on both.</summary>
    public static bool Confounds(ProbeResult probe) =>
        Math.Min(Math.Abs(probe.TreatmentZ), Math.Abs(probe.OutcomeZ)) > PlainZ;

    public static Notice? Informative(ProbeResult probe)
    {
        string[] predicted =
        [
            .. new[] { (Name: "treatment", Z: probe.TreatmentZ), (Name: "the outcome", Z: probe.OutcomeZ) }
                .Where(model => Math.Abs(model.Z) > PlainZ)
                .Select(model => $"{model.Name} (z = {model.Z.Rounded(2)})"),
        ];
        return predicted.Length == 0 ? null
            : probe.Probe == LinkedUnits.SizeName
                ? new Notice(
                    "informative-degree",
                    $"The number of neighbours predicts {string.Join(" and ", predicted)} beyond the "
                        + "covariates, so it may confound. Add --cluster-features size."
                )
            : new Notice(
                "informative-weights",
                $"The weights in {probe.Probe.Quoted()} predict {string.Join(" and ", predicted)} "
                    + "beyond the covariates, and the learners are not weighted. "
                    + "Add that column to --covariates."
            );
    }
}
