namespace Spillover.Inference;

/// <summary>The covariances of rows: their standard errors, with the correlations of the first repeat.</summary>
internal static class Covariances
{
    private const int MostRows = 2_000;

    /// <summary>NaN for an empty row, and between outcomes whose clusters differ.</summary>
    public static double[][] Of((FittedRun Run, RowDefinition Definition, double StdError)[] rows)
    {
        if (rows.Length > MostRows)
        {
            throw new InputException(
                $"The run has more than {MostRows.Grouped()} rows, too many for a matrix of covariances. Use fewer policy values or groups."
            );
        }

        double[][] matrix = Array.ConvertAll(rows, own =>
            Array.ConvertAll(rows, other => own.StdError * other.StdError == 0 ? 0 : double.NaN)
        );
        FittedRun[] runs = [.. rows.Select(row => row.Run).Distinct()];
        PointEstimator[] points = Array.ConvertAll(runs, run => new PointEstimator(run));
        int Run(int row) => Array.IndexOf(runs, rows[row].Run);
        int[] firstAlike = Array.ConvertAll(points, own => Array.FindIndex(points, own.HasSamePsus));
        foreach (
            var alike in Enumerable
                .Range(0, rows.Length)
                .Where(row => rows[row].StdError > 0)
                .GroupBy(row => firstAlike[Run(row)])
        )
        {
            using var scratch = new Scratch();
            int[] places = [.. alike];
            double[][] correlations = Correlations(
                points[alike.Key].Pooling,
                runs[alike.Key].Variance.PairSums,
                Array.ConvertAll(places, row => points[Run(row)].Deviations(rows[row].Definition, 0, scratch))
            );
            foreach (var (first, row) in places.Index())
            {
                foreach (var (second, column) in places.Index())
                {
                    matrix[row][column] =
                        rows[row].StdError
                        * rows[column].StdError
                        * correlations[Math.Max(first, second)][Math.Min(first, second)];
                }
            }
        }
        return matrix;
    }

    /// <summary>The lower triangle.</summary>
    private static double[][] Correlations(IPooling pooling, PairSums? dependents, Memory<double>[] deviations)
    {
        Memory<double>[] series = dependents is null ? [.. pooling.AsIndependent(deviations)] : deviations;
        // Each cluster's deviation with those of the clusters that depend on it.
        double[][] spread = Array.ConvertAll(series, own =>
        {
            double[] sums = own.ToArray();
            dependents?.Multiply(own.Span, sums);
            return sums;
        });
        double[] sizes =
        [
            .. series.Zip(spread, (own, sums) =>
                Math.Sqrt(Math.Max(Kernels.Dot(own.Span, sums), Kernels.Dot(own.Span, own.Span) / 2))
            ),
        ];
        double Correlation(int first, int second) =>
            first == second ? 1
            : sizes[first] * sizes[second] == 0 ? 0
            : Math.Clamp(Kernels.Dot(series[first].Span, spread[second]) / sizes[first] / sizes[second], -1, 1);
        return [.. series.Select((_, first) => Arrays.Of(first + 1, second => Correlation(first, second)))];
    }
}
