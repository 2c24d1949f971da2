using Spillover.Diagnostics;
using Spillover.Policies;
using Spillover.Results;

namespace Spillover.Inference;

/// <summary>Makes the rows of results: each with its interval, its support and its robustness.</summary>
internal sealed class RowEstimator(FittedRun run, PolicySupport[] support) : IRowEstimator
{
    private readonly GridPoint[] _points = run.Header.Grids.Points();

    public PointEstimator Points { get; } = new(run);

    /// <summary>Also the moments on the scale on which intervals are symmetric.</summary>
    public (Estimate Row, Moments Moments) Estimate(RowPlace place)
    {
        Moments[] repeats = Points.ByRepeat(place);
        Moments pooled = Moments.Pool(repeats);
        double margin = Points.Margin(place, pooled, 1 - run.Header.Settings.Level);
        double value = place.Scale.Reported(pooled.Estimate);
        double slope = place.Scale == EffectScale.Difference ? 1 : value;
        double centre = repeats.Average(repeat => repeat.Estimate);
        bool isPossible = IsPossible(place, value);
        var row = new Estimate
        {
            Policy = _points[place.Point].Grid.Policy,
            Parameter = _points[place.Point].Parameter,
            Reference = place.Estimand.HasReference ? _points[place.Reference].Parameter : null,
            Estimand = place.Estimand,
            Scale = place.Scale,
            Group = place.Slice.Group,
            Horizon = place.Slice.Horizon,
            Value = value,
            StdError = slope * pooled.StdError,
            ConfLow = place.Scale.Reported(pooled.Estimate - margin),
            ConfHigh = place.Scale.Reported(pooled.Estimate + margin),
            PValue = pooled.StdError > 0 ? Points.Law(place, pooled).Tail(pooled.Estimate / pooled.StdError) : null,
            DegreesOfFreedom = pooled.StdError > 0 ? pooled.DegreesOfFreedom : null,
            Supported = double.IsFinite(pooled.StdError) && isPossible && HasSupport(place),
            OutOfRange = !isPossible,
            RepeatSpread =
                repeats.Length > 1
                    ? slope
                        * Math.Sqrt(repeats.Sum(repeat => Math.Pow(repeat.Estimate - centre, 2)) / (repeats.Length - 1))
                    : null,
            Robustness =
                place.Estimand.IsEffect && place.Against is null && pooled.StdError > 0
                    ? RobustnessOf(place, pooled, margin)
                    : null,
        };
        return (row, pooled);
    }

    public Moments[] ByRepeat(RowPlace place) => Points.ByRepeat(place);

    public bool HasSupport(RowPlace place) =>
        HasSupport(place, place.Slice) && (place.Against is not { } other || HasSupport(place, other));

    private static double RobustnessValue(double effect, double scale)
    {
        double ratio = effect * effect / scale;
        return ratio > 0 ? 2 / (1 + Math.Sqrt(1 + 4 / ratio)) : 0;
    }

    private bool HasSupport(RowPlace place, Slice slice)
    {
        int[] series = Combination.Series(place, slice);
        bool tooClose =
            place.Estimand is Estimand.SpilloverTreated or Estimand.SpilloverUntreated or Estimand.Overall
            && support[slice.FirstPoint + place.Point].IsTooCloseTo(support[slice.FirstPoint + place.Reference]);
        return (series is [var first, var second] && first == second)
            || (
                !tooClose
                && Array.TrueForAll(series, one => support[one / Means.Count].Weights(one % Means.Count).Supported)
            );
    }

    private bool IsPossible(RowPlace place, double value)
    {
        if (
            place is not { Scale: EffectScale.Difference, Against: null, Denominator: null }
            || run.Header.Study.Response.Range(place.Slice) is not var (least, greatest)
        )
        {
            return true;
        }
        double allowance = 1e-9 * (greatest - least);
        return place.Estimand.IsEffect
            ? !(Math.Abs(value) > greatest - least + allowance)
            : !(value < least - allowance || value > greatest + allowance);
    }

    private Robustness? RobustnessOf(RowPlace place, Moments pooled, double margin)
    {
        RepeatFit first = run.Repeats[0];
        if (first.Sensitivity is not { } sums || sums.WeightVariance(place) is not { } weights)
            return null;

        // A ratio is one just where the difference is zero.
        if (place.Scale != EffectScale.Difference)
            return Estimate(place with { Scale = EffectScale.Difference }).Row.Robustness;

        double residuals = sums.ResidualVariance(place.Slice);
        var robustness = new Robustness
        {
            Value = RobustnessValue(pooled.Estimate, residuals * weights),
            IntervalValue = RobustnessValue(Math.Max(0, Math.Abs(pooled.Estimate) - margin), residuals * weights),
            ResidualVariance = residuals,
            WeightVariance = weights,
        };
        return first.Benchmark is not { } without
            ? robustness
            : robustness with
            {
                BenchmarkOutcomeShare = Math.Max(0, 1 - residuals / without.Sensitivity.ResidualVariance(place.Slice)),
                BenchmarkWeightShare = Math.Max(
                    0,
                    1 - (without.Sensitivity.WeightVariance(place) ?? weights) / weights
                ),
                BenchmarkShift =
                    Combination.Of(place, series => without.Means[series]).Value - Points.InRepeat(place, 0).Estimate,
            };
    }
}
