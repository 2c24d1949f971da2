namespace Spillover.Estimators.Regression.Adjusting;

/// <summary>
/// What makes each slope an average effect. Least squares weighs units by the variance of their treatment, so an own effect that
/// varies leaks into the other slopes, unless it has terms of its own (Lin, "Agnostic Notes on Regression Adjustments to Experimental
/// Data"; Goldsmith-Pinkham, Hull and Kolesár, "Contamination Bias in Linear Regressions").
/// </summary>
internal sealed class FullModels(Units units, SlopeTerms terms, ClusterFeatures features) : ISlopeModels
{
    private readonly PlainModels _plain = new(units, terms);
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
        FoundCategories found = lottery is null
            ? FoundCategories.Of(units, terms, _named, outcome.Coded.Values)
            : FoundCategories.None;
        ModelInputs own = _named with { LargeCategories = [.. _named.LargeCategories, .. found.Levels] };
        var untreated = Plan.OnDemand(() => terms.Without(outcome.Coded.Values, own));
        Feature[] ofNeighbours =
        [
            .. Neighbours
                .SelectMany(ring => ring.Of(features, own, units.Dose, untreated))
                .Where(feature => !terms.HasAsExposure(feature.Values)),
        ];
        double[][] inGroup = lottery is null ? [] : terms.SharesInOwnGroup(lottery.Experiment.Assigned);

        double[][]? known = lottery?.Expected[..terms.Levels] ?? GivenChances();
        double[][] expected =
            lottery is not null ? []
            : known is not null ? terms.Expected(known)
            : ExpectedByLine(own);
        LearnedColumns? learned = Learned is null
            ? null
            : Learn(Learned, outcome, own with { Features = [.. own.Features, .. ofNeighbours] }, workers);

        var modifiers = new Modifiers(units, terms, known);
        SlopeModel plain = _plain.Of(_named, lottery);
        SlopeModel model = plain with
        {
            Adjustment = plain.Adjustment with
            {
                Covariates = [.. _named.Features.Except(found.Replaced)],
                Categories = [.. plain.Adjustment.Categories, .. found.Levels],
                Derived =
                [
                    .. ofNeighbours.Select(feature => feature.Values),
                    .. expected,
                    .. inGroup,
                    .. learned?.Expected.OfType<double[]>() ?? [],
                ],
            },
            Offset = learned?.Offset,
            DesignModifiers =
            [
                .. modifiers.OfDesign(inGroup),
                .. known is null ? [] : modifiers.OfChances(lottery?.Experiment.Lottery),
            ],
            CovariateModifiers =
            [
                .. modifiers.OfCovariates(
                    own,
                    untreated,
                    learned?.Expected,
                    lottery?.Experiment.AssignmentUnits.Max() + 1 ?? units.Psus.Max() + 1
                ),
            ],
            Plain = _plain.Of(units.Inputs(LargeCategory.Absorbed, ClusterFeatures.None).OfOutcome, lottery).Adjustment,
            Messages = found.Messages,
        };
        double[][] bySide =
            learned is not null && !learned.Expected.Contains(null)
                ? [.. learned.Expected.OfType<double[]>()]
                : expected;
        return bySide is [] ? model : _plain.BySide(model, bySide);
    }

    /// <summary>
    /// Net of the line, an out-of-fold chance that has found nothing more is a unit's own fold's treatment, reversed. As a covariate it
    /// would only take variation away, so a column is kept where it predicts its term. For the same reason the outcome's part is
    /// subtracted, and is no covariate.
    /// </summary>
    private LearnedColumns Learn(LearnedMeans learners, IOutcome outcome, ModelInputs lines, Workers workers)
    {
        double[] values = outcome.Coded.Values;
        double[] residuals =
        [
            .. LinearIndex
                .Residuals(terms.Without(values, lines), lines)
                .Select((residual, unit) => double.IsNaN(values[unit]) ? double.NaN : residual),
        ];
        var (chances, bends) = learners.For(outcome, LinearIndex.Settled(residuals), workers);
        bool Predicts(double[] expected, double[] term) =>
            Kernels.Dot(LinearIndex.Residuals(expected, lines), LinearIndex.Residuals(term, lines)) > 0;
        return new LearnedColumns(
            [
                .. terms
                    .Expected(chances)
                    .Zip(terms.Columns, (expected, term) => Predicts(expected, term) ? expected : null),
            ],
            bends
        );
    }

    private double[][]? GivenChances() =>
        units.Roles.Propensity is not { } column ? null
        : units.Treatment is { One: not null, Levels.Length: <= 1 }
            ? [GivenColumns.Propensity(column, units.Data, allowsCertainty: false)]
        : throw new InputException(
            $"--propensity-column gives the chance of one treatment, and {units.Roles.Treatment.Name.Quoted()} has more levels. Name that column in --covariates."
        );

    /// <summary>
    /// The exposure that a line for treatment leads one to expect. It brings in the neighbours' categories, and suits the neighbours'
    /// features to an exposure that is no mean.
    /// </summary>
    private double[][] ExpectedByLine(ModelInputs own)
    {
        if (terms.Rules is [] || features == ClusterFeatures.None)
            return [];
        ModelInputs seen = features.HasFlag(ClusterFeatures.Means) ? own : new([], []);
        seen = seen with { Features = [.. seen.Features, .. Neighbours.SelectMany(ring => ring.Sizes(features))] };
        return terms.Expected(Arrays.Of(terms.Levels, level => terms.Line(level, seen)));
    }

    /// <summary>By base column, its expectation or null; and what is taken from the outcome.</summary>
    private sealed record LearnedColumns(double[]?[] Expected, double[] Offset);
}
