using System.Collections.Concurrent;
using MathNet.Numerics.Statistics;

namespace Spillover.Preparation;

/// <summary>One covariate as the models see it. Levels is null unless it has too many for indicators.</summary>
internal sealed record CodedCovariate(IReadOnlyList<Feature> Features, int[]? Levels, Messages Messages)
{
    public RowCount? Imputed { get; init; }

    /// <summary>How the models of chances see it, where that differs.</summary>
    public CodedCovariate? ForChances { get; init; }
}

/// <summary>What becomes of a category with many levels.</summary>
internal enum LargeCategory
{
    /// <summary>Learners see it by its levels' means.</summary>
    Encoded,

    /// <summary>Least squares takes out each level's mean.</summary>
    Absorbed,

    /// <summary>Only its common levels get indicators.</summary>
    Pooled,
}

/// <summary>Turns covariates into features, once, on all the data, so that every fold and outcome has the same ones.</summary>
internal sealed class CovariateCoding(
    ClusteredData data,
    INeighbourhood neighbourhood,
    ColumnRoles roles,
    ClusterFeatures summaries
)
{
    // Numbers are coded in one way for all.
    private readonly ConcurrentDictionary<(Column, LargeCategory?), CodedCovariate> _coded = new();

    public CodedCovariate[] Coded(LargeCategory use) => Coded(roles.Covariates, use);

    /// <summary>The models' inputs, less those that come from the columns named.</summary>
    public Covariates Inputs(LargeCategory use, IEnumerable<string>? omitted = null)
    {
        Column[] columns = [.. (omitted ?? []).Select(name => data.Table[name])];
        ModelInputs OfChances(CodedCovariate[] coded) =>
            Inputs(Array.ConvertAll(coded, covariate => covariate.ForChances ?? covariate));

        CodedCovariate[] ofOutcome = Coded(roles.OutcomeCovariates.Except(columns), use);
        ModelInputs outcome = Inputs(ofOutcome);
        return new Covariates(
            OfChances(Coded(roles.PropensityCovariates.Except(columns), use)),
            outcome,
            Array.TrueForAll(ofOutcome, covariate => covariate.ForChances is null) ? outcome : OfChances(ofOutcome)
        );
    }

    private CodedCovariate[] Coded(IEnumerable<Column> columns, LargeCategory use) =>
        [
            .. columns.Select(column =>
                _coded.GetOrAdd((column, IsCategory(column) ? use : null), _ => Code(column, use))
            ),
        ];

    private bool IsCategory(Column column) =>
        column.Kind == ColumnKind.Category ? !YesNo.CoversAll(column.Levels) : roles.Categorical.Contains(column);

    private ModelInputs Inputs(CodedCovariate[] coded)
    {
        Feature[] own = [.. coded.SelectMany(covariate => covariate.Features)];
        List<Feature> features = [.. own];
        if (summaries.HasFlag(ClusterFeatures.Size))
            features.Add(neighbourhood.Size());
        if (summaries.HasFlag(ClusterFeatures.Means))
            features.AddRange(own.Where(VariesWithinClusters).Select(NeighbourMeans));
        return features.Count <= Limits.Features
            ? new ModelInputs(features, [.. coded.Select(covariate => covariate.Levels).OfType<int[]>()])
            : throw new InputException(
                $"The covariates make {features.Count.Grouped()} features, and the limit is {Limits.Features}. "
                    + "Use fewer covariates, or merge categories."
            );
    }

    private CodedCovariate Code(Column column, LargeCategory use)
    {
        if (!roles.Categorical.Contains(column))
            column.RequireSound();
        CodedCovariate coded = IsCategory(column) ? CodeCategory(column, use) : CodeNumbers(column);
        coded = coded with { Features = Varying(coded.Features) };

        int missing = 0;
        foreach (int row in data.SourceRows)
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
            column.Kind == ColumnKind.Category ? null : NumberChecks.Check(column, data.SourceRows)
        );
        double[] values = FeatureMatrix.Gather(YesNo.NumbersOf(column) ?? [], data.SourceRows);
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

    private CodedCovariate CodeCategory(Column column, LargeCategory use)
    {
        var category = new CategoryCoding(
            column,
            data,
            use == LargeCategory.Absorbed ? Limits.Rows : Limits.CategoryLevels
        );
        if (use == LargeCategory.Absorbed && category.HasManyLevels)
        {
            return new CodedCovariate(
                [],
                category.Levels(),
                category.InspectSpelling(roles.Categorical.Contains(column))
            );
        }
        return new CodedCovariate(
            category.Indicators(),
            category.IsLarge && use == LargeCategory.Encoded ? category.Levels() : null,
            category.Inspect(
                wasAskedFor: roles.Categorical.Contains(column),
                encodesLevels: use == LargeCategory.Encoded
            )
        )
        {
            ForChances =
                use != LargeCategory.Encoded ? null
                : category.IsSparse ? new CodedCovariate([], category.Levels(), Messages.None)
                : category.IndicatorsOfRareBaseline() is { } indicators
                    ? new CodedCovariate(Varying(indicators), null, Messages.None)
                : null,
        };
    }

    private bool VariesWithinClusters(Feature feature) =>
        Array.Exists(data.Clusters, cluster =>
            feature.Values.AsSpan(cluster.Start, cluster.Size).IndexOfAnyExcept(feature.Values[cluster.Start]) >= 0
        );

    private Feature NeighbourMeans(Feature feature)
    {
        double[] means = neighbourhood.Totals(feature.Values);
        double overall = feature.Values.Average();
        for (int unit = 0; unit < means.Length; unit++)
            means[unit] = neighbourhood.Count(unit) == 0 ? overall : means[unit] / neighbourhood.Count(unit);
        return new Feature($"neighbours' {feature.Name}", means);
    }
}
