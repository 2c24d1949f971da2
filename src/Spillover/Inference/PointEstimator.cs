using System.Collections.Concurrent;

namespace Spillover.Inference;

/// <summary>Turns scores into a row's estimate and standard error, by the run's rule of variance.</summary>
internal sealed class PointEstimator(FittedRun run)
{
    // A difference this small beside its terms is rounding: the two policies are the same.
    private const double Rounding = 1e-13;

    // In small clusters a polynomial passes through every count, and differs from the share only by rounding.
    private const double SameShape = 1e-7;

    // Threshold: An interval is stretched to hold the freer shape's where they differ by so many standard errors, which
    // noise would not often explain.
    private const double TellingGap = 1.5;

    private readonly ConcurrentDictionary<long, IPooling> _ofPopulations = new();
    private readonly ConcurrentDictionary<ClusterValues, IPooling> _ofOwnUnits = new();
    private readonly ConcurrentDictionary<RowDefinition, Moments[]> _moments = new(ReferenceEqualityComparer.Instance);

    private FittedRun Run => run;

    /// <summary>That of all units, which serves for whatever does not depend on the population.</summary>
    public IPooling Pooling => PoolingOf(0, 0);

    /// <summary>Whether its deviations line up with those of another outcome's run.</summary>
    public bool HasSamePsus(PointEstimator other) =>
        Pooling.Length == other.Pooling.Length && run.HasClustersOf(other.Run);

    public Student Law(RowDefinition row, Moments moments) =>
        new(moments.DegreesOfFreedom, row.AllSeries.Max(key => PoolingAt(row, 0, key).SmallSampleFactor));

    /// <summary>Half the width of an interval that leaves this chance outside it.</summary>
    public double Margin(RowDefinition row, Moments moments, double tail) =>
        moments.StdError > 0 ? Law(row, moments).Quantile(tail) * moments.StdError : moments.StdError;

    public Moments[] ByRepeat(RowDefinition row) => _moments.GetOrAdd(row, InEachRepeat);

    /// <summary>Scaled so that the products of two rows' sum to their covariance.</summary>
    public Memory<double> Deviations(RowDefinition row, int repeat, Scratch lender) =>
        Linearise(row, repeat, lender, score => score.Sums).Deviations;

    /// <summary>
    /// How far the row moves when its polynomial is dropped, if that is more than noise would often explain;
    /// otherwise zero. It is the bias that the polynomial may have brought.
    /// </summary>
    public double ShapeGap(RowDefinition row)
    {
        if (!Array.TrueForAll(row.AllSeries, key => run.Repeats[0].Scores.Mean(key)?.FreerSums is not null))
            return 0;
        using var scratch = new Scratch();
        Centred own = Linearise(row, 0, scratch, score => score.Sums);
        Centred freer = Linearise(row, 0, scratch, score => ((MeanScore)score).FreerSums!);
        Kernels.AddScaled(freer.Deviations.Span, -1, own.Deviations.Span);
        double gap = freer.Value - own.Value;
        double error = Math.Sqrt(Pooling.Variance(freer.Deviations.Span));
        return Math.Abs(gap) > TellingGap * error && error > SameShape * ByRepeat(row)[0].StdError ? gap : 0;
    }

    private Centred Linearise(RowDefinition row, int repeat, Scratch lender, Func<Score, ClusterValues> sumsOf)
    {
        ScoreTable scores = run.Repeats[repeat].Scores;
        if (Array.Exists(row.AllSeries, key => scores.Find(key) is null))
            return new Centred(double.NaN, lender.Zeros(Pooling.Length), 0);

        int length = PoolingAt(row, repeat, row.Series[0]).Length;
        using var scratch = new Scratch();
        List<Memory<double>> centred = [];
        double size = 0;

        // The function asks for the series in the order of its gradient.
        Linearised function = row.At(key =>
        {
            Score score = scores[key];
            centred.Add(scratch.Unset(length));
            size = Math.Max(size, score.Sums.Size);
            double mean = PoolingAt(row, repeat, key).Centre(sumsOf(score).All(scratch), centred[^1].Span);
            return score is MeanScore { Evidence.IsUnseen: true }
                ? double.NaN
                : score.Estimate ?? sumsOf(score).OfSums?.Estimate ?? mean;
        });
        Memory<double> deviations = lender.Zeros(length);
        for (int term = 0; term < centred.Count; term++)
            Kernels.AddScaled(deviations.Span, function.Gradient[term].Derivative, centred[term].Span);
        double rounding = centred.Count > 1 ? Rounding * size * Math.Abs(function.Gradient[0].Derivative) : -1;
        return new Centred(function.Value, deviations, rounding);
    }

