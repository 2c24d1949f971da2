namespace Spillover.Model.Lotteries;

/// <summary>
/// The way in which an experiment's treatment was drawn, so that it can be drawn again. Values
/// are by unit.
/// </summary>
internal interface ILottery
{
    /// <summary>Whether each unit had a coin of its own.</summary>
    bool IsIndependent => false;

    /// <summary>Writes the assignment of one redraw.</summary>
    void Draw(int redraw, RandomStream random, Span<double> treatment);

    /// <summary>The mean, over the lottery, of a function of own treatment.</summary>
    double[] Expected(Func<double, double> valueOf);

    /// <summary>
    /// The lottery of the other units, given that these have the treatments that they had; null if
    /// that is not known.
    /// </summary>
    ILottery? Holding(bool[] held);
}

/// <summary>An experiment that can be drawn again.</summary>
/// <param name="Lottery">Its lottery.</param>
/// <param name="Blocks">Each unit's block, from 0.</param>
/// <param name="Assigned">What each unit was assigned with, numbered in an order that no treatment or outcome affects.</param>
/// <param name="AssignmentUnits">By unit, the largest group that was assigned with it, by which errors are clustered.</param>
/// <param name="Redraws">How often it is drawn again.</param>
internal sealed record Experiment(ILottery Lottery, int[] Blocks, int[] Assigned, int[] AssignmentUnits, int Redraws)
{
    /// <summary>Those whose scores a run keeps. They come in pairs.</summary>
    public int KeptRedraws => Math.Min(Redraws / 2 * 2, RedrawnLottery.MostKept);
}
