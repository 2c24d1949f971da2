namespace Spillover.Results.Regression;

/// <summary>One coefficient that a regression reports.</summary>
internal readonly record struct SlopeRow(Estimand Estimand, string? Term, double? Ring)
{
    public SeriesKey Key(string? group) => new(Estimand, new Facet(group, null, Ring) { Term = Term });
}

/// <summary>A regression's rows, which have no policy.</summary>
internal sealed record SlopeLayout(string[] Groups, SlopeRow[] Slopes) : ILayout
{
    private static readonly RowLabel NoPolicy = new("", double.NaN, null);

    public IEnumerable<RowDefinition> Rows() =>
        from level in Groups.Prepend(null)
        from slope in Slopes
        let key = slope.Key(level)
        select new RowDefinition(slope.Estimand, EffectScale.Difference, key.Facet, NoPolicy, [key]);

    public IDescription Describe(RunSettings settings) => new RegressionDescription(settings);
}
