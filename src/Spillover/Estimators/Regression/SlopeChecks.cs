namespace Spillover.Estimators.Regression;

/// <summary>Reasons to doubt a slope.</summary>
internal static class SlopeChecks
{
    public static Check CollinearTerm { get; } =
        Of("collinear-term", (rows, names) =>
                rows.Facts.Raised("collinear-term") is not null
                    ? null
                    : $"The other terms and the covariates leave nothing of {names} to learn from, so such rows are empty. "
                        + "That happens where whole clusters are treated, so that own and neighbours' treatment are the same, and --exposure none then gives their joint effect; "
                        + "or where the exposure never varies among the treated or the untreated."
            )
            .CuredBy(rows =>
                Array.Exists(rows.With("collinear-term"), row =>
                    row.Estimand.Kind.Varies == Varied.Own && double.IsNaN(row.Value)
                )
                    ? [new Remedy(options => options with { Exposure = ExposureKind.None }, Keeps.Units)]
                    : []
            );

    public static Check ThinSlope { get; } =
        Of(DoubtCodes.ThinSlope, (rows, names) =>
            $"One or two {rows.Run.IndependentName} all but decide {names}, and their residuals cannot show how wrong they are. "
            + "Merge levels, rings or groups with --define, or leave out covariates that single out those few."
        );

    public static Check NoOutcomes { get; } =
        Of("no-outcomes", (rows, _) =>
            $"{rows.Facts.Settings.Outcome.Quoted()} is missing for every unit where {rows.Facts.Settings.By} is {rows.With("no-outcomes").Select(row => row.Group?.Quoted() ?? "").Distinct().Listed()}, "
            + "so such a group has no outcomes, and its rows are empty. Leave --by out, or keep to the units that have one with --population."
        );

    public static Check WeakInstrument { get; } =
        Of("weak-instrument", (rows, names) =>
            $"For {names}, the first stage's F is under 10: {rows.Facts.Settings.Treatment.Quoted()} hardly moves "
            + $"{rows.Facts.Settings.Taken?.Quoted()} there, beyond the other terms. The interval cannot be trusted; report the slopes of assignment."
        );

    public static Check UnlikeLottery { get; } = Check.MarkingAll("unlike-lottery");

    public static Check SampleFollowsTreatment { get; } = Check.MarkingAll("sample-follows-treatment");

    /// <summary>Where every cluster has its share of treatment fixed, or absorbed.</summary>
    public static Notice OwnInDisguise(bool isAbsorbed) =>
        CollinearTerm.Raise(
            (
                isAbsorbed
                    ? "The covariates or blocks tell how much of each cluster is treated"
                    : "Every cluster treats the same number"
            )
                + ", so a unit's exposure varies only with its own treatment. The neighbours' rows are empty, and the own slope compares a treated unit "
                + "with an untreated one that has one more treated neighbour, and is marked where that could matter. Spillover needs clusters that differ in their shares, or --links or --coordinates within them."
        );

    private static Check Of(string code, Func<EstimatedRows, string, string?> explain) =>
        new(code, facts => new Finding(
            rows =>
                Array.FindAll(rows.With(code), row => row.Estimand.Kind.IsCoefficient) is [_, ..] marked
                    ? explain(rows, marked.Select(rows.Name).Distinct().Listed(4))
                    : null,
            row =>
                row.Estimand.Kind.IsCoefficient
                && Array.Exists(row.AllSeries, key => facts.Evidence.DoubtsOf(key).Contains(code))
        ));
}
