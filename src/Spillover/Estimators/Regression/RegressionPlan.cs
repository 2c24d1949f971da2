namespace Spillover.Estimators.Regression;

/// <summary>Which units one outcome's regressions have, and what they adjust for.</summary>
/// <param name="Units">The study's.</param>
/// <param name="Outcome">By unit.</param>
/// <param name="Terms">What is reported.</param>
/// <param name="Model">What is not.</param>
/// <param name="PsuOf">By unit, what errors are clustered by.</param>
internal sealed record RegressionPlan(Units Units, double[] Outcome, SlopeTerms Terms, SlopeModel Model, int[] PsuOf)
{
    public double[] Weights { get; } = Units.Weights;

    /// <summary>Those that have the outcome and these columns: of one group, or of all if that is negative.</summary>
    public RegressionRows Rows(double[][] columns, int group = -1, bool[]? among = null)
    {
        double[][] gapped = [.. columns.Append(Outcome).Where(column => column.Contains(double.NaN))];
        IAverage average = Units.Sampling.Average;
        bool IsUsed(int unit)
        {
            foreach (double[] column in gapped)
            {
                if (double.IsNaN(column[unit]))
                    return false;
            }
            return (group < 0 || average.GroupOf(unit) == group) && among?[unit] != false;
        }
        return new RegressionRows(IsUsed, Weights, PsuOf);
    }

    /// <summary>The units that a group's slopes speak for, whether or not they have an outcome.</summary>
    public int[] Averaged(int group)
    {
        IAverage average = Units.Sampling.Average;
        return Array.FindAll(Kernels.Sequence(Weights.Length), unit =>
            Weights[unit] > 0 && (group < 0 || average.GroupOf(unit) == group)
        );
    }
}
