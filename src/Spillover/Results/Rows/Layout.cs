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
    IStudyPart? Describe(RunSettings settings) => null;
}

/// <summary>All the rows of a run, estimator after estimator.</summary>
internal sealed class Layout(string[] groups, params ILayout[] parts)
{
    public string[] Groups => groups;

    public ILayout[] Parts => parts;

    public GridDescription[] Grids => [.. parts.SelectMany(part => part.Grids)];

    public RowDefinition[] Rows => field ??= [.. parts.SelectMany(part => part.Rows())];

    /// <summary>Each later group less the first.</summary>
    public RowDefinition[] Differences => field ??= [.. Subtract()];

    /// <summary>The groups and horizons, without the breakdowns by distance or time.</summary>
    public IEnumerable<Facet> Facets =>
        Rows.Select(row => row.Facet with { Term = null }).Where(facet => !facet.IsBreakdown).Distinct();

    public double[] Horizons => [.. Facets.Select(facet => facet.Horizon).OfType<double>().Distinct()];

    public EffectScale[] Ratios => [.. Rows.Select(row => row.Scale).Except([EffectScale.Difference])];

    public IStudyPart[] Describe(RunSettings settings) =>
        [.. parts.Select(part => part.Describe(settings)).OfType<IStudyPart>()];

    public T? Part<T>()
        where T : class, ILayout => parts.OfType<T>().FirstOrDefault();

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
