namespace Spillover.Estimators.Efficient;

/// <summary>
/// Fixed numbers in small blocks make some patterns rare that a policy gives often. A study that happens to lack their heavy
/// weights shows too little variance. The lottery is known, so its redraws tell how much is missing.
/// </summary>
internal static class AbsentWeights
{
    // Threshold: The lottery is redrawn for so many units in all to find its rare weights. A larger study has met them itself.
    private const int RedrawnUnits = 120_000;

    // Threshold: It is redrawn at most so many times, since a still rarer pattern is for `poor-support` to find.
    private const int MostRedraws = 60;

    // Threshold: An error is widened where the redraws' weights call for this factor. Less is noise.
    private const double LeastWidening = 1.15;

    public static RepeatFit[] AllowFor(
        RepeatFit[] fits,
        EfficientEstimator estimator,
        ILottery lottery,
        Workers workers
    )
    {
        var (question, task, models, _) = estimator;
        int redraws = Math.Min(MostRedraws, RedrawnUnits / task.Data.UnitCount);
        if (redraws < 2)
            return fits;

        var ofWeights = PolicyTask.OfWeights(task.Units, task.Variance, task.Policies);
        TreatmentLaws laws = models.Treatment.Among(task.Units.Neighbourhood, question.Dependence);
        Split split = models.Treatment[0].Split;
        ScoreTable Weigh(int redraw)
        {
            double[] treatment = new double[task.Data.UnitCount];
            lottery.Draw(
                redraw,
                new RandomStream(RandomStream.Derive((ulong)split.Seed, "weights", redraw)),
                treatment
            );
            Split redrawn = split with { Data = task.Data.WithTreatment(Array.ConvertAll(treatment, own => (int)own)) };
            return new Repeat(ofWeights, question.Sums, redrawn, workers.Cancellation)
                .Weigh([fits[0].Shape], laws, new Workers(1, workers.Cancellation))
                .Values[0]
                .Scores();
        }
        ScoreTable[] others = workers.Map(redraws, Weigh);

        MeanScore Widened(MeanScore score)
        {
            SeriesKey key = new(score.Key.Estimand, new Facet(score.Key.Facet.Group, null), score.Key.Point);
            double factor = Math.Sqrt(others.Average(other => Squares(other.Mean(key))) / Squares(score));
            return factor > LeastWidening && double.IsFinite(factor) ? score with { Widening = factor } : score;
        }
        return Array.ConvertAll(fits, fit => fit with { Scores = new ScoreTable(fit.Scores.Means.Select(Widened)) });
    }

    /// <summary>In proportion to the sum of the clusters' squared weights.</summary>
    private static double Squares(MeanScore? score) =>
        score?.Weights is { EffectiveClusters: > 0 } weights
            ? weights.MeanWeight * weights.MeanWeight / weights.EffectiveClusters
            : 0;
}