    private Moments MomentsOf(RowDefinition row, int repeat)
    {
        using var scratch = new Scratch();
        var (value, deviations, rounding) = Linearise(row, repeat, scratch, score => score.Sums);
        var undefined = new Moments(double.NaN, double.NaN);
        if (!double.IsFinite(value))
            return undefined;
        IPooling[] poolings = [.. row.AllSeries.Select(key => PoolingAt(row, repeat, key)).Distinct()];
        IPooling pooling = PoolingAt(row, repeat, row.Series[0]);
        double error = Math.Sqrt(pooling.Variance(deviations.Span));
        if (!double.IsFinite(error))
            return undefined;
        if (error * Math.Sqrt(pooling.Length) + Math.Abs(value) <= rounding)
            return new Moments(0, 0, pooling.Length);
        WeightSummary? weights = run.Repeats[repeat].Scores.Mean(row.Series[0])?.Weights;
        return new Moments(value, error, error > 0 ? Freedom(deviations, error, weights, poolings) : pooling.Length);
    }

    private IPooling PoolingAt(RowDefinition row, int repeat, SeriesKey key) =>
        PoolingOf(run.Repeats[repeat].Scores[key], repeat).Between(row.Series[0].Point ?? 0, row.Series[^1].Point ?? 0);

    private Moments[] InEachRepeat(RowDefinition row)
    {
        var moments = new Moments[run.Repeats.Length];
        for (int repeat = 0; repeat < moments.Length; repeat++)
            moments[repeat] = run.IsCopy(repeat) ? moments[0] : MomentsOf(row, repeat);
        double widening =
            Math.Max(1, HigherError(row) / moments[0].StdError)
            * row.AllSeries.Max(key => run.Repeats[0].Scores.Mean(key)?.Widening ?? 1);
        return widening > 1 && double.IsFinite(widening)
            ? Array.ConvertAll(moments, own => own with { StdError = widening * own.StdError })
            : moments;
    }

    /// <summary>
    /// The first repeat's standard error with one more degree, which allows for what the polynomial misses. Zero where
    /// that was not kept.
    /// </summary>
    private double HigherError(RowDefinition row)
    {
        if (!Array.TrueForAll(row.AllSeries, key => run.Repeats[0].Scores.Mean(key)?.HigherSums is not null))
            return 0;
        using var scratch = new Scratch();
        Centred higher = Linearise(row, 0, scratch, score => ((MeanScore)score).HigherSums!);
        return Math.Sqrt(PoolingAt(row, 0, row.Series[0]).Variance(higher.Deviations.Span));
    }

    public IPooling PoolingOf(Score score, int repeat) =>
        score.DegreesOfFreedom is { } freedom ? run.Variance.Corrected(run.Sizes.Length, freedom)
        : score.OwnTotals is { } totals ? _ofOwnUnits.GetOrAdd(totals, run.Variance.Pooling)
        : PoolingOf(score.Population, repeat);

    /// <summary>Only the paper's average of all units depends on the folds.</summary>
    private IPooling PoolingOf(int population, int repeat) =>
        _ofPopulations.GetOrAdd(population == 0 ? -repeat : population, _ =>
            run.Variance.Pooling(run.Repeats[repeat].Folds, population)
        );

    /// <summary>A difference between groups has no more than either group allows.</summary>
    private double Freedom(
        Memory<double> deviations,
        double error,
        WeightSummary? weights,
        IEnumerable<IPooling> poolings
    )
    {
        double effective = Student.EffectiveDegreesOfFreedom(deviations.Span, error);
        double bySpread = weights is null
            ? EvidenceRules.DegreesOfFreedom(effective)
            : run.Header.Study.Design.DegreesOfFreedom(effective, weights);
        return poolings.Min(pooling => pooling.DegreesOfFreedom(deviations.Span, bySpread));
    }

    /// <summary>A row that is no larger than its rounding is exactly zero. That of one series is negative, so it never is.</summary>
    private readonly record struct Centred(double Value, Memory<double> Deviations, double Rounding);
}
