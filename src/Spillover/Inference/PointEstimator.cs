using Spillover.Averages;
using Spillover.Learning.Numerics;
using Spillover.Results;

namespace Spillover.Inference;

/// <summary>
/// Turns influence values into a row's estimate and standard error, in each repeat and over them all.
/// </summary>
internal sealed class PointEstimator
{
    // A difference this small beside its terms is rounding: the two policies are the same.
    private const double Rounding = 1e-13;

    private readonly FittedRun _run;
    private readonly IPooling[][] _pooling;

    public PointEstimator(FittedRun run)
    {
        _run = run;
        IPooling[] ofParts =
        [
            .. Enumerable
                .Range(1, run.Header.Layout.PopulationCount - 1)
                .Select(population => run.Pooling([], population)),
        ];
        _pooling = Array.ConvertAll(run.Repeats, repeat => (IPooling[])[run.Pooling(repeat.Folds, 0), .. ofParts]);
    }

    public Student Law(RowPlace row, Moments moments) =>
        new(moments.DegreesOfFreedom, PopulationsOf(row).Max(population => _pooling[0][population].SmallSampleFactor));

    /// <summary>Half the width of an interval that leaves this chance outside it.</summary>
    public double Margin(RowPlace row, Moments moments, double tail) =>
        moments.StdError > 0 ? Law(row, moments).Quantile(tail) * moments.StdError : moments.StdError;

    public IPooling Pooling => _pooling[0][0];

    public Moments[] ByRepeat(RowPlace row)
    {
        var moments = new Moments[_run.Repeats.Length];
        for (int repeat = 0; repeat < moments.Length; repeat++)
            moments[repeat] = InRepeat(row, repeat);
        return moments;
    }

    public Moments InRepeat(RowPlace row, int repeat)
    {
        using var scratch = new Scratch();
        return Centre(row, repeat, scratch).Moments;
    }

    /// <summary>Also gives the deviations, scaled so that the products of two rows' sum to their covariance.</summary>
    public (Moments Moments, Memory<double> Deviations) Centre(RowPlace row, int repeat, Scratch lender)
    {
        IPooling PoolingOf(int population) => _pooling[repeat][population].Between(row.Point, row.Other);
        IPooling pooling = PoolingOf(PopulationsOf(row).First());
        using var scratch = new Scratch();
        List<Memory<double>> centred = [];
        double size = 0;

        // The function asks for the means in the order of its slopes.
        Linearised function = Combination.Of(row, series =>
        {
            double[] sums = _run.Repeats[repeat].Influence[series];
            centred.Add(scratch.Unset(pooling.Parts));
            size = Math.Max(size, Math.Sqrt(Kernels.Dot(sums, sums) / sums.Length));
            double mean = PoolingOf(PopulationOf(series)).Centre(sums, centred[^1].Span);
            return IsUnseen(repeat, series) ? double.NaN : mean;
        });

        Memory<double> deviations = lender.Zeros(pooling.Parts);
        for (int term = 0; term < centred.Count; term++)
            Kernels.AddScaled(deviations.Span, function.Slopes[term].Slope, centred[term].Span);
        double error = Math.Sqrt(pooling.Variance(deviations.Span));
        if (!double.IsFinite(error + function.Value))
            return (new Moments(double.NaN, double.NaN), deviations);

        double rounding = Rounding * size * Math.Abs(function.Slopes[0].Slope);
        bool isNothing = centred.Count > 1 && error * Math.Sqrt(pooling.Parts) + Math.Abs(function.Value) <= rounding;
        double freedom =
            error > 0 && !isNothing ? Freedom(deviations, error, PopulationsOf(row).Select(PoolingOf)) : pooling.Parts;
        return (isNothing ? new Moments(0, 0, freedom) : new Moments(function.Value, error, freedom), deviations);
    }

    private int PopulationOf(int series) => _run.Header.Layout.PopulationOf(series, _run.Header.PolicyValues);

    private IEnumerable<int> PopulationsOf(RowPlace row) => Combination.Series(row).Select(PopulationOf).Distinct();

    private bool IsUnseen(int repeat, int series) =>
        _run.Repeats[repeat].Points[series / Means.Count].Evidence?[series % Means.Count].IsUnseen == true;

    /// <summary>A difference between groups has no more than either group allows.</summary>
    private double Freedom(Memory<double> deviations, double error, IEnumerable<IPooling> poolings)
    {
        double bySpread = _run.Header.Study.Design.DegreesOfFreedom(
            Student.EffectiveDegreesOfFreedom(deviations.Span, error)
        );
        return poolings.Min(pooling => pooling.DegreesOfFreedom(deviations.Span, bySpread));
    }
}
