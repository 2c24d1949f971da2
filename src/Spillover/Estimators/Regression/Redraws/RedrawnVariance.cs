namespace Spillover.Estimators.Regression.Redraws;

/// <summary>Means over the redraws, for a term z net of the others and the residuals ẽ.</summary>
/// <param name="Information">Of z′z.</param>
/// <param name="Scores">Of (z′ẽ)².</param>
/// <param name="ScoresByAssignmentUnit">Of the same, taken within each assignment unit and summed; zero where units were assigned.</param>
/// <param name="Overlaps">Of the squared product of two redraws' z.</param>
/// <param name="Kept">z′ẽ in each redraw that is kept, and then the same with a random sign for each assignment unit.</param>
internal sealed record RedrawnVariance(
    double Information,
    double Scores,
    double ScoresByAssignmentUnit,
    double Overlaps,
    double[] Kept
)
{
    /// <summary>The effective number of independent draws behind the term.</summary>
    private double Draws => Overlaps > 0 ? Information * Information / Overlaps : double.PositiveInfinity;

    public double DegreesOfFreedom => Math.Max(Draws - 2, 1);

    /// <summary>The first two blocks of the slope's series, as <see cref="RedrawnLottery"/> takes them.</summary>
    /// <param name="contrast">The observed z/z′z.</param>
    public double[] Deviations(double[] contrast)
    {
        double scale = Information > 0 ? Kernels.Dot(contrast, contrast) / Information : 0;
        double redrawn = Scores * scale * (double.IsFinite(Draws) ? Draws / DegreesOfFreedom : 1);
        // The allowance for few draws must not count as variance that fails to cancel.
        double signed = ScoresByAssignmentUnit * scale + RedrawnLottery.Margin * (redrawn - Scores * scale);
        return [.. WithSquares(Kept[..(Kept.Length / 2)], redrawn), .. WithSquares(Kept[(Kept.Length / 2)..], signed)];
    }

    private static double[] WithSquares(double[] scores, double squares)
    {
        Kernels.Scale(scores, Kernels.Dot(scores, scores) is > 0 and var own ? Math.Sqrt(squares / own) : 0);
        return scores;
    }
}
