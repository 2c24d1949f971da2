namespace Spillover.Checks.Policies;

/// <summary>What the data say of the shape that was assumed, and of those that could be.</summary>
internal static class ShapeWarnings
{
    public static Check Rejected { get; } =
        new Check("shape-rejected", facts => Finding.Of(ExplainRejection(facts.Diagnostics))).CuredBy(rows =>
            KnownShapes
                .All.TakeWhile(shape => shape != rows.Facts.Diagnostics.Shape)
                .Take(2)
                .Reverse()
                .Select(shape => SupportRemedies.Assuming(shape.Kind) with { NeedsFullFit = true })
        );

    public static Check Extrapolation { get; } =
        new(DoubtCodes.Extrapolation, facts => FindExtrapolation(facts.Header, facts.Diagnostics));

    private static string? ExplainRejection(RunDiagnostics diagnostics) =>
        diagnostics.Shapes.FirstOrDefault(summary => summary.Shape == diagnostics.Shape)?.Test
            is { PValue: < ShapeTest.Level } test
            ? $"The shapes {diagnostics.Shape.Name} and {test.Against.Name} give different means (p "
                + $"{test.PValue.AsPValue()}), so the data speak against {diagnostics.Shape.Name}."
            : null;

    private static Finding? FindExtrapolation(RunHeader header, RunDiagnostics diagnostics)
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

        return Finding.Of(
            $"Nearly all units have {profile.Least.Percent()} to {profile.Greatest.Percent()} of "
                + $"their neighbours treated, and {string.Join("; ", beyond)} "
                + $"would treat a share outside that. There the {diagnostics.Shape.Name} "
                + "shape extrapolates, and no test can check it. "
                + "Report those values as resting on that assumption, or leave them out.",
            row => row.Points.Any(IsBeyond)
        );
    }
}
