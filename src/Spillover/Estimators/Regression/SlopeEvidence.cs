namespace Spillover.Estimators.Regression;

/// <summary>What a slope rests on.</summary>
internal sealed class SlopeEvidence(ClusteredData data, IOutcome outcome)
{
    private readonly ResponseStatuses _statuses = ResponseStatuses.Of(outcome.Coded.Values, outcome.IsProportion);

    /// <summary>
    /// A slope compares the units on either side of its contrast, and each side needs events: for a
    /// count, values other than the commonest, and for a proportion non-events too.
    /// </summary>
    public Evidence Of(RegressionRows rows, double[] contrast, int? ownTreatment)
    {
        ResponseStatus[]? events = _statuses.Kind == ResponseKind.Continuous ? null : _statuses.ByUnit;
        var tallies = new WeightTally[4];
        var sides = new WeightTally[2];
        Span<double> sums = stackalloc double[4];
        for (int psu = 0; psu < rows.PsuCount; psu++)
        {
            sums.Clear();
            for (int row = rows.Starts[psu]; row < rows.Starts[psu + 1]; row++)
            {
                if (ownTreatment is not null && data.Treatment[rows.Units[row]] != ownTreatment)
                    continue;
                sums[(contrast[row] > 0 ? 2 : 0) + (events?[rows.Units[row]] == ResponseStatus.Event ? 1 : 0)] +=
                    Math.Abs(contrast[row]) * (rows.Roots?[row] ?? 1);
            }
            for (int kind = 0; kind < tallies.Length; kind++)
                tallies[kind].Add(sums[kind]);
            sides[0].Add(sums[0] + sums[1]);
            sides[1].Add(sums[2] + sums[3]);
        }

        double Least(WeightTally first, WeightTally second) =>
            Math.Min(
                first.Summarise(rows.PsuCount).EffectiveClusters,
                second.Summarise(rows.PsuCount).EffectiveClusters
            );
        return new Evidence
        {
            EffectivePlanned = Least(sides[0], sides[1]),
            EffectiveEvents = events is null ? double.NaN : Least(tallies[1], tallies[3]),
            EffectiveNonEvents = outcome.IsProportion ? Least(tallies[0], tallies[2]) : double.NaN,
        };
    }
}
