namespace Spillover;

/// <summary>
/// One estimand at one policy value: a row of estimates.csv. A number that overflowed is NaN, with a warning.
/// </summary>
public sealed record Estimate
{
    /// <summary>
    /// The policy's name, with its options other than the reference; empty for a slope.
    /// </summary>
    public required string Policy { get; init; }

    /// <summary>The policy's value; NaN for a slope.</summary>
    public required double Parameter { get; init; }

    /// <summary>The value that it is compared with; null for the means and the direct effect.</summary>
    public required double? Reference { get; init; }

    /// <summary>What is estimated.</summary>
    public required Estimand Estimand { get; init; }

    /// <summary>
    /// Whether an effect is a difference or a ratio. A ratio's interval and p-value come from its logarithm.
    /// </summary>
    public EffectScale Scale { get; init; }

    /// <summary>The level of the column of groups; null for all units.</summary>
    public string? Group { get; init; }

    /// <summary>The time by which events are counted; null unless the outcome is a time to an event.</summary>
    public double? Horizon { get; init; }

    /// <summary>The outer radius of the one ring of neighbours that it concerns; null for all neighbours.</summary>
    public double? Ring { get; init; }

    /// <summary>In a panel, the periods since treatment or exposure, which are negative for a placebo; null for all periods.</summary>
    public int? Since { get; init; }

    /// <summary>
    /// For a slope, the level of treatment or the column of exposure that it concerns; null if
    /// there is only one.
    /// </summary>
    public string? Term { get; init; }

    /// <summary>The outcome's column; null unless the run has several.</summary>
    public string? Outcome { get; init; }

    internal Facet Facet => new(Group, Horizon, Ring, Since) { Term = Term };

    /// <summary>
    /// The median over repeats. Medians do not add up exactly, so an effect can differ slightly from the difference of
    /// its means.
    /// </summary>
    public required double Value { get; init; }

    /// <summary>The standard error, which includes the spread between repeats.</summary>
    public required double StdError { get; init; }

    /// <summary>The lower end of the pointwise interval.</summary>
    public required double ConfLow { get; init; }

    /// <summary>The upper end of the pointwise interval.</summary>
    public required double ConfHigh { get; init; }

    /// <summary>
    /// Two-sided, against zero; null where the estimate cannot vary, as for a reference compared with itself.
    /// </summary>
    public required double? PValue { get; init; }

    /// <summary>
    /// Where a run has several outcomes, an effect's p-value adjusted for them all, by Romano and
    /// Wolf's step-down method.
    /// </summary>
    public double? PAdjusted { get; init; }

    /// <summary>The lower end of the band that holds the policy's whole grid at once; null for a contrast.</summary>
    public double? BandLow { get; init; }

    /// <summary>The upper end of that band.</summary>
    public double? BandHigh { get; init; }

    /// <summary>False if the row is empty, or has any doubt but <c>extrapolation</c>.</summary>
    public required bool Supported { get; init; }

    /// <summary>
    /// The codes of the reasons why its interval may not cover, each explained by the warning of that code.
    /// </summary>
    public IReadOnlyList<string> Doubts
    {
        get => DoubtText.Split(';', StringSplitOptions.RemoveEmptyEntries);
        internal init => DoubtText = string.Join(';', value);
    }

    /// <summary>The same, joined by semicolons, so that two rows compare by value.</summary>
    internal string DoubtText { get; private init; } = "";

    /// <summary>Whether a table or a figure should set it apart.</summary>
    internal bool IsMarked => !Supported || DoubtText.Contains(DoubtCodes.Extrapolation, StringComparison.Ordinal);

    /// <summary>
    /// Of the t distribution behind the interval and the p-value: few where a few clusters carry the variance. Null
    /// where the estimate cannot vary.
    /// </summary>
    public double? DegreesOfFreedom { get; init; }

    /// <summary>
    /// True if the estimate lies outside the outcome's range, and so is no finding. It is then not supported either.
    /// </summary>
    public bool OutOfRange { get; init; }

    /// <summary>
    /// For an effect by the efficient estimator outside a trial, what hidden confounding would have to do to explain
    /// it.
    /// </summary>
    public Robustness? Robustness { get; init; }

    /// <summary>How much of the data speaks to it.</summary>
    public RowSupport Support { get; internal init; } = new();

    internal string Name => Estimand.NameOn(Scale);

    /// <summary>The standard deviation of the estimate between repeats; null with one repeat.</summary>
    public double? RepeatSpread { get; init; }
}

/// <summary>The test that an effect is zero at every value of a policy's grid.</summary>
public sealed record CurveTest
{
    /// <summary>The policy's name.</summary>
    public required string Policy { get; init; }

    /// <summary>The effect tested.</summary>
    public required Estimand Estimand { get; init; }

    /// <summary>The group that it is tested in; null for all units.</summary>
    public string? Group { get; init; }

    /// <summary>The outcome's column; null unless the run has several.</summary>
    public string? Outcome { get; init; }

    /// <summary>The largest |estimate ÷ standard error| along the grid.</summary>
    public required double Statistic { get; init; }

    /// <summary>The chance of so large a statistic if the effect is zero throughout.</summary>
    public required double PValue { get; init; }

    /// <summary>False if any estimate along the grid lacks support.</summary>
    public required bool Supported { get; init; }
}
