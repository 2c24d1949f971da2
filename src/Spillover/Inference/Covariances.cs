namespace Spillover.Inference;

/// <summary>
/// The covariances of a run's rows: their standard errors, with the correlations of the first
/// repeat.
/// </summary>
internal static class Covariances
{
    private const int MostRows = 2_000;

    /// <summary>NaN for an empty row, and between outcomes whose clusters differ.</summary>
    public static double[][] Of((FittedRun Run, IReadOnlyList<Estimate> Rows)[] outcomes)
    {
        if (outcomes.Sum(outcome => outcome.Rows.Count) > MostRows)
        {
            throw new InputException(
                $"The run has more than {MostRows.Grouped()} rows, too many for a matrix of covariances. Use fewer policy values or groups."
            );
        }

        using var scratch = new Scratch();
        var rows = (
            from outcome in outcomes
            let points = new PointEstimator(outcome.Run)
            from row in outcome.Run.Header.Layout.Rows.Zip(outcome.Rows)
            let deviations = points.Deviations(row.First, 0, scratch)
            select (outcome.Run, row.Second.StdError, Deviations: deviations, Spread: Spread(outcome.Run, deviations))
        ).ToArray();
        double[] sizes = Array.ConvertAll(rows, row =>
            Math.Sqrt(
                Math.Max(
                    Kernels.Dot(row.Deviations.Span, row.Spread),
                    Kernels.Dot(row.Deviations.Span, row.Deviations.Span) / 2
                )
            )
        );
        double Correlation(int first, int second) =>
            first == second || sizes[first] * sizes[second] == 0 ? 1
            : rows[first].Run != rows[second].Run
            && (
                rows[first].Spread.Length != rows[second].Spread.Length
                || !rows[first].Run.Ids.SequenceEqual(rows[second].Run.Ids)
            )
                ? double.NaN
            : Math.Clamp(
                Kernels.Dot(rows[first].Deviations.Span, rows[second].Spread) / sizes[first] / sizes[second],
                -1,
                1
            );
        return
        [
            .. rows.Select(
                (own, first) =>
                    rows.Select(
                            (other, second) =>
                                own.StdError
                                * other.StdError
                                * Correlation(Math.Min(first, second), Math.Max(first, second))
                        )
                        .ToArray()
            ),
        ];
    }

    /// <summary>Each part's deviation with those of the parts that depend on it.</summary>
    private static double[] Spread(FittedRun run, Memory<double> deviations)
    {
        double[] spread = deviations.ToArray();
        run.Variance.Dependents?.Multiply(deviations.Span, spread);
        return spread;
    }
}
