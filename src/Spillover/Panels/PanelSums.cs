using Spillover.Averages;
using Spillover.Data;
using Spillover.Learning.Numerics;
using Spillover.Responses;
using Spillover.Results;

namespace Spillover.Panels;

/// <summary>Adds the cells into each row's sums by cluster; docs/panels.md has the formulas.</summary>
internal sealed class PanelSums(
    ClusteredData data,
    IAverage average,
    Rollout rollout,
    PanelCells cells,
    NamedResponse[] responses
)
{
    private readonly int _sets = average.Populations.Sets;
    private readonly double[] _weights =
    [
        .. from cluster in data.Clusters
        from unit in Enumerable.Range(0, cluster.Size)
        select average.Share(cluster, unit).Weight,
    ];

    /// <summary>In the order of the layout's populations.</summary>
    public double[][] Totals() =>
        [
            .. from response in responses
            from mean in Enumerable.Range(0, Means.Count)
            from set in Enumerable.Range(0, _sets)
            let row = Add(response, mean, set, null)
            select row.Scaled(row.Weights),
        ];

    public (PointFit[] Points, double[][] Influence) Of(ComparisonFit[] fits, SamplingFrame frame)
    {
        List<PointFit> points = [];
        List<double[]> influence = [];
        double[] unused = [.. data.Clusters.Select(_ => double.NaN)];
        foreach (
            var (response, set) in responses.SelectMany(response =>
                Enumerable.Range(0, _sets).Select(set => (response, set))
            )
        )
        {
            Row[] rows = [.. Enumerable.Range(0, Means.Count).Select(mean => Add(response, mean, set, fits))];
            points.Add(Evidence(Array.ConvertAll(rows, row => row.Controls), frame));
            points.Add(Evidence(Array.ConvertAll(rows, row => row.Exposed), frame));
            influence.AddRange(rows.Select(row => row.IsEmpty ? unused : row.Scaled(row.Untouched)));
            influence.AddRange(rows.Select(row => row.IsEmpty ? unused : row.Scaled(row.Observed)));
        }

        return ([.. points], [.. influence]);
    }

    private static double[] BySamplingUnit(double[] byCluster, SamplingFrame frame)
    {
        double[] sums = new double[frame.Strata.Length];
        foreach (var (cluster, weight) in byCluster.Index())
            sums[frame.Psus[cluster]] += weight;
        return sums;
    }

    private static double Effective(double[] sums, SamplingFrame frame)
    {
        double pairs = Kernels.Dot(sums, sums) + (frame.Dependents?.Between(sums) ?? 0);
        return pairs > 0 ? Math.Pow(Kernels.Sum(sums), 2) / pairs : 0;
    }

    private static PointFit Evidence(Side[] byMean, SamplingFrame frame)
    {
        MeanEvidence[] evidence = Array.ConvertAll(byMean, side =>
        {
            double[] sums = BySamplingUnit(side.Weights, frame);
            double effective = Effective(sums, frame);
            return new MeanEvidence
            {
                SamplingUnits = sums.Length - sums.Count(0),
                EffectivePlanned = effective,
                EffectiveSeen = effective,
                Total = 1,
                TotalError = 0,
                SeenShare = 1,
                SeenShareError = 0,
                UnreachedShare = 0,
                EffectiveAtRisk = double.NaN,
                EffectiveEvents = side.AllChanged ? double.NaN : Effective(BySamplingUnit(side.Changed, frame), frame),
                EffectiveNonEvents = double.NaN,
            };
        });
        return new PointFit(
            [
                .. evidence.Zip(byMean, (own, side) =>
                    new WeightSummary(own.EffectivePlanned, 1, side.Weights.Max() / Kernels.Sum(side.Weights))
                    {
                        ByDesign = true,
                    }
                ),
            ],
            0,
            double.NaN,
            []
        )
        {
            Evidence = evidence,
        };
    }

    private bool Counts(NamedResponse response, int mean, PanelCell cell) =>
        (response.Since is { } since ? cell.Since == since : cell.Since >= 0)
        && (mean == 0 ? response is { Since: null, Ring: null } : cell.IsTreated == (mean == 1))
        && (response.Ring is null || (cell.Ring >= 0 && rollout.RingEnds[cell.Ring] == response.Ring));

    private double WeightIn(int set, int unit) => set == 0 || average.GroupOf(unit) == set - 1 ? _weights[unit] : 0;

    /// <summary>With no fits, only the weights.</summary>
    private Row Add(NamedResponse response, int mean, int set, ComparisonFit[]? fits)
    {
        var row = new Row(data.Clusters.Length);
        HashSet<int> compared = [];
        foreach (var (index, comparison) in cells.Comparisons.Index())
        {
            foreach (var (place, cell) in comparison.Cells.Index().Where(cell => Counts(response, mean, cell.Item)))
            {
                if (!Array.Exists(comparison.Controls, unit => WeightIn(set, unit) > 0))
                    continue;
                compared.Add(comparison.Period);
                AddCell(row, set, comparison, cell, fits?[index], place);
            }
        }

        // In the overall effect, the unexposed count as zero.
        foreach (int period in mean == 0 ? compared.Order().ToArray() : [])
        {
            foreach (
                var (unit, outcome) in rollout
                    .Outcomes[period]
                    .Index()
                    .Where(unit => rollout.Exposures[unit.Index] > period && double.IsFinite(unit.Item))
            )
            {
                row.Add(data.ClusterOf[unit], WeightIn(set, unit), outcome, 0);
            }
        }

        return row;
    }

    private void AddCell(Row row, int set, CohortPeriod comparison, PanelCell cell, ComparisonFit? fit, int place)
    {
        bool HasChanged(int unit) => cells.Change(unit, comparison.Cohort, comparison.Period) != 0;
        int[] controls = comparison.Controls;
        double[] shares = fit is null
            ? []
            : [.. controls.Select((unit, at) => WeightIn(set, unit) * fit.Odds[place][at])];
        double total = Kernels.Sum(shares);
        double centre = fit is null ? 0 : Kernels.Dot(shares, fit.OfControls) / total;
        double size = 0;
        foreach (int unit in cell.Units)
        {
            double effect = fit is null ? 0 : fit.OfMembers[Array.BinarySearch(comparison.Members, unit)] - centre;
            row.Add(data.ClusterOf[unit], WeightIn(set, unit), rollout.Outcomes[comparison.Period][unit], effect);
            row.Exposed.Add(data.ClusterOf[unit], WeightIn(set, unit), HasChanged(unit));
            size += WeightIn(set, unit);
        }

        for (int at = 0; at < shares.Length; at++)
        {
            double weight = size * shares[at] / total;
            row.Controls.Add(data.ClusterOf[controls[at]], weight, HasChanged(controls[at]));
            row.Untouched[data.ClusterOf[controls[at]]] += weight * (fit!.OfControls[at] - centre);
        }
    }

    /// <summary>The weights of one side of a comparison, by cluster. Its events are the outcomes that changed.</summary>
    private sealed class Side(int clusters)
    {
        public double[] Weights { get; } = new double[clusters];

        public double[] Changed { get; } = new double[clusters];

        public bool AllChanged => Changed.AsSpan().SequenceEqual(Weights);

        public void Add(int cluster, double weight, bool hasChanged)
        {
            Weights[cluster] += weight;
            Changed[cluster] += hasChanged ? weight : 0;
        }
    }

    /// <summary>One row's sums by cluster.</summary>
    private sealed class Row(int clusters)
    {
        public double[] Weights { get; } = new double[clusters];

        public double[] Observed { get; } = new double[clusters];

        /// <summary>Of the outcomes with nobody treated.</summary>
        public double[] Untouched { get; } = new double[clusters];

        public Side Exposed { get; } = new(clusters);

        public Side Controls { get; } = new(clusters);

        public bool IsEmpty => !Weights.AsSpan().ContainsAnyExcept(0);

        public void Add(int cluster, double weight, double outcome, double effect)
        {
            Weights[cluster] += weight;
            Observed[cluster] += weight * outcome;
            Untouched[cluster] += weight * (outcome - effect);
        }

        /// <summary>So that the weights average one.</summary>
        public double[] Scaled(double[] sums) =>
            Kernels.Sum(Weights) is > 0 and var total ? Array.ConvertAll(sums, sum => sum * clusters / total) : sums;
    }
}
