namespace Spillover.Estimators.Regression;

/// <summary>Which units a study's regressions have, and what they adjust for.</summary>
internal sealed class RegressionPlan
{
    private readonly Units _units;
    private readonly IAverage _average;
    private readonly double[] _weights;
    private readonly int[] _psuOf;
    private readonly double[][] _expected;

    /// <summary>
    /// The expected columns are those over an experiment's lottery, and are otherwise empty.
    /// </summary>
    public RegressionPlan(
        Units units,
        double[] outcome,
        SlopeTerms terms,
        ModelInputs covariates,
        Experiment? experiment,
        double[][] expected
    )
    {
        _units = units;
        _average = units.Sampling.Average;
        Outcome = outcome;
        _expected = expected;
        Terms = terms;
        ClusteredData data = units.Data;
        _weights = new double[data.UnitCount];
        foreach (Cluster cluster in data.Clusters)
        {
            for (int unit = 0; unit < cluster.Size; unit++)
                _weights[cluster.Start + unit] = _average.Share(cluster, unit).Weight;
        }

        _psuOf = experiment?.AssignmentUnits ?? FeatureMatrix.Gather(units.Psus, data.ClusterOf);
        OfDesign = experiment is null
            ? new Adjustment([.. AsFound()], [], [])
            : new Adjustment([.. expected, .. Eligibility()], [], [experiment.Blocks]);
        Adjustment = OfDesign with
        {
            Covariates = covariates.Features,
            Categories = [.. OfDesign.Categories, .. covariates.LargeCategories],
        };
    }

    public SlopeTerms Terms { get; }

    /// <summary>Without the user's covariates.</summary>
    public Adjustment OfDesign { get; }

    public Adjustment Adjustment { get; }

    public double[] Outcome { get; }

    /// <summary>
    /// Those that have the outcome and these columns: of one group, or of all if that is negative.
    /// </summary>
    public RegressionRows Rows(double[][] columns, int group = -1, bool[]? among = null)
    {
        double[][] gapped = [.. columns.Append(Outcome).Where(column => column.Contains(double.NaN))];
        bool IsUsed(int unit)
        {
            foreach (double[] column in gapped)
            {
                if (double.IsNaN(column[unit]))
                    return false;
            }

            return (group < 0 || _average.GroupOf(unit) == group) && among?[unit] != false;
        }

        return new RegressionRows(IsUsed, _weights, _psuOf);
    }

    /// <summary>
    /// In an experiment, each side needs an expected exposure of its own; or an own effect that
    /// follows it would pass for a difference in slopes.
    /// </summary>
    public (SlopeTerm[] Terms, double[][] Covariates) BySide()
    {
        double[][] exposures = Terms.BySide is [] ? [] : [.. _expected.Skip(1)];
        return (
            [.. Terms.BySide, .. exposures.Select(expected => new SlopeTerm(null, 0, Factor: expected))],
            Array.ConvertAll(exposures, expected =>
                expected.Zip(_expected[0], (exposure, chance) => exposure * chance).ToArray()
            )
        );
    }

    /// <summary>
    /// Whether a whole cluster's exposure varies only with own treatment: because of the
    /// covariates, or else because all treat the same number. Null if it does not.
    /// </summary>
    public bool? IsOwnInDisguise(OrthonormalBasis basis)
    {
        if (_units.Neighbourhood is not WholeCluster || Terms.Rules is [])
            return null;
        ClusteredData data = _units.Data;
        double[]? weights = Terms.NeighbourWeights;
        var byLevel = Terms
            .Columns[..Terms.Levels]
            .Select(own =>
                Array.ConvertAll(data.Clusters, cluster =>
                    weights is null
                        ? Kernels.Sum(own.AsSpan(cluster.Start, cluster.Size))
                        : Kernels.Dot(own.AsSpan(cluster.Start, cluster.Size), weights.AsSpan(cluster.Start))
                )
            )
            .ToArray();
        if (
            Array.TrueForAll(byLevel, totals =>
                totals.Where((_, cluster) => data.Clusters[cluster].Size > 1).Distinct().Count() == 1
            )
        )
        {
            return false;
        }

        bool IsExplained(double[] byCluster) =>
            basis.Remove(basis.Rows.Column(FeatureMatrix.Gather(byCluster, data.ClusterOf))) == 0;
        return Array.TrueForAll(byLevel, totals =>
            IsExplained([.. totals.Select((total, cluster) => total / data.Clusters[cluster].Size)])
        )
            ? true
            : null;
    }

    /// <summary>
    /// The unit with no neighbours has no exposure to compare, and the one among few eligible
    /// neighbours can have little.
    /// </summary>
    private IEnumerable<double[]> AsFound() =>
        [
            .. Terms.Rules.Select(rule => rule.HasNeighbours).Where(has => has.Contains(0)),
            .. Eligibility().SelectMany(eligible => Terms.Rules.Select(rule => rule.Of(eligible)).Append(eligible)),
        ];

    private double[][] Eligibility() =>
        _units.Data.Eligible is { } eligible ? [Array.ConvertAll(eligible, can => can ? 1.0 : 0)] : [];
}
