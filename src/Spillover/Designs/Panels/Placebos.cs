namespace Spillover.Designs.Panels;

/// <summary>
/// The joint test that trends were parallel before exposure, by the largest of the placebos' scores.
/// </summary>
internal static class Placebos
{
    // Threshold: `trends-not-parallel` is raised below this p-value. At 5%, one sound panel in twenty would be marked.
    private const double Level = 0.01;

    public static Check Check { get; } = new("trends-not-parallel", Find);

    /// <summary>
    /// Over the placebos of one group, or of all units, that have evidence enough; null if there are none.
    /// </summary>
    public static (int Count, double PValue)? Test(RunFacts facts, string? level) =>
        facts.Once($"placebos {level is null} {level}", () => Compute(facts, level));

    private static (int Count, double PValue)? Compute(RunFacts facts, string? level)
    {
        var points = new PointEstimator(facts.Run);
        var placebos = (
            from row in facts.Rows
            where
                row is { Facet.Since: < 0, Scale: EffectScale.Difference }
                && row.Facet.Group == level
                && Array.TrueForAll(row.Series, key => facts.Evidence.DoubtsOf(key).Count == 0)
            let moments = facts.Pooled(row)
            where moments.StdError > 0
            select (Row: row, Score: points.Law(row, moments).NormalScore(moments.Estimate / moments.StdError))
        ).ToArray();
        if (placebos.Length == 0)
            return null;
        using var scratch = new Scratch();
        var series = points.Pooling.AsIndependent([
            .. placebos.Select(placebo => points.Deviations(placebo.Row, 0, scratch)),
        ]);
        return (
            placebos.Length,
            new GaussianMaximum((ulong)facts.Settings.Seed)
                .Evaluate(series, 1 - Level, placebos.Max(placebo => placebo.Score))
                .Tail
        );
    }

    public static string Describe((int Count, double PValue) test) =>
        $"The joint test that the {(test.Count == 1 ? "placebo is" : $"{test.Count} placebos are")} zero gives p {test.PValue.AsPValue()}";

    /// <summary>The groups share one level between them. A failure over all units stands for every group's.</summary>
    private static IEnumerable<Finding?> Find(RunFacts facts)
    {
        string[] groups = facts.Header.Layout.Groups;
        if (Test(facts, null) is { PValue: < Level } ofAll)
            return [Finding.Of(Explain(ofAll, "", "every effect is"), row => row.Facet.Since is not < 0)];
        return
        [
            .. from level in groups
            let test = Test(facts, level)
            where test?.PValue < Level / groups.Length
            select Finding.Of(Explain(test!.Value, $" in the group {level.Quoted()}", "its effects are"), row =>
                row.Facet.Since is not < 0 && Array.Exists(row.Sides, side => side.Facet.Group == level)
            ),
        ];
    }

    private static string Explain((int Count, double PValue) test, string place, string effects) =>
        $"{Describe(test)}{place}, so the exposed were already diverging from the controls, and {effects} in doubt. "
        + "Add covariates that explain the trends; if units respond in advance, date the treatment from its announcement.";
}
