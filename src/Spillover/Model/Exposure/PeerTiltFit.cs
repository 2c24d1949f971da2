namespace Spillover.Model.Exposure;

/// <summary>Maximises the product of the units' tilted tables at their own exposures, by Newton's method.</summary>
internal sealed class PeerTiltFit
{
    private const int Size = ExposureChances.TermCount;
    private const int MostSteps = 30;
    private const double LargestStep = 0.5;

    // Threshold: The tilt of treatment along links is used only if its slope is so many standard errors, since a
    // needless one adds noise to every weight.
    private const double LeastScore = 3;

    // Keeps the slopes finite where a few units' exposures are all alike.
    private const double Ridge = 1;

    private readonly (ExposureChances Table, int Own, int Count)[][] _clusters;
    private readonly double[] _slopes = new double[Size];

    private PeerTiltFit(IEnumerable<Exposures> clusters) => _clusters = [.. clusters.Select(Observed)];

    /// <summary>Null unless own treatment goes with the count plainly more, or less, than the tables say.</summary>
    public static PeerTilt? Of(IEnumerable<Exposures> clusters) => new PeerTiltFit(clusters).Maximise();

    private static (ExposureChances, int, int)[] Observed(Exposures cluster) => Arrays.Of(cluster.Units.Size, unit =>
        {
            double[] untreated = new double[cluster.Neighbours(unit) + 1];
            double[] treated = new double[untreated.Length];
            cluster.Chances(unit, untreated, treated);
            var table = new ExposureChances(untreated, treated);
            return (table, cluster.Units.Treatment[unit], cluster.TreatedNeighbours(unit));
        });

    private static void AddOuter(double[] matrix, double weight, ReadOnlySpan<double> vector)
    {
        for (int row = 0; row < Size; row++)
        {
            for (int column = 0; column < Size; column++)
                matrix[row * Size + column] += weight * vector[row] * vector[column];
        }
    }

    private PeerTilt? Maximise()
    {
        double[] ridge = [.. Enumerable.Repeat(Ridge, Size)];
        for (int step = 0; step < MostSteps; step++)
        {
            double[] information = new double[Size * Size];
            double[][] scores = Array.ConvertAll(_clusters, cluster => Score(cluster, information));
            using var factor = new Cholesky(information, Size, ridge);
            double[] move = factor.Solve([
                .. _slopes.Select((slope, term) => scores.Sum(score => score[term]) - Ridge * slope),
            ]);
            double length = move.Max(Math.Abs);
            Kernels.AddScaled(_slopes, LargestStep / Math.Max(LargestStep, length), move);
            if (length > 1e-4)
                continue;

            double[] first = factor.Solve([1, 0, 0, 0]);
            double error = Math.Sqrt(scores.Sum(score => Math.Pow(Kernels.Dot(first, score), 2)));
            return Math.Abs(_slopes[0]) > LeastScore * error ? new PeerTilt(_slopes) : null;
        }

        return null;
    }

    /// <summary>A cluster's terms less their means under the tilted tables. Adds their covariances to the information.</summary>
    private double[] Score((ExposureChances Table, int Own, int Count)[] cluster, double[] information)
    {
        var tilt = new PeerTilt(_slopes);
        double[] score = new double[Size];
        Span<double> terms = stackalloc double[Size];
        foreach (var (table, own, count) in cluster)
        {
            double[][] tilted = Array.ConvertAll(table.ByOwn, row => new double[row.Length]);
            tilt.Apply(table, tilted[0], tilted[1]);
            double[] means = new double[Size];
            for (int treatment = 0; treatment < tilted.Length; treatment++)
            {
                for (int treated = 0; treated < tilted[treatment].Length; treated++)
                {
                    table.Terms(treatment, treated, terms);
                    Kernels.AddScaled(means, tilted[treatment][treated], terms);
                    AddOuter(information, tilted[treatment][treated], terms);
                }
            }

            AddOuter(information, -1, means);
            table.Terms(own, count, terms);
            Kernels.AddScaled(score, 1, terms);
            Kernels.AddScaled(score, -1, means);
        }

        return score;
    }
}
