using Spillover.Diagnostics;
using Spillover.Policies;
using Spillover.Preparation;
using Spillover.Results;

namespace Spillover.Inference;

/// <summary>Makes the rows of results: each with its interval, its support and its robustness.</summary>
internal sealed class RowEstimator
{
    private readonly FittedRun _run;
    private readonly GridPoint[] _points;
    private readonly RowDoubts _doubts;

    public RowEstimator(FittedRun run, RunDiagnostics diagnostics, PolicySupport[] support)
    {
        _run = run;
        _points = run.Header.Grids.Points();
        Points = new PointEstimator(run);
        Concerns =
        [
            .. run
                .Header.Study.Parts.SelectMany(part => part.Concerns(run, diagnostics, Points.ByRepeat))
                .Concat(Concern.Raised(run.Header, WildValues.Code))
                .Concat(Concern.Raised(run.Header, DroppedRows.CompleteCasesCode))
                .OfType<Concern>(),
        ];
        _doubts = new RowDoubts(run, support, Concerns);
    }

    public PointEstimator Points { get; }

    public IReadOnlyList<Concern> Concerns { get; }

    /// <summary>Also the moments on the scale on which intervals are symmetric.</summary>
    public (Estimate Row, Moments Moments) Estimate(RowPlace place)
    {
        Moments[] repeats = Points.ByRepeat(place);
        Moments pooled = Moments.Pool(repeats);
        double margin = Points.Margin(place, pooled, 1 - _run.Header.Settings.Level);
        double value = place.Scale.Reported(pooled.Estimate);
        double slope = place.Scale == EffectScale.Difference ? 1 : value;
        double centre = repeats.Average(repeat => repeat.Estimate);
        bool isPossible = IsPossible(place, value);
        string[] doubts = _doubts.Of(place, pooled.StdError, isPossible);
        var (low, high) = Interval(place, pooled, margin, doubts);
        var row = new Estimate
        {
            Policy = _points[place.Point].Grid.Policy,
            Parameter = _points[place.Point].Parameter,
            Reference = place.Estimand.HasReference ? _points[place.Reference].Parameter : null,
            Estimand = place.Estimand,
            Scale = place.Scale,
            Group = place.Slice.Group,
            Horizon = place.Slice.Horizon,
            Ring = place.Slice.Ring,
            Since = place.Slice.Since,
            Value = value,
            StdError = slope * pooled.StdError,
            ConfLow = low,
            ConfHigh = high,
            PValue = pooled.StdError > 0 ? Points.Law(place, pooled).Tail(pooled.Estimate / pooled.StdError) : null,
            DegreesOfFreedom = pooled.StdError > 0 ? pooled.DegreesOfFreedom : null,
            Supported = double.IsFinite(pooled.StdError) && Array.TrueForAll(doubts, DoubtCodes.LeavesSupport),
            Doubts = doubts,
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

    private static double RobustnessValue(double effect, double scale)
    {
        double ratio = effect * effect / scale;
        return ratio > 0 ? 2 / (1 + Math.Sqrt(1 + 4 / ratio)) : 0;
    }

    private (double Low, double High) Interval(RowPlace place, Moments pooled, double margin, string[] doubts)
    {
        bool isRare =
            place is { Estimand.IsEffect: false, Against: null }
            && _run.Header.Study.Response.IsProportion
            && doubts.Contains(DoubtCodes.FewEventsCode);
        return isRare && double.IsFinite(margin)
            ? ProportionInterval.Of(
                pooled,
                _doubts.Evidence(Combination.Series(place)[0]),
                (double)_run.Header.Data.Units / _run.Ids.Length,
                _run.Header.Settings.Level
            )
            : (place.Scale.Reported(pooled.Estimate - margin), place.Scale.Reported(pooled.Estimate + margin));
    }

    private bool IsPossible(RowPlace place, double value)
    {
        if (
            place is not { Scale: EffectScale.Difference, Against: null, Denominator: null }
            || _run.Header.Study.Response.Range(place.Slice) is not var (least, greatest)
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
        RepeatFit first = _run.Repeats[0];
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
