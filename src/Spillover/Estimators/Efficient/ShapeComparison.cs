namespace Spillover.Estimators.Efficient;

/// <summary>
/// Compares the shapes on one repeat's fits. Two shapes' influence values differ by zero on average if the stricter
/// holds.
/// </summary>
internal sealed class ShapeComparison
{
    // In small clusters a polynomial passes through every count, and differs from the share only by rounding.
    private const double Rounding = 1e-7;

    private readonly ValueCollector[] _shapes;
    private readonly PointFit[][] _points;
    private readonly int[] _firstPoints;
    private readonly Populations _populations;

    /// <summary>The shapes come freest first. Only all units together are judged, and they are tested in every response.</summary>
    public ShapeComparison(ValueCollector[] shapes, PolicyLayout layout)
    {
        _shapes = shapes;
        _populations = layout.Populations;
        _points = Array.ConvertAll(shapes, shape => Arrays.Of(layout.PolicyValues, shape.Summarise));
        _firstPoints =
        [
            .. layout.Responses.Select((_, response) => response * _populations.Domains * layout.PolicyValues),
        ];
    }

    public static bool Supports(PointFit point, Populations populations) =>
        Judged(point, populations).All(weights => weights.Supported);

    /// <summary>By the weights alone.</summary>
    public IShape Automatic() =>
        KnownShapes.Of(
            KnownShapes.Automatic.FirstOrDefault(
                kind =>
                    Array.TrueForAll(_points[Array.FindIndex(_shapes, values => values.Shape.Kind == kind)], Supports),
                KnownShapes.Automatic[^1]
            )
        );

    /// <summary>With no pooling there are no tests, as when only weights were computed.</summary>
    public ShapeSummary[] Summarise(Func<int, IPooling>? pooling, ulong seed) =>
        [
            .. _shapes.Select(
                (values, shape) =>
                    new ShapeSummary(
                        values.Shape,
                        Array.ConvertAll(_points[shape], Supports),
                        Array.ConvertAll(_points[shape], point =>
                            Judged(point, _populations).Min(weights => weights.EffectiveClusters)
                        ),
                        pooling is null
                            ? null
                            : Enumerable
                                .Range(0, shape)
                                .Reverse()
                                .Select(freer => Test(shape, freer, pooling, seed))
                                .FirstOrDefault(test => test is not null)
                    )
            ),
        ];

    private static IEnumerable<WeightSummary> Judged(PointFit point, Populations populations) =>
        point.Weights.Where((_, mean) => !populations.IsVacant(0, mean));

    private bool Supports(PointFit point) => Supports(point, _populations);

    private ShapeTest? Test(int shape, int freer, Func<int, IPooling> poolingOf, ulong seed)
    {
        IPooling[] poolings = Arrays.Of(Means.Count, poolingOf);
        List<Memory<double>> series = [];
        double statistic = 0;
        double score = 0;
        var tested =
            from first in _firstPoints
            from place in Enumerable.Range(0, _points[shape].Length * Means.Count)
            where IsSupported(shape, place) && IsSupported(freer, place)
            select first * Means.Count + place;
        foreach (int index in tested)
        {
            IPooling pooling = poolings[index % Means.Count];
            double[] differences = _shapes[shape].Influence[index].ToArray();
            double[] deviations = new double[pooling.Length];
            pooling.Centre(differences, deviations);
            double scale = Math.Sqrt(Kernels.Dot(deviations, deviations));
            _shapes[freer].Influence[index].AddTo(differences, -1);
            double mean = pooling.Centre(differences, deviations);
            double error = Math.Sqrt(pooling.Variance(deviations));
            if (!(error > Rounding * scale) || !double.IsFinite(error))
                continue;

            series.Add(deviations);
            statistic = Math.Max(statistic, Math.Abs(mean) / error);
            score = Math.Max(
                score,
                new Student(
                    pooling.DegreesOfFreedom(deviations, Student.EffectiveDegreesOfFreedom(deviations, error)),
                    pooling.SmallSampleFactor
                ).NormalScore(mean / error)
            );
        }
        return series.Count == 0
            ? null
            : new ShapeTest(
                _shapes[freer].Shape,
                statistic,
                new GaussianMaximum(seed).Evaluate(poolings[0].AsIndependent(series), 1 - ShapeTest.Level, score).Tail
            );
    }

    private bool IsSupported(int shape, int series) =>
        _points[shape][series / Means.Count].Weights[series % Means.Count].Supported;
}
