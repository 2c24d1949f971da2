using Spillover.Averages;
using Spillover.Data;
using Spillover.Learning.Numerics;
using Spillover.Results;

namespace Spillover.Preparation;

/// <summary>From the columns of weights, strata, sampling units and groups to an average and its frame.</summary>
internal sealed class SurveyDesign
{
    private readonly ClusteredData _data;
    private readonly List<Notice> _notices;

    public SurveyDesign(ClusteredData data, ColumnRoles roles, AnalysisOptions options, List<Notice> notices)
    {
        _data = data;
        _notices = notices;
        double[] given = roles.Weights is null ? [.. Enumerable.Repeat(1.0, data.UnitCount)] : Weights(roles.Weights);
        double[] weights =
            options.Averaging == Averaging.Units
                ? given
                : [.. given.Select((weight, unit) => weight / data.Clusters[data.ClusterOf[unit]].Size)];
        (int[]? groups, Groups) = roles.By is null ? (null, []) : GroupCoding.Code(roles.By, data, weights, notices);
        Average = new WeightedAverage(data, weights, groups, Groups.Length);

        StratumOf = roles.Strata is null
            ? new int[data.Clusters.Length]
            : ClusterLevel.Of(roles.Strata, data, "stratum");
        int[] psus = roles.Psu is null
            ? Kernels.Sequence(data.Clusters.Length)
            : Nested(ClusterLevel.Of(roles.Psu, data, "sampling unit"), roles.Psu);
        int[] strata = new int[psus.Max() + 1];
        for (int cluster = 0; cluster < psus.Length; cluster++)
            strata[psus[cluster]] = StratumOf[cluster];
        Frame = new SamplingFrame(psus, strata, Average.Totals, KeepsPlainAverage: !options.HasSamplingDesign);

        GroupSummary[] sizes =
        [
            .. Groups.Select(
                (label, group) =>
                    new GroupSummary(
                        label,
                        weights.Where((weight, unit) => weight > 0 && groups![unit] == group).Count(),
                        Average.Totals[1 + group].Count(total => total > 0)
                    )
            ),
        ];
        double[] positive = Array.FindAll(weights, weight => weight > 0);
        Summary = new SurveySummary(
            strata.Length,
            strata.Max() + 1,
            DesignEffect(weights),
            positive.Length * Kernels.Dot(positive, positive) / Math.Pow(Kernels.Sum(positive), 2),
            sizes
        );
        Probe =
            roles.Weights is { } column && !roles.Covariates.Contains(column)
                ? new Feature(column.Name, Array.ConvertAll(given, Math.Sqrt))
                : null;
    }

    public string[] Groups { get; }

    /// <summary>By cluster.</summary>
    public int[] StratumOf { get; }

    public WeightedAverage Average { get; }

    public SamplingFrame Frame { get; }

    public SurveySummary Summary { get; }

    /// <summary>The weights, with their tail drawn in, if no model sees them.</summary>
    public Feature? Probe { get; }

    /// <summary>
    /// Refuses a design with no variance or too few parts for the folds, and points out strata that cannot give their
    /// own.
    /// </summary>
    public void CheckSamplingUnits(AnalysisOptions options)
    {
        int psus = Frame.Strata.Length;
        if (
            psus < 2
            || (options.Estimator == Estimator.Efficient && _data.GivenFolds is null && psus < options.FoldCount)
        )
        {
            throw new InputException(
                $"There are {psus.Counted("sampling unit")}, and each of the {options.FoldCount} "
                    + "folds needs one. Check --psu, or give fewer --folds."
            );
        }
        if (psus == Summary.Strata)
        {
            throw new InputException(
                "Every stratum has one sampling unit, so none says anything of the variance. "
                    + "Check --strata and --psu, or merge the strata."
            );
        }

        if (
            _data.GivenFolds is { } folds
            && _data
                .Clusters.GroupBy(cluster => Frame.Psus[cluster.Index])
                .FirstOrDefault(psu => psu.DistinctBy(cluster => folds[cluster.Index]).Count() > 1)
                is { } split
        )
        {
            throw new InputException(
                "The fold column splits the sampling unit of cluster "
                    + $"{split.First().Id.Quoted()}. Give all its clusters the same fold."
            );
        }

        if (Frame.Strata.CountBy(stratum => stratum).Count(stratum => stratum.Value == 1) is > 0 and var lone)
        {
            _notices.Add(
                new Notice(
                    "lone-sampling-unit",
                    $"In {lone.Grouped()} of the {Summary.Strata.Grouped()} strata there is one sampling unit, "
                        + "which is centred on the overall mean. That errs towards wide intervals."
                )
            );
        }
    }

    /// <summary>Relative to the largest, so that their scale cannot matter.</summary>
    private double[] Weights(Column column)
    {
        double[] weights = _data.Values(column.Name);
        int[] bad = [.. _data.SourceRows.Where((_, unit) => weights[unit] is not (>= 0 and <= Limits.Magnitude))];
        if (bad.Length > 0)
        {
            throw new InputException(
                $"The weight {column.Name.Quoted()} is "
                    + $"{column.Text(bad.Min()) ?? "missing"} in {Table.RowName(bad.Min())}. "
                    + "Give every unit a weight of zero or more; zero keeps it as a "
                    + "neighbour and leaves it out of the average."
            );
        }

        if (_data.Clusters.Count(cluster => weights.AsSpan(cluster.Start, cluster.Size).ContainsAnyExcept(0)) < 2)
        {
            throw new InputException(
                $"The weights in {column.Name.Quoted()} are zero in all clusters, or all but one. Check the column."
            );
        }
        if (weights.Count(0) is > 0 and var zeros)
        {
            _notices.Add(
                new Notice(
                    "zero-weights",
                    $"A weight of zero leaves {zeros.Counted("unit")} out of the averages. "
                        + "They still count as neighbours, and in the fits."
                )
            );
        }
        double largest = weights.Max();
        return Array.ConvertAll(weights, weight => weight / largest);
    }

    private int[] Nested(int[] labels, Column column)
    {
        (int Stratum, int Label)[] keys = [.. StratumOf.Zip(labels)];
        var numbers = keys.Distinct().Order().Index().ToDictionary(psu => psu.Item, psu => psu.Index);
        if (numbers.Count > labels.Max() + 1)
        {
            _notices.Add(
                new Notice(
                    "sampling-units-nested",
                    $"The numbers in {column.Name.Quoted()} recur in different strata, and are taken as "
                        + $"different sampling units: {numbers.Count.Grouped()} in all."
                )
            );
        }
        return Array.ConvertAll(keys, key => numbers[key]);
    }

    private double DesignEffect(double[] weights)
    {
        int[] known =
        [
            .. Enumerable
                .Range(0, weights.Length)
                .Where(unit => weights[unit] > 0 && !double.IsNaN(_data.Outcome[unit])),
        ];
        double total = known.Sum(unit => weights[unit]);
        double mean = known.Sum(unit => weights[unit] * _data.Outcome[unit]) / total;
        double[] sums = new double[_data.Clusters.Length];
        foreach (int unit in known)
            sums[_data.ClusterOf[unit]] += sums.Length * weights[unit] * (_data.Outcome[unit] - mean) / total;

        double[] deviations = new double[Frame.Strata.Length];
        new DesignPooling(Frame, 0).Centre(sums, deviations);
        return Kernels.Dot(deviations, deviations)
            * (known.Length - 1)
            * total
            / known.Sum(unit => weights[unit] * Math.Pow(_data.Outcome[unit] - mean, 2));
    }
}
