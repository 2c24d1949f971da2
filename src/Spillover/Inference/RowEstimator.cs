namespace Spillover.Inference;

/// <summary>Makes the rows of results: each with its interval, its doubts and its robustness.</summary>
internal sealed class RowEstimator(RunFacts facts, PointEstimator points, Func<RowDefinition, string[]> doubtsOf)
{
    public PointEstimator Points => points;

    /// <summary>Also the moments on the scale on which intervals are symmetric.</summary>
    public (Estimate Row, Moments Moments) Estimate(RowDefinition row)
    {
        Moments[] repeats = points.ByRepeat(row);
        Moments pooled = Moments.Pool(repeats);
        double margin = points.Margin(row, pooled, 1 - facts.Settings.Level);
        double value = row.Scale.Reported(pooled.Estimate);
        double slope = row.Scale == EffectScale.Difference ? 1 : value;
        string[] doubts = doubtsOf(row);
        double freer = pooled.Estimate + points.ShapeGap(row);
        var (low, high) = Interval(row, pooled, margin);
        if (freer != pooled.Estimate)
        {
            (low, high) = (
                Math.Min(low, row.Scale.Reported(freer - margin)),
                Math.Max(high, row.Scale.Reported(freer + margin))
            );
        }
        double nearestZero = Math.Clamp(0, Math.Min(freer, pooled.Estimate), Math.Max(freer, pooled.Estimate));
        var estimate = new Estimate
        {
            Policy = row.Label.Policy,
            Parameter = row.Label.Parameter,
            Reference = row.Label.Reference,
            Estimand = row.Estimand,
            Scale = row.Scale,
            Group = row.Facet.Group,
            Horizon = row.Facet.Horizon,
            Ring = row.Facet.Ring,
            Since = row.Facet.Since,
            Term = row.Facet.Term,
            Value = value,
            StdError = slope * pooled.StdError,
            ConfLow = low,
            ConfHigh = high,
            PValue = pooled.StdError > 0 ? points.Law(row, pooled).Tail(nearestZero / pooled.StdError) : null,
            DegreesOfFreedom = pooled.StdError > 0 ? pooled.DegreesOfFreedom : null,
            Supported = double.IsFinite(pooled.StdError) && Array.TrueForAll(doubts, DoubtCodes.LeavesSupport),
            Doubts = doubts,
            OutOfRange = !facts.IsPossible(row),
            Support = facts.Evidence.SupportOf(row),
            RepeatSpread = repeats.Length > 1 ? slope * Spread(repeats) : null,
            Robustness = row.Against is null && pooled.StdError > 0 ? RobustnessValues.Of(row, facts, points) : null,
        };
        return (estimate, pooled);
    }

    private static double Spread(Moments[] repeats)
    {
        double centre = repeats.Average(repeat => repeat.Estimate);
        return Math.Sqrt(repeats.Sum(repeat => Math.Pow(repeat.Estimate - centre, 2)) / (repeats.Length - 1));
    }

    private (double Low, double High) Interval(RowDefinition row, Moments pooled, double margin)
    {
        var symmetric = (
            Low: row.Scale.Reported(pooled.Estimate - margin),
            High: row.Scale.Reported(pooled.Estimate + margin)
        );
        if (row is not { Estimand.Kind.Interval: IntervalRule.WithinRange, Against: null } || !double.IsFinite(margin))
            return symmetric;
        if (!facts.Study.Response.IsProportion)
        {
            return (
                symmetric.Low,
                SkewedInterval.Upper(pooled.Estimate, margin, facts.Study.Response.Range(row.Facet))
            );
        }

        MeanEvidence evidence = facts.Evidence[row.Series[0]].Evidence;
        return
            evidence.Rarer(isProportion: true) < Math.Min(ProportionInterval.FewEvents, evidence.EffectivePlanned / 2)
            ? ProportionInterval.Of(
                pooled,
                evidence,
                (double)facts.Header.Data.Units / facts.Run.Sizes.Length,
                facts.Settings.Level
            )
            : symmetric;
    }
}
