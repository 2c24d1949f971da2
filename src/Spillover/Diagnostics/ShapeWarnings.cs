using Spillover.Policies;
using Spillover.Results;

namespace Spillover.Diagnostics;

/// <summary>What the data say of the shape that was assumed, and of those that could be.</summary>
internal static class ShapeWarnings
{
    /// <summary>
    /// For the warning of poor support: the freest stricter shape that supports all of a policy's values, or most.
    /// </summary>
    public static string Cure(FittedRun run, GridDescription grid)
    {
        Range points = run.Header.FirstPoint(grid)..(run.Header.FirstPoint(grid) + grid.Values.Count);
        ShapeSummary[] candidates =
        [
            .. run.Repeats[0].Shapes.SkipWhile(summary => summary.Shape != run.Repeats[0].Shape),
        ];
        if (
            candidates.Length == 0
            || candidates.MaxBy(summary => summary.Supported[points].Count(true)) is not { } best
            || best == candidates[0]
        )
        {
            return "";
        }

        int supported = best.Supported[points].Count(true);
        double fewest = best.EffectiveClusters[points].Where((_, index) => best.Supported[points][index]).Min();
        return $" --shape {best.Shape.Name} would support {(supported == grid.Values.Count ? "every value" : $"{supported} of the {grid.Values.Count} values")}, "
            + $"with at least {fewest.Brief()} effective clusters, by assuming that outcomes depend on the "
            + $"neighbours' treatments {best.Shape.Assumption}.";
    }

    public static Notice? Rejected(RunDiagnostics diagnostics) =>
        diagnostics.Shapes.FirstOrDefault(summary => summary.Shape == diagnostics.Shape)?.Test
            is { PValue: < ShapeTest.Level } test
            ? new Notice(
                "shape-rejected",
                $"The shapes {diagnostics.Shape.Name} and {test.Against.Name} give different means (p "
                    + $"{test.PValue.AsPValue()}), so the data speak against {diagnostics.Shape.Name}. "
                    + $"Use --shape {test.Against.Name}, at the policy values that it supports."
            )
            : null;

    public static Concern? Extrapolation(RunHeader header, RunDiagnostics diagnostics)
    {
        if (!diagnostics.Shape.Extrapolates || diagnostics.Profile is not { } profile)
            return null;

        PolicySupport[] points = [.. diagnostics.Policies.Take(header.PolicyValues)];
        bool IsBeyond(int point) => !profile.Holds(points[point].ShareTreated);
        string[] beyond =
        [
            .. from grid in header.Grids
            let ranges = SupportWarning.Ranges(grid, value =>
                IsBeyond(header.FirstPoint(grid) + grid.Values.TakeWhile(other => other != value).Count())
            )
            where ranges.Length > 0
            select $"{grid.Policy} at {ranges}",
        ];
        if (beyond.Length == 0)
            return null;

        var warning = new Notice(
            DoubtCodes.ExtrapolationCode,
            $"Nearly all units have {profile.Least.Percent()} to {profile.Greatest.Percent()} of "
                + $"their neighbours treated, and {string.Join("; ", beyond)} "
                + $"would treat a share outside that. There the {diagnostics.Shape.Name} "
                + "shape extrapolates, and no test can check it. "
                + "Report those values as resting on that assumption, or leave them out."
        );
        return new Concern(warning, row => IsBeyond(row.Point) || IsBeyond(row.Other));
    }
}
