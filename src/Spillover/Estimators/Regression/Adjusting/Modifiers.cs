namespace Spillover.Estimators.Regression.Adjusting;

/// <summary>Chooses what own treatment is multiplied by. The chances are by level, and null unless they are known.</summary>
internal sealed class Modifiers(Units units, SlopeTerms terms, double[][]? chances)
{
    // A chance or a variance that is smaller is a rounded zero.
    private const double Least = 1e-9;

    public IEnumerable<Modifier> OfDesign(double[][] columns) =>
        ForEachLevel(_ => columns).Select(modifier => modifier with { IsOfDesign = true });

    /// <summary>
    /// Where the chances differ, a term in their inverse makes the slope the mean effect over units, however the effect varies: least
    /// squares leaves residual effects that average zero under the weights variance × inverse.
    /// </summary>
    public IEnumerable<Modifier> OfChances(ILottery? lottery)
    {
        double[][] own = chances!;
        double[] control = Arrays.Of(own[0].Length, unit => 1 - own.Sum(level => level[unit]));
        double[][] Spreads(int level) =>
            terms.HasNamedLevels
                ? [own[level], control]
                :
                [
                    [
                        .. (lottery?.Expected(value => value * value) ?? own[0]).Zip(own[0], (square, mean) =>
                            square - mean * mean > Least * square ? square - mean * mean : 0
                        ),
                    ],
                ];

        return Enumerable
            .Range(0, terms.Levels)
            .SelectMany(level =>
            {
                double[][] spreads = Spreads(level);
                double floor = terms.HasNamedLevels ? Least : 0;
                bool[] open = Arrays.Of(control.Length, unit =>
                    units.Data.IsEligible(unit) && Array.TrueForAll(spreads, spread => spread[unit] > floor)
                );
                return spreads.Select(spread => new Modifier(
                    level,
                    [.. spread.Select((value, unit) => open[unit] ? 1 / value : 0)]
                )
                {
                    Chances = own[level],
                    IsOfDesign = true,
                    Open = open,
                });
            });
    }

    /// <summary>Each covariate, where the clusters can bear so many terms; then just their indices for treatment and for the outcome.</summary>
    public IEnumerable<Step<Modifier[]>> OfCovariates(
        ModelInputs own,
        Step<double[]> outcome,
        double[]?[]? learned,
        int independent
    )
    {
        double[][] Line(int level) => chances is null ? [terms.Line(level, own)] : [];
        double[][] Learned(int level) => learned?[level] is { } chance ? [chance] : [];

        // A line in the covariates adds nothing to them, unless it has categories too.
        if (
            own is not { Features.Count: 0, LargeCategories.Count: 0 }
            && NeighbourFeatures.Affords(independent, own.Features.Count * terms.Levels)
        )
        {
            yield return Plan.OnDemand(() =>
                ForEachLevel(level =>
                    [
                        .. own.Features.Select(feature => feature.Values),
                        .. own.LargeCategories.Count > 0 ? Line(level) : [],
                        .. Learned(level),
                    ]
                )
            );
        }

        if (own.Features.Count > 0)
        {
            yield return Plan.OnDemand(() =>
                ForEachLevel(level =>
                    [
                        .. Learned(level) is [_] chance ? chance : Line(level),
                        NeighbourFeatures.Index(outcome.Value, own.Features, own),
                    ]
                )
            );
        }
    }

    private Modifier[] ForEachLevel(Func<int, double[][]> columnsOf) =>
        [
            .. from level in Enumerable.Range(0, terms.Levels)
            from column in columnsOf(level)
            select new Modifier(level, column) { Chances = chances?[level] },
        ];
}
