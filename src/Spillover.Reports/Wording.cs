namespace Spillover.Reports;

/// <summary>The words that the report and the terminal share.</summary>
internal static class Wording
{
    // A longer grid is summarised, so that its rows fit a screen.
    public const int ShortGrid = 5;
    public const string Undefined = "not defined";

    // Below this they are printed, since the interval is then much wider than two standard errors.
    private const double FewDegrees = 10;

    public static string Title(this Estimand estimand, EffectScale scale = EffectScale.Difference) =>
        estimand.Kind.Title
        + scale switch
        {
            EffectScale.Ratio => ", ratio",
            EffectScale.OddsRatio => ", odds ratio",
            _ => "",
        };

    public static string Within(this RunSettings settings, Facet facet) =>
        (facet.Group is { } group ? $"; where {settings.By} is {group}" : "")
        + (facet.Horizon is { } time ? $"; by {settings.When(time)}" : "")
        + (facet.Breakdown is "" ? "" : $"; {facet.Breakdown}");

    /// <summary>The treatment and the outcome as they were read, with their means.</summary>
    public static string Variables(RunSettings settings, DataSummary data) =>
        (
            data.IsDose
                ? $"{settings.Treatment} has mean {data.Variables[0].Mean.Rounded(4)}; "
                : $"{settings.Treatment} = {data.TreatedLevel} in {data.Variables[0].Mean.Percent()}; "
        )
        + (
            data.EventLevel is { } level
                ? $"{settings.Outcome} = {level} in {data.Variables[1].Mean.Percent()}."
                : $"{settings.Outcome} has mean {data.Variables[1].Mean.Rounded(4)}."
        );

    /// <summary>Why a row may be no finding; null if there is no reason.</summary>
    public static string? Doubt(Estimate row) => Doubts(row) is [_, ..] doubts ? string.Join("; ", doubts) : null;

    /// <summary>
    /// The degrees of freedom, where they are so few that they explain an interval's width; otherwise empty.
    /// </summary>
    public static string Freedom(Estimate row) =>
        row.DegreesOfFreedom is < FewDegrees and { } degrees ? $" ({degrees.Rounded(2)} df)" : "";

    public static string[] Doubts(Estimate row)
    {
        string[] reasons =
        [
            .. row.OutOfRange ? ["outside the outcome's range"] : Array.Empty<string>(),
            .. row.Doubts.Except([DoubtCodes.OutOfRange]).Select(code => code.Replace('-', ' ')),
        ];
        bool isUnexplained = !row.Supported && !row.OutOfRange && row.Doubts.All(DoubtCodes.LeavesSupport);
        return isUnexplained ? [double.IsNaN(row.Value) ? Undefined : "poor support", .. reasons] : reasons;
    }

    /// <summary>All of a short grid; of a long one, its ends and its reference, or its middle.</summary>
    public static double[] ShownValues(this GridDescription grid)
    {
        var values = grid.Values;
        bool referenceIsEnd = grid.Reference == values[0] || grid.Reference == values[^1];
        return values.Count <= ShortGrid
            ? [.. values]
            : [values[0], referenceIsEnd ? values[values.Count / 2] : grid.Reference, values[^1]];
    }

    public static string Title(this GridDescription grid) =>
        $"{grid.Policy}: {grid.Traits.ParameterName}, against {grid.Label(grid.Reference)}"
        + (grid.Values.Count > ShortGrid ? $" (3 of {grid.Values.Count} values; --format csv gives all)" : "");
}
