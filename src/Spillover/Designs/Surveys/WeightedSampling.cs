namespace Spillover.Designs.Surveys;

/// <summary>From the columns of weights, strata, sampling units and groups to an average and its frame.</summary>
internal sealed class WeightedSampling : ISampling
{
    private readonly ClusteredData _data;
    private readonly double[] _weights;
    private readonly int[]? _groups;

    private WeightedSampling(Units units, bool[]? averaged)
    {
        _data = units.Data;
        ColumnRoles roles = units.Roles;
        var (given, weightless) = roles.Weights is null
            ? ([.. Enumerable.Repeat(1.0, _data.UnitCount)], null)
            : Weights(roles.Weights);
        double[] counted =
        [
            .. given.Select((weight, unit) => _data.IsMeasured(unit) && averaged?[unit] != false ? weight : 0),
        ];
        if (!counted.AsSpan().ContainsAnyExcept(0))
        {
            throw new InputException(
                "No unit has enough eligible neighbours for the policy. Give smaller values, or wider rings."
            );
        }

        _weights = units.Options.Average == Averaging.Units || !units.HasClusters ? counted : WithinClusters(counted);
        (_groups, GroupNames, Notice? ungrouped) = roles.By is null
            ? (null, [], null)
            : GroupCoding.Code(roles.By, _data, _weights);
        var average = new WeightedAverage(_data, _weights, _groups, GroupNames.Length);
        Average = average;

        int[] stratumOf = roles.Strata is null
            ? new int[_data.Clusters.Length]
            : ClusterLevel.Of(roles.Strata, _data, "stratum");
        var (psus, renumbered) = roles.Psu is null
            ? (Kernels.Sequence(_data.Clusters.Length), null)
            : Nested(stratumOf, ClusterLevel.Of(roles.Psu, _data, "sampling unit"), roles.Psu);
        int[] strata = new int[psus.Max() + 1];
        for (int cluster = 0; cluster < psus.Length; cluster++)
            strata[psus[cluster]] = stratumOf[cluster];
        int[] emptied =
            IsSurvey(roles) && !units.Selection.Needs.IsRandomised ? EmptiedUnits.Strata(units, stratumOf) : [];
        Frame = new SamplingFrame(
            psus,
            [.. strata, .. emptied],
            average.Totals,
            KeepsPlainAverage: AveragesAsThePaper(units, averaged)
        );

        Messages = Messages.Noticing(weightless, ungrouped, renumbered, Emptied(emptied.Length), Unreached(averaged));

        // The root draws in the weights' tail.
        OmittedVariables =
            roles.Weights is { } column && !roles.Covariates.Contains(column)
                ? [new Feature(column.Name, Array.ConvertAll(given, Math.Sqrt))]
                : [];
    }

    public IAverage Average { get; }

    public SamplingFrame Frame { get; }

    public IReadOnlyList<Feature> OmittedVariables { get; }

    public Messages Messages { get; }

    public string[] GroupNames { get; }

    /// <summary>The paper's plain average, wherever that will do.</summary>
    public static ISampling Of(Units units, bool[]? averaged) =>
        AveragesAsThePaper(units, averaged)
        && units
            is { Roles.By: null, Selection.Needs.NeedsFrame: false, Neighbours.Dependence: null, Data.Eligible: null }
            ? PlainSampling.Instance
            : new WeightedSampling(units, averaged);

    public ISamplingDescription Describe(RunSettings settings, double[] outcome) =>
        new SurveyDescription(Summarise(outcome), settings);

    /// <summary>Refuses a design with no variance, and points out strata that cannot give their own.</summary>
    public Messages CheckSamplingUnits()
    {
        int strata = Frame.Strata.Max() + 1;
        if (Frame.Psus.Max() == 0)
        {
            throw new InputException(
                "There is only one sampling unit, and standard errors come from comparing them. Check --psu."
            );
        }

        if (Frame.Strata.Length == strata)
        {
            throw new InputException(
                "Every stratum has one sampling unit, so none says anything of the variance. "
                    + "Check --strata and --psu, or merge the strata."
            );
        }

        int lone = Frame.Strata.CountBy(stratum => stratum).Count(stratum => stratum.Value == 1);
        return lone == 0
            ? Messages.None
            : Messages.Noticing(
                new Notice(
                    "lone-sampling-unit",
                    $"In {lone.Grouped()} of the {strata.Grouped()} strata there is one sampling unit, "
                        + "which is centred on the overall mean. That errs towards wide intervals."
                )
            );
    }

    private static bool IsSurvey(ColumnRoles roles) => (roles.Weights ?? roles.Strata ?? roles.Psu) is not null;

