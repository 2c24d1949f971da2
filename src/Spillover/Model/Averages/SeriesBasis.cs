namespace Spillover.Model.Averages;

/// <summary>Orthonormal directions that span some series, by Gram and Schmidt's process on the least explained first.</summary>
internal static class SeriesBasis
{
    // A ten-thousandth of a standard error, which no band's simulation could show.
    private const double Unexplained = 1e-8;

    /// <summary>Also gives each series' loadings on them. No series may be all zero.</summary>
    public static (Memory<double>[] Directions, double[][] Loadings) Of(
        IReadOnlyList<Memory<double>> series,
        Scratch lender
    )
    {
        double[] squares = [.. series.Select(own => Kernels.Dot(own.Span, own.Span))];
        double[] left = [.. squares.Select(_ => 1.0)];
        List<Memory<double>> directions = [];
        List<double[]> alongEach = [];
        for (int pivot = 0; left[pivot] > Unexplained; pivot = Array.IndexOf(left, left.Max()))
        {
            Memory<double> direction = lender.Copy(series[pivot].Span);
            foreach (Memory<double> earlier in directions)
                Kernels.AddScaled(direction.Span, -Kernels.Dot(direction.Span, earlier.Span), earlier.Span);
            Kernels.Scale(direction.Span, 1 / Math.Sqrt(Kernels.Dot(direction.Span, direction.Span)));
            double[] along = [.. series.Select(own => Kernels.Dot(own.Span, direction.Span))];
            for (int own = 0; own < left.Length; own++)
                left[own] -= along[own] * along[own] / squares[own];
            left[pivot] = 0;
            directions.Add(direction);
            alongEach.Add(along);
        }

        return ([.. directions], [.. series.Select((_, own) => alongEach.ConvertAll(along => along[own]).ToArray())]);
    }
}
