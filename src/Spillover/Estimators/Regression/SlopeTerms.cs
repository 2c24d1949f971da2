using MathNet.Numerics.Statistics;

namespace Spillover.Estimators.Regression;

/// <summary>
/// A regressor: one of the base columns, kept only at one own treatment if a side is given, and
/// times any modifier. Only those with a row are reported.
/// </summary>
internal sealed record SlopeTerm(SlopeRow? Row, int Column, int? Side = null, Modifier? Modifier = null)
{
    /// <summary>Whether a lottery's redraws need it. A covariate's centred product with treatment hardly bears on the other terms.</summary>
    public bool IsRedrawn => Modifier?.IsOfDesign ?? true;
}

/// <summary>
/// The columns that follow from the treatment: own treatment for each level, then each level's
/// exposure in each ring, then the exposures that were given. And the regressions that are made
/// of them.
/// </summary>
internal sealed class SlopeTerms
{
    // Threshold: A neighbours' feature that correlates so closely with a given exposure is that exposure, and is not adjusted for. This
    // allows for rounding and imputed members.
    private const double SameColumn = 0.95;

    private readonly ResponseCoding.Coded _treatment;
    private readonly Feature[] _given;
    private readonly ClusteredData _data;

    public SlopeTerms(Units units, ExposureKind kind, IOutcome? taken, bool isPlain)
    {
        _treatment = units.Treatment;
        ClusteredData data = _data = units.Data;
        Kind = kind;
        NeighbourWeights = units.Roles.NeighbourWeights is { } column ? Weights(column, data) : null;
        int[]? unrecorded = units.Options.CountsUnrecorded ? DroppedRows.ByUnit(units) : null;
        ExposureRule Rule(INeighbourhood neighbours, double? ring) =>
            new(neighbours, ring, Kind, NeighbourWeights, data.UnitCount, unrecorded);
        Rules =
            Kind == ExposureKind.None ? []
            : units.Neighbours.Rings.Count == 0 ? [Rule(units.Neighbourhood, null)]
            : [.. units.Neighbours.Rings.Select(ring => Rule(ring.Neighbours, ring.Outer))];
        foreach (Column exposure in units.Roles.Exposures)
            NumberChecks.Check(exposure, data.SourceRows);
        _given = Array.ConvertAll(units.Roles.Exposures, exposure => new Feature(
            exposure.Name,
            data.Values(exposure.Name)
        ));
        if (Array.Find(_given, exposure => _treatment.Levels.Contains(exposure.Name)) is { } twin)
        {
            throw new InputException(
                $"{twin.Name.Quoted()} names both a level of the treatment and an exposure. Rename the column with --define."
            );
        }

        Columns = ColumnsOf(
            Arrays.Of(Levels, level => Array.ConvertAll(_treatment.Values, value => Own(level, value)))
        );
        double[]? recorded = taken
            ?.Coded.Values.Select((value, unit) => double.IsNaN(value) && !data.IsEligible(unit) ? 0 : value)
            .ToArray();
        Taken =
            recorded is null ? null
            : isPlain || !recorded.Contains(double.NaN) ? ColumnsOf([recorded])
            : ColumnsOf(new MissingUptake(units, recorded));
    }

    public ExposureKind Kind { get; }

    public double[]? NeighbourWeights { get; }

    public ExposureRule[] Rules { get; }

    public int Levels => Math.Max(1, _treatment.Levels.Length);

    public bool HasNamedLevels => _treatment.Levels.Length > 1;

    /// <summary>The number of columns that a lottery moves.</summary>
    public int Drawn => Levels * (1 + Rules.Length);

    /// <summary>By unit, as they were observed.</summary>
    public double[][] Columns { get; }

    /// <summary>The same of the treatment that was taken, if that was recorded.</summary>
    public double[][]? Taken { get; }

    public SlopeTerm[] Main => [.. OwnTerms(Estimand.SlopeOwn), .. ExposureTerms(Estimand.SlopeNeighbours)];

    /// <summary>
    /// With a slope for the untreated and one for the treated; empty unless there are just those.
    /// </summary>
    public SlopeTerm[] BySide =>
        _treatment.One is null || Levels > 1 || Columns.Length == 1
            ? []
            :
            [
                new SlopeTerm(null, 0),
                .. ExposureTerms(Estimand.SlopeUntreated).Select(term => term with { Side = 0 }),
                .. ExposureTerms(Estimand.SlopeTreated).Select(term => term with { Side = 1 }),
            ];

    /// <summary>An exposure that was given is its own instrument, and has no row here.</summary>
    public SlopeTerm[] Instrumented =>
        Taken is null
            ? []
            :
            [
                .. OwnTerms(Estimand.ComplierOwn),
                .. ExposureTerms(Estimand.ComplierNeighbours)
                    .Select(term => term.Column < Drawn ? term : term with { Row = null }),
            ];

