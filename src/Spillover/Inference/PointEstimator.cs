using System.Runtime.CompilerServices;
using MathNet.Numerics;
using Spillover.Averages;
using Spillover.Diagnostics;
using Spillover.Learning.Numerics;
using Spillover.Results;

namespace Spillover.Inference;

internal readonly record struct Moments(double Estimate, double StdError, double DegreesOfFreedom = double.NaN);

/// <summary>Turns influence values into an estimate, its standard error and its interval.</summary>
internal sealed class PointEstimator(FittedRun run)
{
    // A difference this small beside its terms is rounding: the two policies are the same.
    private const double Rounding = 1e-13;

    private readonly IPooling[] _pooling = Array.ConvertAll(run.Repeats, IPooling (repeat) =>
        new FoldPooling(repeat.Folds)
    );

    public Student Law(double? degreesOfFreedom) => new(degreesOfFreedom ?? double.NaN, _pooling[0].Stretch);

    /// <summary>Half the width of an interval that leaves this chance outside it.</summary>
    public double Margin(double error, double? degreesOfFreedom, double tail) =>
        error > 0 ? Law(degreesOfFreedom).Quantile(tail) * error : error;

    /// <summary>
    /// The median estimate, and the median of each repeat's variance plus its squared distance from that.
    /// </summary>
    public static Moments Pool(IReadOnlyList<Moments> repeats)
    {
        double estimate = Medians.Of(repeats, repeat => repeat.Estimate);
        return new Moments(
            estimate,
            Math.Sqrt(
                Medians.Of(repeats, repeat => Math.Pow(repeat.StdError, 2) + Math.Pow(repeat.Estimate - estimate, 2))
            ),
            Medians.Of(repeats, repeat => repeat.DegreesOfFreedom)
        );
    }

    public Moments[] ByRepeat(Combination combination)
    {
        double[] deviations = new double[run.Ids.Length];
        var moments = new Moments[run.Repeats.Length];
        for (int repeat = 0; repeat < moments.Length; repeat++)
            moments[repeat] = Centre(combination, repeat, deviations);
        return moments;
    }

    /// <summary>
    /// Also writes each cluster's deviation, scaled so that products of two such series sum to their covariance.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public Moments Centre(Combination combination, int repeat, double[] deviations)
    {
        double[] plus = run.Repeats[repeat].Influence[combination.Plus];
        double[] sums = [.. plus];
        if (combination.Minus is { } minus)
            Kernels.AddScaled(sums, -1, run.Repeats[repeat].Influence[minus]);

        double estimate = _pooling[repeat].Centre(sums, deviations);
        double error = Math.Sqrt(Kernels.Dot(deviations, deviations));
        if (!double.IsFinite(error))
            return new Moments(double.NaN, double.NaN);
        double size = Math.Sqrt(Kernels.Dot(plus, plus) / plus.Length);
        return combination.Minus is not null && error * Math.Sqrt(plus.Length) + Math.Abs(estimate) <= Rounding * size
            ? new Moments(0, 0, plus.Length)
            : new Moments(
                estimate,
                error,
                error > 0
                    ? Math.Min(Student.Carrying(deviations, error), _pooling[repeat].MostDegreesOfFreedom)
                    : plus.Length
            );
    }

    public Estimate Estimate(Estimand estimand, IReadOnlyList<PolicySupport> points, int point, int reference)
    {
        var combination = Combination.Of(estimand, point, reference);
        Moments[] repeats = ByRepeat(combination);
        var (value, error, freedom) = Pool(repeats);
        double margin = Margin(error, freedom, 1 - run.Header.Settings.Level);
        double centre = repeats.Average(repeat => repeat.Estimate);
        bool tooClose =
            estimand is Estimand.SpilloverTreated or Estimand.SpilloverUntreated or Estimand.Overall
            && points[point].IsTooCloseTo(points[reference]);
        return new Estimate
        {
            Policy = points[point].Policy,
            Parameter = points[point].Parameter,
            Reference = estimand.HasReference ? points[reference].Parameter : null,
            Estimand = estimand,
            Value = value,
            StdError = error,
            ConfLow = value - margin,
            ConfHigh = value + margin,
            DegreesOfFreedom = error > 0 ? freedom : null,
            PValue = error > 0 ? Law(freedom).Tail(value / error) : null,
            Supported =
                combination.Minus == combination.Plus
                || (
                    double.IsFinite(error)
                    && !tooClose
                    && Holds(combination.Plus)
                    && Holds(combination.Minus ?? combination.Plus)
                ),
            RepeatSpread =
                repeats.Length > 1
                    ? Math.Sqrt(repeats.Sum(repeat => Math.Pow(repeat.Estimate - centre, 2)) / (repeats.Length - 1))
                    : null,
        };

        bool Holds(int series) => points[series / Means.Count].Weights(series % Means.Count).Supported;
    }
}
