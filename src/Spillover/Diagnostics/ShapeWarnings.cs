using Spillover.Policies;
using Spillover.Results;

namespace Spillover.Diagnostics;

/// <summary>What the data say of the shape that was assumed, and of those that could be.</summary>
internal static class ShapeWarnings
{
    public const string ExtrapolationCode = "extrapolation";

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

    public static bool Extrapolates(RunDiagnostics diagnostics, PolicySupport point) =>
        diagnostics.Shape.Extrapolates && diagnostics.Profile?.Holds(point.ShareTreated) == false;

    public static Notice? Extrapolation(RunHeader header, RunDiagnostics diagnostics)
    {
        string[] beyond =
        [
            .. header
                .Grids.Select(grid =>
                    (grid, Points: diagnostics.Policies.Skip(header.FirstPoint(grid)).Take(grid.Values.Count).ToArray())
                )
                .Where(policy => Array.Exists(policy.Points, point => Extrapolates(diagnostics, point)))
                .Select(policy =>
                    $"{policy.grid.Policy} at "
                    + $"{SupportWarning.Ranges(policy.grid, policy.Points, point => Extrapolates(diagnostics, point))}"
                ),
        ];
        return beyond.Length == 0 || diagnostics.Profile is not { } profile
            ? null
            : new Notice(
                ExtrapolationCode,
                $"Nearly all units have {profile.Least.Percent()} to {profile.Greatest.Percent()} of "
                    + $"their neighbours treated, and {string.Join("; ", beyond)} "
                    + $"would treat a share outside that. There the {diagnostics.Shape.Name} "
                    + "shape extrapolates, and no test can check it. "
                    + "Report those values as resting on that assumption, or leave them out."
            );
    }
}
