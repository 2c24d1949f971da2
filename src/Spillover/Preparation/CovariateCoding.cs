using MathNet.Numerics.Statistics;

namespace Spillover.Preparation;

/// <summary>One covariate as the models see it. Levels is null unless it has too many for indicators.</summary>
internal sealed record CodedCovariate(IReadOnlyList<Feature> Features, int[]? Levels, Messages Messages)
{
    public RowCount? Imputed { get; init; }

    /// <summary>How the models of chances see it, where that differs.</summary>
    public CodedCovariate? ForChances { get; init; }
}

/// <summary>Turns covariates into features, once, on all the data, so that every fold has the same ones.</summary>
internal sealed class CovariateCoding
{
    private readonly ClusteredData _data;
    private readonly INeighbourhood _neighbourhood;
    private readonly ColumnRoles _roles;
    private readonly AnalysisOptions _options;
    private readonly OrderedDictionary<Column, CodedCovariate> _coded;

    public CovariateCoding(ClusteredData data, INeighbourhood neighbourhood, ColumnRoles roles, AnalysisOptions options)
    {
        _data = data;
        _neighbourhood = neighbourhood;
        _roles = roles;
        _options = options;
        _coded = new(roles.Covariates.Select(column => KeyValuePair.Create(column, Code(column))));
    }

    public IEnumerable<Feature> Features => _coded.Values.SelectMany(coded => coded.Features);

    public IEnumerable<RowCount> Imputed => _coded.Values.Select(coded => coded.Imputed).OfType<RowCount>();

    public Messages Messages => Messages.Join([.. _coded.Values.Select(coded => coded.Messages)]);

    /// <summary>The models' inputs, less those that come from the columns named.</summary>
    public Covariates Without(IReadOnlyList<string> omitted, IReadOnlyList<double[]> outcomes)
    {
        Column[] columns = [.. omitted.Select(name => _data.Table[name])];
        CodedCovariate[] Coded(Column[] covariates) => [.. covariates.Except(columns).Select(column => _coded[column])];
        ModelInputs OfChances(CodedCovariate[] coded) =>
            Inputs(Array.ConvertAll(coded, covariate => covariate.ForChances ?? covariate), outcomes);

        CodedCovariate[] ofOutcome = Coded(_roles.OutcomeCovariates);
        ModelInputs outcome = Inputs(ofOutcome, outcomes);
        return new Covariates(
            OfChances(Coded(_roles.PropensityCovariates)),
            outcome,
            Array.TrueForAll(ofOutcome, covariate => covariate.ForChances is null) ? outcome : OfChances(ofOutcome)
        );
    }

    private ModelInputs Inputs(CodedCovariate[] coded, IReadOnlyList<double[]> outcomes)
    {
        Feature[] own = [.. coded.SelectMany(covariate => covariate.Features)];
        List<Feature> features = [.. own];
        if (_options.ClusterFeatures.HasFlag(ClusterFeatures.Size))
            features.Add(_neighbourhood.Size());
        if (_options.ClusterFeatures.HasFlag(ClusterFeatures.Means))
            features.AddRange(own.Where(VariesWithinClusters).Select(NeighbourMeans));
        return features.Count <= Limits.Features
            ? new ModelInputs(features, [.. coded.Select(covariate => covariate.Levels).OfType<int[]>()])
            {
                Outcomes = outcomes,
            }
            : throw new InputException(
                $"The covariates make {features.Count.Grouped()} features, and the limit is {Limits.Features}. "
                    + "Use fewer covariates, or merge categories."
            );
    }

    private CodedCovariate Code(Column column)
    {
        bool asCategory = _roles.Categorical.Contains(column);
        if (!asCategory)
            column.RequireSound();
        bool yesNo = column.Kind == ColumnKind.Category && YesNo.CoversAll(column.Levels);
        CodedCovariate coded =
            yesNo || (column.Kind != ColumnKind.Category && !asCategory) ? CodeNumbers(column) : CodeCategory(column);
        coded = coded with { Features = Varying(coded.Features) };

        int missing = 0;
        foreach (int row in _data.SourceRows)
            missing += column.IsMissing(row) ? 1 : 0;
        if (coded is { Features.Count: 0, Levels: null })
        {
            var constant = new Notice(
                "constant-covariate",
                $"The covariate {column.Name.Quoted()} "
                    + $"{(missing > 0 ? "has no values" : "is constant")} in the rows used, and is left out."
            );
            return coded with { Messages = Messages.Join(coded.Messages, Messages.Noticing(constant)) };
        }

        return missing == 0
            ? coded
            : coded with
            {
                Imputed = new RowCount(column.Name, RowCount.ImputedReason, missing) { IsImputed = true },
            };
    }

    private static Feature[] Varying(IEnumerable<Feature> features) =>
        [.. features.Where(feature => feature.Values.ContainsAnyExcept(feature.Values[0]))];

    private CodedCovariate CodeNumbers(Column column)
    {
        var messages = Messages.Noticing(
            column.Kind == ColumnKind.Category ? null : NumberChecks.Check(column, _data.SourceRows)
        );
        double[] values = FeatureMatrix.Gather(YesNo.NumbersOf(column) ?? [], _data.SourceRows);
        if (!values.Contains(double.NaN))
            return new CodedCovariate([new Feature(column.Name, values)], null, messages);

        double[] known = Array.FindAll(values, double.IsFinite);
        double median = known.Length > 0 ? ArrayStatistics.MedianInplace(known) : 0;
        Feature[] features =
        [
            new(column.Name, Array.ConvertAll(values, value => double.IsNaN(value) ? median : value)),
            new($"{column.Name} is missing", Array.ConvertAll(values, value => double.IsNaN(value) ? 1.0 : 0)),
        ];
        return new CodedCovariate(features, null, messages);
    }

    private CodedCovariate CodeCategory(Column column)
    {
        var category = new CategoryCoding(column, _data, _options.IsRegression ? Limits.Rows : Limits.CategoryLevels);
        if (_options.IsRegression && category.HasManyLevels)
        {
            return new CodedCovariate(
                [],
                category.Levels(),
                category.InspectSpelling(_roles.Categorical.Contains(column))
            );
        }
        return new CodedCovariate(
            category.Indicators(),
            category.IsLarge && _options.UsesLearners ? category.Levels() : null,
            category.Inspect(wasAskedFor: _roles.Categorical.Contains(column), encodesLevels: _options.UsesLearners)
        )
        {
            ForChances =
                !_options.UsesLearners ? null
                : category.IsSparse ? new CodedCovariate([], category.Levels(), Messages.None)
                : category.IndicatorsOfRareBaseline() is { } indicators
                    ? new CodedCovariate(Varying(indicators), null, Messages.None)
                : null,
        };
    }

    private bool VariesWithinClusters(Feature feature) =>
        Array.Exists(_data.Clusters, cluster =>
            feature.Values.AsSpan(cluster.Start, cluster.Size).IndexOfAnyExcept(feature.Values[cluster.Start]) >= 0
        );

    private Feature NeighbourMeans(Feature feature)
    {
        double[] means = _neighbourhood.Totals(feature.Values);
        double overall = feature.Values.Average();
        for (int unit = 0; unit < means.Length; unit++)
            means[unit] = _neighbourhood.Count(unit) == 0 ? overall : means[unit] / _neighbourhood.Count(unit);
        return new Feature($"neighbours' {feature.Name}", means);
    }
}
