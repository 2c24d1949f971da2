namespace Spillover.Designs.Panels;

/// <summary>The effects that a panel has over all periods, for one ring, or at one time since exposure.</summary>
internal sealed record PanelBreakdown(double? Ring, int? Since, Estimand[] Effects);

/// <summary>
/// A panel's rows. Each compares some units' outcomes as they were with what they would have been with nobody
/// treated.
/// </summary>
internal sealed record PanelLayout(string[] Groups, PanelBreakdown[] Breakdowns, EffectScale[] Ratios) : ILayout
{
    private static readonly GridDescription Printed = new(
        "rollout",
        [0, 1],
        0,
        new PolicyTraits("the treatment as it happened", PolicyAxis.Linear, "the treatment were rolled out as it was")
    );

    /// <summary>The measure that each of the printed values stands for.</summary>
    private static readonly Measure[] Sides = [Measure.OutcomeWithoutTreatment, Measure.Outcome];

    /// <summary>In the order of the diagnostics.</summary>
    public static Estimand[] Effects { get; } =
    [Estimand.Overall, Estimand.EffectOnTreated, Estimand.SpilloverOnExposed];

    /// <summary>A panel has no policy, but its rows must fill the same columns as others.</summary>
    public GridDescription[] Grids => [Printed];

    /// <summary>
    /// Bins of the times since exposure, for a figure in which there would be too many; otherwise empty.
    /// </summary>
    public PanelBreakdown[] Pooled { get; init; } = [];

    private IEnumerable<(Facet Facet, PanelBreakdown Breakdown)> Facets =>
        from level in Groups.Prepend(null)
        from breakdown in Breakdowns
        select (new Facet(level, null, breakdown.Ring, breakdown.Since), breakdown);

    public IEnumerable<RowDefinition> Rows() => Contrast(1, 0);

    public IEnumerable<RowDefinition> PooledRows() =>
        (this with { Breakdowns = Pooled, Groups = [], Ratios = [] })
            .Rows()
            .Select(row => row with { Series = Array.ConvertAll(row.Series, key => key with { IsPooled = true }) });

    public IEnumerable<RowDefinition> Contrast(int point, int reference) =>
        from facet in Facets
        where point != reference
        from kind in facet.Breakdown.Effects.WithRatios(Ratios)
        select new RowDefinition(
            kind.Estimand,
            kind.Scale,
            facet.Facet,
            new RowLabel(Printed.Policy, point, reference),
            [Key(kind.Estimand, facet.Facet, point), Key(kind.Estimand, facet.Facet, reference)]
        );

    public IEnumerable<PolicySupport> Support(RunEvidence evidence)
    {
        var nobody = new SeriesEvidence(
            MeanEvidence.OfComplete(0, 0),
            new WeightSummary(0, 1, double.NaN) { ByDesign = true },
            null
        );
        return
        [
            .. from facet in Facets
            from side in Grids.Points().Index()
            let series = Array.ConvertAll(Effects, effect =>
                evidence.Find(Key(effect, facet.Facet, side.Index)) ?? nobody
            )
            // A ring or a time has no overall effect, so its leading figures are those of its first row.
            let leading = Array.Find(series, own => own != nobody) ?? nobody
            select PolicySupport.Of(
                side.Item,
                facet.Facet,
                [series[0] with { Weights = leading.Weights }, .. series[1..]]
            ),
        ];
    }

    public static SeriesKey Key(Estimand effect, Facet facet, int side) => new(effect, facet, Measure: Sides[side]);
}