    private static bool AveragesAsThePaper(Units units, bool[]? averaged) =>
        !IsSurvey(units.Roles)
        && units.Options.Average == Averaging.Clusters
        && (units.Data.Measured ?? averaged) is null;

    /// <summary>So that each cluster counts equally, however many of its units are measured.</summary>
    private double[] WithinClusters(double[] weights)
    {
        int[] measured = Array.ConvertAll(_data.Clusters, cluster => Math.Max(1, cluster.MeasuredCount));
        return [.. weights.Select((weight, unit) => weight / measured[_data.ClusterOf[unit]])];
    }

    private static Notice? Unreached(bool[]? averaged) =>
        averaged?.Count(false) is > 0 and { } count
            ? new Notice(
                "too-few-neighbours",
                $"{count.Counted("unit")} with too few eligible neighbours for the policy are left out of its averages, and remain neighbours."
            )
            : null;

    private static Notice? Emptied(int count) =>
        count == 0
            ? null
            : new Notice(
                "sampling-units-emptied",
                $"No row is left in {count.Counted("sampling unit")}. "
                    + "Such units stay in the survey's design as zeros, as they must for the standard errors."
            );

    private SurveySummary Summarise(double[] outcome)
    {
        double[] positive = Array.FindAll(_weights, weight => weight > 0);
        return new SurveySummary
        {
            Eligible = _data.Eligible?.Count(true),
            Measured = _data.Measured?.Count(true),
            Neither = Enumerable
                .Range(0, _data.UnitCount)
                .Count(unit => !_data.IsEligible(unit) && !_data.IsMeasured(unit)),
            Psus = Frame.Strata.Length,
            Strata = Frame.Strata.Max() + 1,
            DesignEffect = DesignEffect(_weights, outcome),
            WeightingEffect = positive.Length * Kernels.Dot(positive, positive) / Math.Pow(Kernels.Sum(positive), 2),
            Groups =
            [
                .. GroupNames.Select(
                    (label, group) =>
                        new GroupSummary
                        {
                            Group = label,
                            Units = _weights.Where((weight, unit) => weight > 0 && _groups![unit] == group).Count(),
                            Clusters = Frame.Totals[1 + group].Kept.Count(total => total > 0),
                        }
                ),
            ],
        };
    }

    /// <summary>Relative to the largest, so that their scale cannot matter.</summary>
    private (double[] Weights, Notice? Weightless) Weights(Column column)
    {
        double[] weights =
        [
            .. _data
                .Values(column.Name)
                .Select((weight, unit) => double.IsNaN(weight) && !_data.IsMeasured(unit) ? 0 : weight),
        ];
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
        Notice? weightless = weights.Where((_, unit) => _data.IsMeasured(unit)).Count(weight => weight == 0)
            is not (> 0 and var zeros)
            ? null
            : new Notice(
                "zero-weights",
                $"A weight of zero leaves {zeros.Counted("unit")} out of the averages. "
                    + "They still count as neighbours, and in the fits."
            );
        double largest = weights.Max();
        return (Array.ConvertAll(weights, weight => weight / largest), weightless);
    }

    private static (int[] Psus, Notice? Renumbered) Nested(int[] stratumOf, int[] labels, Column column)
    {
        (int Stratum, int Label)[] keys = [.. stratumOf.Zip(labels)];
        var numbers = keys.Distinct().Order().Index().ToDictionary(psu => psu.Item, psu => psu.Index);
        Notice? renumbered =
            numbers.Count == labels.Max() + 1
                ? null
                : new Notice(
                    "sampling-units-nested",
                    $"The numbers in {column.Name.Quoted()} recur in different strata, and are taken as "
                        + $"different sampling units: {numbers.Count.Grouped()} in all."
                );
        return (Array.ConvertAll(keys, key => numbers[key]), renumbered);
    }

    private double DesignEffect(double[] weights, double[] outcome)
    {
        int[] known =
        [
            .. Enumerable.Range(0, weights.Length).Where(unit => weights[unit] > 0 && !double.IsNaN(outcome[unit])),
        ];
        double total = known.Sum(unit => weights[unit]);
        double mean = known.Sum(unit => weights[unit] * outcome[unit]) / total;
        double[] sums = new double[_data.Clusters.Length];
        foreach (int unit in known)
            sums[_data.ClusterOf[unit]] += sums.Length * weights[unit] * (outcome[unit] - mean) / total;

        double[] deviations = new double[Frame.Strata.Length];
        new StratifiedPooling(Frame, 0).Centre(sums, deviations);
        return Kernels.Dot(deviations, deviations)
            * (known.Length - 1)
            * total
            / known.Sum(unit => weights[unit] * Math.Pow(outcome[unit] - mean, 2));
    }
}
