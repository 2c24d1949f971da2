namespace Spillover.Results.Rows;

/// <summary>What a row has in the columns policy, parameter and reference.</summary>
internal readonly record struct RowLabel(string Policy, double Parameter, double? Reference);

/// <summary>
/// A row of the results: its key, and the series that it is a function of. With two series it is the first less
/// the second, on its scale.
/// </summary>
internal sealed record RowDefinition(
    Estimand Estimand,
    EffectScale Scale,
    Facet Facet,
    RowLabel Label,
    SeriesKey[] Series
)
{
    /// <summary>For an effect that is divided by another, the series of that one.</summary>
    public SeriesKey[] Divisor { get; init; } = [];

    /// <summary>For a difference between groups, the row that is subtracted.</summary>
    public RowDefinition? Against { get; init; }

    /// <summary>The row itself, and any that it is compared with.</summary>
    public RowDefinition[] Sides => Against is null ? [this] : [this with { Against = null }, Against];

    /// <summary>Its own series, and then those of any row that it is compared with.</summary>
    public SeriesKey[] AllSeries => Against is null ? Series : [.. Series, .. Against.Series];

    /// <summary>The places of the policy values that it needs.</summary>
    public IEnumerable<int> Points => Series.Select(key => key.Point).OfType<int>();

    /// <summary>A series less itself is zero whatever the data.</summary>
    public bool IsTrivial => Series is [var first, var second] && first == second;

    /// <summary>The same for all the rows that one band holds.</summary>
    public string Curve =>
        $"{Label.Policy} {Estimand} {Scale} {Against is null} {Facet.Ring is null} {Facet.Since is null} {Facet.Group is null} {Facet.Group}";

    public bool IsTestedFor(RowTests test) => Estimand.Kind.Tests.HasFlag(test);

    /// <summary>The row at these estimates of the series: on the log scale if it is a ratio.</summary>
    public Linearised At(Func<SeriesKey, double> estimate)
    {
        Linearised own = Contrast(Series, estimate);
        if (Divisor is not [])
            own /= Contrast(Divisor, estimate);
        return Against is null ? own : own - Against.At(estimate);
    }

    private Linearised Contrast(SeriesKey[] keys, Func<SeriesKey, double> estimate)
    {
        Linearised[] terms = Array.ConvertAll(keys, key => Linearised.Of(Scale, key, estimate(key)));
        return terms is [var first, var second] ? first - second : terms[0];
    }
}
