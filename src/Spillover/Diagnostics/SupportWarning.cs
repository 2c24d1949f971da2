using Spillover.Policies;
using Spillover.Results;

namespace Spillover.Diagnostics;

/// <summary>Says which of a policy's values the data cannot support, why, and which they can.</summary>
internal static class SupportWarning
{
    public const string Code = "poor-support";

    private static readonly string[] MeanNames = ["the mean", "the mean if treated", "the mean if untreated"];

    public static Notice? Of(FittedRun run, GridDescription grid, IReadOnlyList<PolicySupport> all)
    {
        PolicySupport[] points = [.. all.Where(point => point.Policy == grid.Policy)];
        var failing = points
            .SelectMany(point =>
                Enumerable
                    .Range(0, Means.Count)
                    .Select(mean => (Point: point, Mean: mean, Weights: point.Weights(mean)))
            )
            .Where(candidate => !candidate.Weights.Supported)
            .ToArray();
        if (failing.Length == 0)
            return null;

        var (worst, mean, weights) = failing.MinBy(candidate =>
            candidate.Weights.EffectiveClusters * Math.Min(1, candidate.Weights.MeanWeight)
        );
        string cause = weights switch
        {
            { IsTooLight: true } => "The patterns of treatment that this policy gives hardly occur in the data, so "
                + (
                    run.Header.Settings.Estimator == Estimator.Ipw
                        ? "the weighted mean is pulled towards zero"
                        : "the estimate is mostly the outcome model's extrapolation"
                )
                + ", and its interval is too narrow.",
            { IsTooHeavy: true } => "Some clusters have patterns of treatment that the treatment model finds "
                + "very unlikely, and they dominate the estimate.",
            _ => "So few clusters carry the estimate that its interval cannot be trusted.",
        };
        string reference =
            points[grid.ReferenceIndex()].Supported || points.Length == 1
                ? ""
                : $" The reference, {grid.Label(grid.Reference)}, is among them, which affects "
                    + "every comparison with it; choose another with ref=.";
        string cure = Array.Exists(points, point => point.Supported)
            ? $"The data do support {Ranges(grid, points, point => point.Supported)}."
            : "No value given is supported. Try a policy nearer to the data, "
                + $"in which {run.Header.Data.Variables[0].Mean.Percent()} are treated, such as "
                + (
                    run.Repeats[0].Nuisance?.Sigma is null
                        ? "cips:0.8..1.25 or a low tpb"
                        : "a low tpb, which alone keeps the likeness between neighbours' treatments"
                )
                + (run.Sizes.Average() > 30 ? "; clusters this large support only small changes." : ".");
        return new Notice(
            Code,
            $"The data cannot support {grid.Policy} at {Ranges(grid, points, point => !point.Supported)}. "
                + $"At {grid.Label(worst.Parameter)}, {MeanNames[mean]} rests on "
                + $"{weights.EffectiveClusters.Rounded(2)} effective clusters of {run.Ids.Length.Grouped()}, "
                + $"and its mean weight is {weights.MeanWeight.Rounded(2)} where it should be near 1. "
                + $"{cause}{reference} {cure}{ShapeWarnings.Cure(run, grid)}"
        );
    }

    public static Notice? OfCloseBounds(GridDescription grid, IReadOnlyList<PolicySupport> all)
    {
        PolicySupport[] points = [.. all.Where(point => point.Policy == grid.Policy)];
        string[] close =
        [
            .. points
                .Where(point => point.IsTooCloseTo(points[grid.ReferenceIndex()]))
                .Select(point => grid.Label(point.Parameter)),
        ];
        return close.Length == 0
            ? null
            : new Notice(
                Code,
                $"Fewer than {WeightSummary.FewestBetweenBounds} clusters have a share treated "
                    + $"between the reference of {grid.Policy}, "
                    + $"{grid.Label(grid.Reference)}, and {close.Listed()}. "
                    + "Spillover and overall effects there rest on those few, so "
                    + "their intervals and tests are unreliable. "
                    + "Use bounds that more clusters fall short of."
            );
    }

    public static string Ranges(GridDescription grid, PolicySupport[] points, Func<PolicySupport, bool> holds)
    {
        List<string> ranges = [];
        for (int start = 0, end; start < points.Length; start = end)
        {
            end = start + points.Skip(start).TakeWhile(point => holds(point) == holds(points[start])).Count();
            if (holds(points[start]))
            {
                ranges.Add(
                    grid.Label(points[start].Parameter)
                        + (end - start > 1 ? $" to {grid.Label(points[end - 1].Parameter)}" : "")
                );
            }
        }
        return string.Join(" and ", ranges);
    }
}
