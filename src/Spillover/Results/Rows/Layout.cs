namespace Spillover.Results.Rows;

/// <summary>The rows of one estimator. A run saves it, and can define its rows again from that alone.</summary>
internal interface ILayout
{
    /// <summary>The policies that its rows are labelled with.</summary>
    GridDescription[] Grids => [];

    /// <summary>Those of all units, and then of each group.</summary>
    IEnumerable<RowDefinition> Rows();

    /// <summary>The effects between two of the policy values, by their places.</summary>
    IEnumerable<RowDefinition> Contrast(int point, int reference) => [];

    /// <summary>The evidence, as the public diagnostics arrange it.</summary>
    IEnumerable<PolicySupport> Support(RunEvidence evidence) => [];

    /// <summary>
    /// What its estimator has to say of itself, where the design does not speak for it.
    /// </summary>
    IDescription? Describe(RunSettings settings) => null;
}

/// <summary>All the rows of a run, estimator after estimator.</summary>
internal sealed class Layout(string[] groups, params ILayout[] layouts)
{
    public string[] Groups => groups;

    public ILayout[] ByEstimator => layouts;

    public GridDescription[] Grids => [.. layouts.SelectMany(layout => layout.Grids)];

    public RowDefinition[] Rows => field ??= [.. layouts.SelectMany(layout => layout.Rows())];

    /// <summary>Each later group less the first.</summary>
    public RowDefinition[] Differences => field ??= [.. Subtract()];

    /// <summary>The groups and horizons, without the breakdowns by distance or time.</summary>
    public IEnumerable<Facet> Facets =>
        Rows.Select(row => row.Facet with { Term = null }).Where(facet => !facet.IsBreakdown).Distinct();

    public double[] Horizons => [.. Facets.Select(facet => facet.Horizon).OfType<double>().Distinct()];

    public EffectScale[] Ratios => [.. Rows.Select(row => row.Scale).Except([EffectScale.Difference])];

    public IDescription[] Describe(RunSettings settings) =>
        [.. layouts.Select(layout => layout.Describe(settings)).OfType<IDescription>()];

    public T? Of<T>()
        where T : class, ILayout => layouts.OfType<T>().FirstOrDefault();

    private IEnumerable<RowDefinition> Subtract()
    {
        RowDefinition[] ofGroups = Array.FindAll(Rows, row =>
            row is { Scale: EffectScale.Difference, Facet.Group: not null }
        );
        static RowKey Key(RowDefinition row) => new(row.Estimand, row.Label, row.Facet with { Group = null });
        var ofFirst = ofGroups.Where(row => row.Facet.Group == groups[0]).ToDictionary(Key);
        return
        [
            .. from row in ofGroups
            where row.Facet.Group != groups[0] && ofFirst.ContainsKey(Key(row))
            select row with
            {
                Against = ofFirst[Key(row)],
            },
        ];
    }

    private sealed record RowKey(Estimand Estimand, RowLabel Label, Facet Facet);
}
