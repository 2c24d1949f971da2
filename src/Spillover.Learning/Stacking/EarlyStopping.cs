using Spillover.Learning.Preparation;

namespace Spillover.Learning.Stacking;

/// <summary>One fold's fit, advanced a stage at a time: more trees, more steps or a weaker penalty.</summary>
internal interface IStagedFit
{
    /// <summary>Takes the next stage, from training rows alone, and predicts the fold's held-out rows.</summary>
    void Advance(Span<double> heldOut);

    /// <summary>Keeps the current stage as the best so far.</summary>
    void Keep();
}

internal static class EarlyStopping
{
    /// <summary>
    /// Advances all folds together and keeps the stage of least pooled error, whose held-out predictions are returned.
    /// One stopping point for all folds flatters those predictions far less than one for each would.
    /// </summary>
    public static double[] Run(
        PreparedData data,
        IReadOnlyList<IStagedFit> fits,
        int maxStages,
        int patience,
        CancellationToken cancellation
    )
    {
        const double WorthwhileGain = 2e-4;
        // A plateau may yet give way, but an error that keeps rising is overfitting.
        const int MostRises = 3;
        double previous = double.PositiveInfinity;
        int rises = 0;
        double[] current = new double[data.ValidatedRows],
            best = new double[data.ValidatedRows];
        double bestError = double.PositiveInfinity,
            lastMilestone = double.PositiveInfinity;
        for (int stage = 0, idle = 0; stage < maxStages && idle < patience && rises < MostRises; stage++, idle++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int fold = 0; fold < fits.Count; fold++)
                fits[fold].Advance(data.Splits[fold].Held(current));
            double error = data.SquaredError(current);
            rises = error > previous ? rises + 1 : 0;
            previous = error;
            if (!(error < bestError))
                continue;
            if (error < lastMilestone * (1 - WorthwhileGain))
                (lastMilestone, idle) = (error, -1);
            (bestError, best, current) = (error, current, best);
            foreach (var fit in fits)
                fit.Keep();
        }
        return double.IsFinite(bestError) ? best : throw new ArithmeticException("the fit diverged");
    }
}