    public SlopeRow[] Rows => [.. Main.Concat(BySide).Concat(Instrumented).Select(term => term.Row).OfType<SlopeRow>()];

    public bool IsComputedExposure(SlopeTerm term) => term.Column >= Levels && term.Column < Drawn;

    public int ExposureColumn(int level, int rule) => Levels + level * Rules.Length + rule;

    /// <summary>A level's column at a value of the treatment.</summary>
    public double Own(int level, double value) =>
        !HasNamedLevels ? value
        : value == level + 1 ? 1
        : 0;

    /// <summary>Whether the user gave this very column as an exposure, as with the peers' mean of a covariate.</summary>
    public bool HasAsExposure(double[] values) => Array.Exists(_given, exposure =>
        {
            int[] known = Array.FindAll(Kernels.Sequence(values.Length), unit => !double.IsNaN(exposure.Values[unit]));
            return Math.Abs(
                    Correlation.Pearson(
                        FeatureMatrix.Gather(values, known),
                        FeatureMatrix.Gather(exposure.Values, known)
                    )
                ) > SameColumn;
        });

    /// <summary>Each level's chances, and then the exposures that they lead one to expect.</summary>
    public double[][] Expected(double[][] chances) =>
        [
            .. chances,
            .. chances.SelectMany(own =>
                Rules.Select(rule =>
                    Kind == ExposureKind.Any && _treatment.One is not null ? rule.ChanceOfAny(own) : rule.OfChances(own)
                )
            ),
        ];

    /// <summary>A level's least-squares line in some covariates, among the units that could be treated.</summary>
    public double[] Line(int level, ModelInputs inputs)
    {
        double[] Only(double[] values, double otherwise) =>
            _data.Eligible is { } eligible
                ? [.. values.Select((value, unit) => eligible[unit] ? value : otherwise)]
                : values;
        return Only(LinearIndex.Of(Only(Columns[level], double.NaN), inputs).Fitted, 0);
    }

    /// <summary>An outcome less what these terms add to it, by least squares beside some covariates.</summary>
    public double[] Without(double[] outcome, ModelInputs inputs)
    {
        double[][] complete = Array.FindAll(Columns, column => !column.Contains(double.NaN));
        double[] slopes = LinearIndex
            .Of(outcome, [.. complete, .. inputs.Features.Select(feature => feature.Values)], inputs.LargeCategories)
            .Coefficients;
        return TermAlgebra.Combine([outcome, .. complete], [1, .. slopes[..complete.Length].Select(slope => -slope)]);
    }

    /// <summary>By ring, the exposure that a unit has if just its own assigned group is treated. It is empty if units were assigned singly.</summary>
    public double[][] SharesInOwnGroup(int[] groupOf) =>
        groupOf.Max() + 1 == groupOf.Length
            ? []
            : Array.ConvertAll(Rules, rule =>
                rule.OfOwnGroup(groupOf, Arrays.Of(groupOf.Length, unit => _data.IsEligible(unit) ? 1.0 : 0))
            );

    private double[][] ColumnsOf(MissingUptake uptake) =>
        [
            uptake.Restored,
            .. Rules.Select(rule =>
                Kind == ExposureKind.Any ? rule.ChanceOfAny(uptake.ChancesOfAny) : rule.Of(uptake.Restored)
            ),
            .. _given.Select(exposure => exposure.Values),
        ];

    private static double[] Weights(Column column, ClusteredData data)
    {
        double[] weights = data.Values(column.Name);
        return Array.FindIndex(weights, weight => weight is not (>= 0 and <= Limits.Magnitude)) is >= 0 and var bad
            ? throw new InputException(
                $"The neighbours' weight {column.Name.Quoted()} is {column.Text(data.SourceRows[bad]) ?? "missing"} in {Table.RowName(data.SourceRows[bad])}. Give every unit a weight of zero or more."
            )
            : weights;
    }

    private double[][] ColumnsOf(double[][] own) =>
        [
            .. own,
            .. own.SelectMany(values => Rules.Select(rule => rule.Of(values))),
            .. _given.Select(exposure => exposure.Values),
        ];

    private IEnumerable<SlopeTerm> OwnTerms(Estimand estimand) =>
        Enumerable
            .Range(0, Levels)
            .Select(level => new SlopeTerm(
                new SlopeRow(estimand, _treatment.Levels.ElementAtOrDefault(level), null),
                level
            ));

    private IEnumerable<SlopeTerm> ExposureTerms(Estimand estimand) =>
        [
            .. from level in Enumerable.Range(0, Levels)
            from rule in Rules.Index()
            select new SlopeTerm(
                new SlopeRow(estimand, _treatment.Levels.ElementAtOrDefault(level), rule.Item.Ring),
                ExposureColumn(level, rule.Index)
            ),
            .. _given.Select(
                (exposure, place) => new SlopeTerm(new SlopeRow(estimand, exposure.Name, null), Drawn + place)
            ),
        ];
}
