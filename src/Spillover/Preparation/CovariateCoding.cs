using MathNet.Numerics.Statistics;
using Spillover.Data;
using Spillover.Learning;
using Spillover.Neighbourhoods;
using Spillover.Results;

namespace Spillover.Preparation;

/// <summary>Turns covariates into features, once, on all the data, so that every fold has the same ones.</summary>
internal sealed class CovariateCoding(
    ClusteredData data,
    INeighbourhood neighbourhood,
    IReadOnlyCollection<Column> categorical,
    bool encodesLevels,
    List<Notice> notices,
    List<Notice> warnings
)
{
    private readonly Dictionary<Column, int[]> _largeCategories = [];
    private readonly Dictionary<Column, List<Feature>> _coded = [];

    public List<RowCount> Imputed { get; } = [];

    /// <summary>
    /// Refuses values that no sum could hold, and points out labels on a column that is used as numbers.
    /// </summary>
    public static void CheckNumbers(Column column, int[] rows, List<Notice> notices)
    {
        foreach (int row in rows)
        {
            if (Math.Abs(column.Number(row)) > Limits.Magnitude)
            {
                throw new InputException(
                    $"Column {column.Name.Quoted()} is {column.Number(row).Exact()} in "
                        + $"{Table.RowName(row)}, which is infinite or too large. "
                        + "Correct it, or mark it as missing with --na."
                );
            }
        }
        if (column.ValueLabels is not { } labels)
            return;
        string[] inUse =
        [
            .. rows.Select(column.Number)
                .Where(labels.ContainsKey)
                .Distinct()
                .Order()
                .Select(value => $"{value.Exact()} = {labels[value].Quoted()}"),
        ];
        if (inUse.Length > 0)
        {
            notices.Add(
                new Notice(
                    "labels-on-numbers",
                    $"Column {column.Name.Quoted()} is used as numbers, though some of "
                        + $"its values have labels: {inUse.Listed()}. "
                        + "If one stands for no answer, give its label to --na."
                )
            );
        }
    }

    public ModelInputs Inputs(IReadOnlyList<Column> covariates, ClusterFeatures extras)
    {
        List<Feature> own = [.. covariates.SelectMany(Code)],
            features = [.. own];
        if (extras.HasFlag(ClusterFeatures.Size))
        {
            features.Add(neighbourhood.Size());
        }

        if (extras.HasFlag(ClusterFeatures.Means))
            features.AddRange(own.Where(VariesWithinClusters).Select(NeighbourMeans));
        return features.Count <= Limits.Features
            ? new ModelInputs(features, [.. covariates.Select(_largeCategories.GetValueOrDefault).OfType<int[]>()])
            : throw new InputException(
                $"The covariates make {features.Count.Grouped()} features, and the limit is {Limits.Features}. "
                    + "Use fewer covariates, or merge categories."
            );
    }

    public List<Feature> Code(Column column)
    {
        if (_coded.TryGetValue(column, out var features))
            return features;
        bool asCategory = categorical.Contains(column);
        if (!asCategory)
            column.RequireSound();
        bool yesNo = column.Kind == ColumnKind.Category && YesNo.CoversAll(column.Levels);
        features =
            yesNo || (column.Kind != ColumnKind.Category && !asCategory) ? CodeNumbers(column) : CodeCategory(column);
        features.RemoveAll(feature => feature.Values.AsSpan().IndexOfAnyExcept(feature.Values[0]) < 0);

        int missing = data.SourceRows.Count(column.IsMissing);
        if (features.Count == 0 && !_largeCategories.ContainsKey(column))
        {
            notices.Add(
                new Notice(
                    "constant-covariate",
                    $"The covariate {column.Name.Quoted()} "
                        + $"{(missing > 0 ? "has no values" : "is constant")} in the rows used, and is left out."
                )
            );
        }
        else if (missing > 0)
        {
            Imputed.Add(new RowCount(column.Name, "missing covariate: imputed, with an indicator", missing));
        }

        return _coded[column] = features;
    }

    private List<Feature> CodeNumbers(Column column)
    {
        if (column.Kind != ColumnKind.Category)
            CheckNumbers(column, data.SourceRows, notices);
        double[] values = FeatureMatrix.Gather(YesNo.NumbersOf(column) ?? [], data.SourceRows);
        if (!values.Contains(double.NaN))
            return [new Feature(column.Name, values)];
        double[] known = Array.FindAll(values, double.IsFinite);
        double median = known.Length > 0 ? ArrayStatistics.MedianInplace(known) : 0;
        return
        [
            new Feature(column.Name, Array.ConvertAll(values, value => double.IsNaN(value) ? median : value)),
            new Feature($"{column.Name} is missing", Array.ConvertAll(values, value => double.IsNaN(value) ? 1.0 : 0)),
        ];
    }

    private List<Feature> CodeCategory(Column column)
    {
        var category = new CategoryCoding(column, data);
        category.Inspect(wasAskedFor: categorical.Contains(column), encodesLevels, notices, warnings);
        if (category.IsLarge && encodesLevels)
            _largeCategories[column] = category.Levels();
        return category.Indicators();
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
