namespace Spillover.Estimators.Regression.Redraws;

/// <summary>A figure of the observed assignment, beside its mean over the redraws.</summary>
/// <param name="Observed">Its value in the data.</param>
/// <param name="Expected">Its mean over the redraws.</param>
/// <param name="IsBeyond">Whether it lies beyond every redraw's, and far from their mean.</param>
internal readonly record struct RedrawnFigure(double Observed, double Expected, bool IsBeyond)
{
    // Threshold: A figure must be this share from its redraws' mean to mark rows. Among assignment units of equal size,
    // a few missing outcomes put it beyond the redraws, and harm nothing.
    private const double HarmlessGap = 0.05;

    public bool Matters => IsBeyond && Math.Abs(Observed - Expected) > HarmlessGap * Math.Abs(Expected);
}

/// <summary>Whether the lottery could well have given the observed assignment, and the units that are analysed.</summary>
/// <param name="Products">The products of the terms, which show how treatment bunches.</param>
/// <param name="UnweightedProducts">The same with no weights.</param>
/// <param name="AssignmentUnits">How many of the assignment units are treated.</param>
/// <param name="Rows">The mean treatment of the units that are analysed.</param>
/// <param name="WeightedRows">The same, by their weights.</param>
internal sealed record LotteryLikeness(
    RedrawnFigure[] Products,
    RedrawnFigure[] UnweightedProducts,
    RedrawnFigure AssignmentUnits,
    RedrawnFigure Rows,
    RedrawnFigure WeightedRows
)
{
    public Messages Explain(AnalysisOptions options, int redraws)
    {
        // A sample that follows treatment moves the products too, so it is the likelier cause of theirs.
        if (!AssignmentUnits.IsBeyond && Rows.Matters && WeightedRows.Matters)
            return Messages.Warning(SampleFollowsTreatment(options));
        if (
            AssignmentUnits.IsBeyond
            || Products.Zip(UnweightedProducts).Any(product => product.First.Matters && product.Second.Matters)
        )
        {
            return Messages.Warning(UnlikeLottery(redraws));
        }

        return Messages.Noticing(Rows.Matters ? EvenedByWeights(options) : null);
    }

    private static Notice UnlikeLottery(int redraws) =>
        SlopeChecks.UnlikeLottery.Raise(
            $"The observed assignment is unlike every one of {redraws.Grouped()} redraws, in how many it treats or in how it bunches among neighbours. "
                + "So that lottery hardly gave it, and neither the intervals nor the tests hold. Check the blocks in --strata, whether wholes were assigned (--assigned-by), "
                + "who was --eligible, and that the treatment is the one assigned."
        );

    private Notice SampleFollowsTreatment(AnalysisOptions options) =>
        SlopeChecks.SampleFollowsTreatment.Raise(
            $"{Imbalance(options)} If it also decided which ones, the slopes are biased, and no option can mend that. "
                + "Use the units that were listed before the lottery, with a blank outcome for any that were lost."
        );

    private Notice EvenedByWeights(AnalysisOptions options) =>
        new(
            "sample-reweighted",
            $"{Imbalance(options)} The weights undo that, provided that it did not also decide which ones."
        );

    private string Imbalance(AnalysisOptions options) =>
        FormattableString.Invariant(
            $"Among the units analysed, the mean of {options.Treatment.Quoted()} is {Rows.Observed:G3}, where the lottery gives {Rows.Expected:G3}. "
        ) + "So treatment has decided how many units are in the file with an outcome.";
}
