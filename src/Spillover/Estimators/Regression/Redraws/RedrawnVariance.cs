namespace Spillover.Estimators.Regression.Redraws;

/// <summary>Means over the redraws, for a term z net of the others and the residuals ẽ.</summary>
/// <param name="Information">Of z′z.</param>
/// <param name="Scores">Of (z′ẽ)².</param>
/// <param name="ScoresByWhole">Of the same, taken within each assigned whole and summed; zero where units were assigned.</param>
/// <param name="Overlaps">Of the squared product of two redraws' z.</param>
internal sealed record RedrawnVariance(double Information, double Scores, double ScoresByWhole, double Overlaps)
{
    // With no margin, coverage falls by up to five points where effects vary widely and few wholes are treated.
    private const double Margin = 2;

    /// <summary>The effective number of independent draws behind the term.</summary>
    private double Draws => Overlaps > 0 ? Information * Information / Overlaps : double.PositiveInfinity;

    public double DegreesOfFreedom => Math.Max(Draws - 2, 1);

    /// <summary>
    /// The larger of the variance over the redraws and CR2's. CR2 alone sees effects that vary, but
    /// it takes the wholes as independent. Neighbouring villages share their shocks and enter a
    /// slope with opposite signs, and the redraws show how much of its variance cancels so.
    /// </summary>
    /// <param name="contrast">The observed z/z′z.</param>
    /// <param name="byWhole">CR2's variance.</param>
    public double Variance(double[] contrast, double byWhole)
    {
        if (!(Information > 0))
            return byWhole;
        double scale = Kernels.Dot(contrast, contrast) / Information;
        double redrawn = Scores * scale * (double.IsFinite(Draws) ? Draws / DegreesOfFreedom : 1);
        double cancelled = Math.Max(ScoresByWhole - Margin * Scores, 0) * scale;
        return Math.Max(redrawn, byWhole - cancelled);
    }
}
