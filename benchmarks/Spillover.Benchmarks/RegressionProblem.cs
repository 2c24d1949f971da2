namespace Spillover.Benchmarks;

/// <summary>
/// A regression whose true mean is known, on clusters of 5 to 20 with features A, share, X1, X2, C and further normals.
/// </summary>
internal sealed record RegressionProblem(string Name, bool IsBinary, int Features, Func<double[], double> Mean)
{
    public static RegressionProblem Paper { get; } =
        new("paper", true, 5, x =>
            Kernels.Expit(
                3 - 2 * x[0] - x[1] - 1.5 * Math.Abs(x[2]) + 2 * x[3] - 3 * Math.Abs(x[2]) * x[3] - (x[4] > 0 ? 2 : 0)
            )
        );

    public static IReadOnlyList<RegressionProblem> All { get; } =
    [
        Paper,
        new("linear", false, 8, x =>
            x[0] + 0.5 * x[1] + 0.8 * x[2] - 0.5 * x[3] + 0.4 * x[4] + 0.3 * x[5] - 0.2 * x[6]
        ),
        new("smooth with interactions", false, 7, x =>
            Math.Sin(1.5 * x[2]) + x[0] * x[1] + 0.6 * x[4] * x[5] + Math.Exp(-x[6] * x[6]) * (1 + x[3])
        ),
        new("30 covariates, 4 relevant", true, 32, x =>
            Kernels.Expit(-0.5 + 0.8 * x[0] + 0.7 * x[2] + 0.4 * (x[5] * x[5] - 1) - 0.6 * x[3] * x[6])
        ),
        new("rare outcome", true, 8, x =>
            Kernels.Expit(-3.8 - 0.7 * x[0] - 0.5 * x[1] + 0.7 * x[2] + 0.5 * Math.Max(x[5], 0))
        ),
        new("weak signal", true, 8, x => Kernels.Expit(0.1 + 0.2 * Math.Abs(x[2]) * (1 + x[3]) + (x[4] > 0 ? 0.1 : 0))),
    ];

    public (TrainingSet Data, double[] Truth) Draw(int clusters, ulong seed)
    {
        var random = new RandomStream(seed);
        List<double[]> rows = [];
        List<int> groups = [];
        for (int cluster = 0; cluster < clusters; cluster++)
        {
            double level = random.NextNormal();
            double[][] units = [.. Enumerable.Range(0, 5 + random.NextBelow(16)).Select(_ => DrawUnit(level, random))];
            double treated = units.Sum(x => x[0]);
            foreach (double[] x in units)
                x[1] = (treated - x[0]) / (units.Length - 1);
            rows.AddRange(units);
            groups.AddRange(units.Select(_ => cluster));
        }
        double[] truth = [.. rows.Select(Mean)];
        double[] response = Array.ConvertAll(truth, mean =>
            IsBinary ? (random.NextUniform() < mean ? 1 : 0) : mean + random.NextNormal()
        );
        var features = new FeatureMatrix(
            rows.Count,
            Enumerable.Range(0, Features).Select(f => rows.Select(x => x[f]).ToArray())
        );
        return (new TrainingSet(features, response, [.. groups], IsBinary), truth);
    }

    private double[] DrawUnit(double level, RandomStream random)
    {
        double[] x = [.. Enumerable.Range(0, Features).Select(_ => random.NextNormal())];
        (x[3], x[4]) = (random.NextBelow(2), level);
        x[0] =
            random.NextUniform() < Kernels.Expit(0.1 + 0.2 * Math.Abs(x[2]) * (1 + x[3]) + (level > 0 ? 0.1 : 0))
                ? 1
                : 0;
        return x;
    }
}
