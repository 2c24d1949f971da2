namespace Spillover.Estimators.Regression.Adjusting;

/// <summary>
/// What makes each slope an average effect. Least squares weighs units by the variance of their treatment, so an own effect that
/// varies leaks into the other slopes, unless it has terms of its own (Lin, "Agnostic Notes on Regression Adjustments to Experimental
/// Data"; Goldsmith-Pinkham, Hull and Kolesár, "Contamination Bias in Linear Regressions").
/// </summary>
internal sealed class FullModels(Units units, SlopeTerms terms, ClusterFeatures features) : ISlopeModels
{
    private readonly PlainModels _plain = new(units, terms, ClusterFeatures.None);
    private readonly ModelInputs _named = units.Covariates.Own(LargeCategory.Absorbed);

    /// <summary>Null where no learners are used.</summary>
    public required LearnedMeans? Learned { get; init; }

    /// <summary>Each ring has neighbours of its own, and they share the clusters' information.</summary>
    private NeighbourFeatures[] Neighbours =>
        field ??=
            features == ClusterFeatures.None ? []
            : terms.Rules is [] ? [NeighbourFeatures.Of(units.Neighbourhood, units.Independent)]
            : Array.ConvertAll(terms.Rules, rule => new NeighbourFeatures(
                new Feature("size", rule.Totals),
                rule.Sum,
                units.Independent / terms.Rules.Length
            ));

    public SlopeModel For(IOutcome outcome, ExperimentAnalysis? lottery, Workers workers)
    {
        double[] values = outcome.Coded.Values;
        SlopeModel plain = _plain.Of(_named, lottery);
        FoundCategories found = lottery is null
            ? FoundCategories.Of(units, terms, _named, values)
            : FoundCategories.None;
        ModelInputs own = _named with { LargeCategories = [.. _named.LargeCategories, .. found.Levels] };

        var learned = Learned?.For(outcome, workers);
        double[][]? known = lottery?.Expected[..terms.Levels] ?? GivenChances();
        double[][]? chances = known ?? learned?.Chances;
        double[][] expected = lottery is not null ? [] : ExpectedAsFound(chances, own);

        // The treatment is no covariate's doing, so the outcome's index is taken net of it.
        double[] untreated = own.Features.Count > 0 ? terms.Without(values, own) : values;
        double[][] ofNeighbours =
        [
            .. Neighbours
                .SelectMany(ring => ring.Of(features, own, units.Dose, untreated))
                .Select(feature => feature.Values),
        ];
        double[][] inGroup = lottery is null ? [] : terms.SharesInOwnGroup(lottery.Experiment.Assigned);

        var modifiers = new Modifiers(units, terms, chances);
        SlopeModel model = plain with
        {
            Adjustment = plain.Adjustment with
            {
                Covariates = [.. _named.Features.Except(found.Replaced)],
                Categories = [.. plain.Adjustment.Categories, .. found.Levels],
                Derived = [.. ofNeighbours, .. expected, .. inGroup, .. new[] { learned?.Outcome }.OfType<double[]>()],
            },
            DesignModifiers =
            [
                .. modifiers.OfDesign(inGroup),
                .. known is null ? [] : modifiers.OfChances(lottery?.Experiment.Lottery),
            ],
            CovariateModifiers = modifiers.OfCovariates(
                own,
                untreated,
                learned?.Chances,
                lottery?.Experiment.AssignmentUnits.Max() + 1 ?? units.Psus.Max() + 1
            ),
            Plain = _plain.Of(units.Inputs(LargeCategory.Absorbed, ClusterFeatures.None).OfOutcome, lottery).Adjustment,
            Messages = found.Messages,
        };
        return expected is [] ? model : _plain.BySide(model, expected);
    }

    private double[][]? GivenChances() =>
        units.Roles.Propensity is not { } column ? null
        : units.Treatment is { One: not null, Levels.Length: <= 1 }
            ? [GivenColumns.Propensity(column, units.Data, allowsCertainty: false)]
        : throw new InputException(
            $"--propensity-column gives the chance of one treatment, and {units.Roles.Treatment.Name.Quoted()} has more levels. Name that column in --covariates."
        );

    /// <summary>
    /// The chances and the exposures that they lead to. With none, a line stands in for them, which brings in the neighbours'
    /// categories, and suits the neighbours' features to an exposure that is no mean.
    /// </summary>
    private double[][] ExpectedAsFound(double[][]? chances, ModelInputs own)
    {
        if (chances is not null)
            return terms.Expected(chances);
        if (terms.Rules is [] || features == ClusterFeatures.None)
            return [];
        ModelInputs seen = features.HasFlag(ClusterFeatures.Means) ? own : new([], []);
        seen = seen with
        {
            Features =
            [
                .. seen.Features,
                .. Neighbours.SelectMany(ring => ring.Of(features & ClusterFeatures.Size, own, [], null)),
            ],
        };
        return terms.Expected(Arrays.Of(terms.Levels, level => terms.Line(level, seen)));
    }
}
