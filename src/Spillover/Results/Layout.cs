using Spillover.Averages;
using Spillover.Policies;
using Spillover.Responses;

namespace Spillover.Results;

/// <summary>One outcome in one population. Its points, one for each policy value, begin at FirstPoint.</summary>
internal sealed record Slice(int FirstPoint, int Domain, int Outcome, string? Group, double? Horizon)
{
    public double? Ring { get; init; }

    public int? Since { get; init; }

    public Facet Facet => new(Group, Horizon, Ring, Since);
}

/// <summary>A row of the results. Point and Reference count among the policy values alone.</summary>
internal sealed record RowPlace(Slice Slice, int Point, int Reference, Estimand Estimand, EffectScale Scale)
{
    /// <summary>For a difference between groups, the one that is subtracted.</summary>
    public Slice? Against { get; init; }

    /// <summary>For an effect that is divided by the same effect on another response, that response.</summary>
    public Slice? Denominator { get; init; }

    /// <summary>Its population, and any that it is compared with.</summary>
    public Slice[] Slices => Against is null ? [Slice] : [Slice, Against];

    /// <summary>The other policy value that it needs, or else its own.</summary>
    public int Other => Estimand.HasReference ? Reference : Point;

    /// <summary>The same for all the rows that one band holds.</summary>
    public string Curve =>
        $"{Slice.Domain} {Reference} {Estimand} {Scale} {Against?.Domain} {Slice.Ring is null} {Slice.Since is null}";
}

/// <summary>Which rows a run has beyond the eight estimands of each policy value, and in what order.</summary>
internal sealed record Layout(string[] Groups, NamedResponse[] Responses, EffectScale[] Ratios)
{
    public static Layout Plain { get; } = new([], [NamedResponse.Outcome], []);

    public Populations Populations { get; init; } = new(1 + Groups.Length);

    public int PopulationCount => Populations.Count * (1 + Responses.Max(response => response.Sample));

    public double[] Horizons => [.. Responses.Select(response => response.Horizon).OfType<double>().Distinct()];

    /// <summary>
    /// All units and then each group, each by horizon. Points lie by outcome, then population, then policy value.
    /// </summary>
    public IEnumerable<Slice> Slices(int policyValues) =>
        from domain in Enumerable.Range(0, 1 + Groups.Length)
        from outcome in Enumerable.Range(0, Responses.Length)
        where Responses[outcome].Divides is []
        select SliceAt(outcome, domain, policyValues);

    public IEnumerable<RowPlace> Rows(GridDescription[] grids) =>
        Slices(grids.Sum(grid => grid.Values.Count)).SelectMany(slice => Rows(slice, grids));

    /// <summary>Each later group less the first.</summary>
    public IEnumerable<RowPlace> Differences(GridDescription[] grids) =>
        Rows(grids)
            .Where(row => row.Scale == EffectScale.Difference && row.Slice.Domain % Populations.Sets > 1)
            .Select(row =>
                row with
                {
                    Against = SliceAt(
                        row.Slice.Outcome,
                        row.Slice.Domain / Populations.Sets * Populations.Sets + 1,
                        grids.Sum(grid => grid.Values.Count)
                    ),
                }
            )
            .Where(row => IsPeopled(row.Estimand, row.Against!));

    /// <summary>The rows of one policy value against one reference.</summary>
    public IEnumerable<RowPlace> Rows(Slice slice, int point, int reference, int policyValues) =>
        UsualRows(slice, point, reference, policyValues)
            .Concat(IneligibleRows(slice, point, reference, policyValues))
            .Where(row =>
                IsPeopled(row.Estimand, row.Slice)
                && (
                    Responses[slice.Outcome].Only is not { } only || (only.Contains(row.Estimand) && point != reference)
                )
            );

    /// <summary>The same outcome and set, among the ineligible.</summary>
    public Slice Ineligible(Slice slice, int policyValues) =>
        SliceAt(slice.Outcome, Populations.Sets + slice.Domain, policyValues);

    private IEnumerable<RowPlace> IneligibleRows(Slice slice, int point, int reference, int policyValues) =>
        !Populations.HasIneligible
            ? []
            : Ratios
                .Prepend(EffectScale.Difference)
                .Select(scale => (Estimand.SpilloverIneligible, scale))
                .Prepend((Estimand.MeanIneligible, EffectScale.Difference))
                .Select(kind => new RowPlace(
                    Ineligible(slice, policyValues),
                    point,
                    reference,
                    kind.Item1,
                    kind.Item2
                ));

    private IEnumerable<Estimand> UsualEstimands(Slice slice) =>
        Responses[slice.Outcome].Only?.Except([Estimand.SpilloverIneligible]) ?? Estimands.All;

    private bool IsPeopled(Estimand estimand, Slice slice) =>
        !Populations.IsVacant(
            slice.Domain,
            estimand is Estimand.Mean or Estimand.Overall or Estimand.MeanIneligible or Estimand.SpilloverIneligible
                ? 0
                : 1
        );

    private IEnumerable<RowPlace> UsualRows(Slice slice, int point, int reference, int policyValues) =>
        [
            .. UsualEstimands(slice)
                .Select(estimand => new RowPlace(slice, point, reference, estimand, EffectScale.Difference)),
            .. from effect in UsualEstimands(slice)
            where effect.IsEffect
            from scale in Ratios
            select new RowPlace(slice, point, reference, effect, scale),
            .. from response in Responses.Index()
            from estimand in response.Item.Divides
            select new RowPlace(slice, point, reference, estimand, EffectScale.Difference)
            {
                Denominator = SliceAt(response.Index, slice.Domain, policyValues),
            },
        ];

    /// <summary>The population of one of the series, of which each point has one for each mean.</summary>
    public int PopulationOf(int series, int policyValues) =>
        Populations.Of(series / Means.Count / policyValues % Populations.Domains, series % Means.Count)
        + Populations.Count * Responses[series / Means.Count / policyValues / Populations.Domains].Sample;

    public Slice SliceOf(int point, int policyValues)
    {
        var (outcome, domain) = Math.DivRem(point / policyValues, Populations.Domains);
        return SliceAt(outcome, domain, policyValues);
    }

    public Slice SliceAt(int outcome, int domain, int policyValues) =>
        new(
            (outcome * Populations.Domains + domain) * policyValues,
            domain,
            outcome,
            domain % Populations.Sets is > 0 and var set ? Groups[set - 1] : null,
            Responses[outcome].Horizon
        )
        {
            Ring = Responses[outcome].Ring,
            Since = Responses[outcome].Since,
        };

    private IEnumerable<RowPlace> Rows(Slice slice, GridDescription[] grids) =>
        grids
            .Points()
            .SelectMany((point, index) => Rows(slice, index, point.Reference, grids.Sum(grid => grid.Values.Count)));
}
