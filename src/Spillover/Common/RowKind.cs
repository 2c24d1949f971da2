namespace Spillover.Common;

/// <summary>What the rows of one estimand are called, how their intervals are made, and what they are checked for.</summary>
internal sealed record RowKind(string Name, string Title, IntervalRule Interval, RowTests Tests)
{
    private const RowTests OfMeans = RowTests.InRange | RowTests.Finite | RowTests.NeighboursKnown;

    private static readonly RowKind[] ByEstimand = Array.ConvertAll(Enum.GetValues<Estimand>(), Declare);

    /// <summary>Whether zero is a finding, so that it has a p-value worth showing.</summary>
    public bool IsEffect { get; private init; }

    /// <summary>Whether it compares a policy value with a reference.</summary>
    public bool HasReference { get; private init; }

    /// <summary>Whether it is a model's coefficient, which has no policy and a unit of its own.</summary>
    public bool IsCoefficient { get; private init; }

    /// <summary>Whose treatment it varies. A slope among some units only, or on uptake, counts as both.</summary>
    public Varied Varies { get; private init; }

    public static RowKind Of(Estimand estimand) => ByEstimand[(int)estimand];

    // With no arm for the rest, an estimand that lacks its kind does not compile.
#pragma warning disable CS8524
    private static RowKind Declare(Estimand estimand) =>
        estimand switch
        {
            Estimand.Mean => Mean("mean", "Mean"),
            Estimand.MeanTreated => Mean("mean_treated", "Mean if treated"),
            Estimand.MeanUntreated => Mean("mean_untreated", "Mean if untreated"),
            Estimand.MeanIneligible => Mean("mean_ineligible", "Mean of the ineligible"),
            Estimand.Direct => Effect("direct", "Direct effect", Varied.Own),
            Estimand.ComplierDirect => Effect("complier_direct", "Compliers' direct effect", Varied.Own),
            Estimand.SpilloverTreated => Effect("spillover_treated", "Spillover if treated", Varied.Neighbours),
            Estimand.SpilloverUntreated => Effect("spillover_untreated", "Spillover if untreated", Varied.Neighbours),
            Estimand.SpilloverIneligible => Effect(
                "spillover_ineligible",
                "Spillover on the ineligible",
                Varied.Neighbours
            ),
            Estimand.Overall => Effect("overall", "Overall effect"),
            Estimand.Total => Effect("total", "Total effect"),
            Estimand.ComplierTotal => Effect("complier_total", "Compliers' total effect"),
            Estimand.EffectOnTreated => Effect("effect_on_treated", "Effect on the treated"),
            Estimand.SpilloverOnExposed => Effect(
                "spillover_on_exposed",
                "Spillover on the exposed",
                Varied.Neighbours
            ),
            Estimand.SlopeOwn => Coefficient("slope_own", "Own treatment", Varied.Own),
            Estimand.SlopeNeighbours => Coefficient("slope_neighbours", "Neighbours' treatment", Varied.Neighbours),
            Estimand.SlopeUntreated => Coefficient("slope_untreated", "Neighbours', if untreated"),
            Estimand.SlopeTreated => Coefficient("slope_treated", "Neighbours', if treated"),
            Estimand.ComplierOwn => Coefficient("complier_own", "Own uptake", Varied.Own),
            Estimand.ComplierNeighbours => Coefficient("complier_neighbours", "Neighbours' uptake"),
        };
#pragma warning restore CS8524

    private static RowKind Mean(string name, string title) => new(name, title, IntervalRule.WithinRange, OfMeans);

    private static RowKind Effect(string name, string title, Varied varies = Varied.Both) =>
        new(name, title, IntervalRule.Symmetric, OfMeans | RowTests.ZeroThroughout)
        {
            IsEffect = true,
            HasReference = varies != Varied.Own,
            Varies = varies,
        };

    /// <summary>A line may leave the outcome's range, and is empty only where its estimator says why.</summary>
    private static RowKind Coefficient(string name, string title, Varied varies = Varied.Both) =>
        new(name, title, IntervalRule.Symmetric, varies == Varied.Own ? RowTests.None : RowTests.NeighboursKnown)
        {
            IsEffect = true,
            IsCoefficient = true,
            Varies = varies,
        };
}

internal enum IntervalRule
{
    /// <summary>A t interval, on the log scale for a ratio.</summary>
    Symmetric,

    /// <summary>The same, but Korn and Graubard's for a rare event, and longer above for a skewed outcome.</summary>
    WithinRange,
}

/// <summary>The checks that apply to some kinds of row only.</summary>
[Flags]
internal enum RowTests
{
    None = 0,

    /// <summary>That the outcome's range allows its estimate.</summary>
    InRange = 1,

    /// <summary>That its weights did not overflow.</summary>
    Finite = 2,

    /// <summary>That few neighbours were dropped for lack of a treatment.</summary>
    NeighboursKnown = 4,

    /// <summary>The test that it is zero at every value of a policy.</summary>
    ZeroThroughout = 8,
}

internal enum Varied
{
    Both,
    Own,
    Neighbours,
}
