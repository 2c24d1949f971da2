namespace Spillover.Designs.Panels;

/// <summary>
/// Takes people's own covariates out of the mean of each cluster and period. A covariate's slope may change over time, which is a
/// trend of its own, so each period has its own. It comes from within the clusters that no treatment has reached.
/// </summary>
internal sealed class PersonalAdjustment(ClusteredData cells, Feature[] features)
{
    /// <summary>By cell. The outcomes and weights are by person, and a missing outcome has no weight.</summary>
    public double[] Means(double[] outcomes, double[] weights, Rollout rollout)
    {
        double[] means = CellMeans(outcomes, weights);
        if (features is [])
            return means;
        var within = new Within(
            Departures(outcomes, weights),
            Array.ConvertAll(features, feature => Departures(feature.Values, weights))
        );
        double[] totals = Array.ConvertAll(cells.Clusters, cell => Kernels.Sum(weights.AsSpan(cell.Start, cell.Size)));
        double[][] byFeature = Array.ConvertAll(features, feature => CellMeans(feature.Values, weights));
        double[] centres = Array.ConvertAll(features, feature =>
            Kernels.Dot(feature.Values, weights) / Kernels.Sum(weights)
        );
        double[] Covariates(Cluster cell) => [.. byFeature.Zip(centres, (own, centre) => own[cell.Index] - centre)];
        double[] Average(Cluster[] some) =>
            Sum(some.Select(cell => (totals[cell.Index] / some.Sum(own => totals[own.Index]), Covariates(cell))));

        // A period that cannot show some slope keeps that of all periods.
        double[] pooled = within.Coefficients(cells.Clusters, new double[features.Length]);
        foreach (var (period, present) in ByPeriod(rollout, totals).Index())
        {
            Cluster[] Exposed(Predicate<int> when) =>
                [.. present.Where(own => when(own.Exposure)).Select(own => own.Cell)];
            Cluster[] reference = new[]
            {
                Exposed(start => start == PanelPeriods.Never),
                Exposed(start => start > period),
                Exposed(_ => true),
            }.FirstOrDefault(some => some is not [], []);
            double[] slopes = within.Coefficients(reference, pooled);
            foreach (var (cell, _) in present)
                means[cell.Index] -= Kernels.Dot(slopes, Covariates(cell));

            // The slopes' error moves the others' means against the reference's. Each reference cell carries its part of that, and
            // the parts sum to zero, so only the variance changes.
            Cluster[] others = [.. present.Select(own => own.Cell).Except(reference)];
            if (others is [])
                continue;
            double[] direction = within.Solve(reference, Sum([(1, Average(others)), (-1, Average(reference))]));
            double total = reference.Sum(cell => totals[cell.Index]);
            foreach (Cluster cell in reference)
                means[cell.Index] += Kernels.Dot(direction, within.Scores(cell, slopes)) * total / totals[cell.Index];
        }
        return means;
    }

    private double[] Sum(IEnumerable<(double Factor, double[] Values)> terms)
    {
        double[] sum = new double[features.Length];
        foreach (var (factor, values) in terms)
            Kernels.AddScaled(sum, factor, values);
        return sum;
    }

    /// <summary>The cells that have an outcome, each with the period in which its cluster is first exposed.</summary>
    private IEnumerable<(Cluster Cell, int Exposure)[]> ByPeriod(Rollout rollout, double[] totals)
    {
        var cellAt = cells
            .Clusters.Where(cell => totals[cell.Index] > 0)
            .ToDictionary(cell => cells.SourceRows[cell.Start]);
        return rollout.Names.Select(
            (_, period) =>
                rollout
                    .RowsByUnit.Zip(rollout.Exposures)
                    .Where(unit => cellAt.ContainsKey(unit.First[period]))
                    .Select(unit => (cellAt[unit.First[period]], unit.Second))
                    .ToArray()
        );
    }

    private double[] CellMeans(double[] values, double[] weights) => Array.ConvertAll(cells.Clusters, cell =>
        {
            double total = 0;
            for (int place = cell.Start; place < cell.Start + cell.Size; place++)
                total += weights[place] > 0 ? weights[place] * values[place] : 0;
            return total / Kernels.Sum(weights.AsSpan(cell.Start, cell.Size));
        });

    /// <summary>From the cell's mean, times the root of the weight. What is only rounding is zero.</summary>
    private double[] Departures(double[] values, double[] weights)
    {
        double[] means = CellMeans(values, weights);
        return
        [
            .. values.Select(
                (value, place) =>
                    weights[place] > 0
                    && value - means[cells.ClusterOf[place]] is var gap
                    && Math.Abs(gap) > 1e-12 * Math.Abs(value)
                        ? Math.Sqrt(weights[place]) * gap
                        : 0
            ),
        ];
    }

    /// <summary>Least squares within cells.</summary>
    private sealed record Within(double[] Response, double[][] Columns)
    {
        public double[] Coefficients(Cluster[] some, double[] otherwise)
        {
            double[] scores = new double[Columns.Length];
            Array.ForEach(some, cell => Kernels.AddScaled(scores, 1, Scores(cell, otherwise)));
            return [.. Solve(some, scores).Zip(otherwise, (step, slope) => slope + step)];
        }

        public double[] Solve(Cluster[] some, double[] products)
        {
            int[] people = ClusteredData.UnitsOf(some);
            using var factor = new Cholesky(
                Kernels.Gram(Array.ConvertAll(Columns, column => FeatureMatrix.Gather(column, people))),
                Columns.Length
            );
            return factor.Solve(products);
        }

        /// <summary>Each covariate's product with one cell's residuals.</summary>
        public double[] Scores(Cluster cell, double[] slopes)
        {
            double[] residuals = Response[cell.Start..(cell.Start + cell.Size)];
            foreach (var (column, slope) in Columns.Zip(slopes))
                Kernels.AddScaled(residuals, -slope, column.AsSpan(cell.Start, cell.Size));
            return Array.ConvertAll(Columns, column => Kernels.Dot(residuals, column.AsSpan(cell.Start)));
        }
    }
}
