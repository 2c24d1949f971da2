namespace Spillover.Pipeline;

/// <summary>
/// Chooses what to estimate where no policy is named. It looks at treatments and weights, and
/// never at the outcome.
/// </summary>
internal static class FirstRun
{
    private const string StandIn = "stand-in outcome";

    // From the widest to the narrowest: the share of units whose neighbours' share lies beyond each end.
    private static readonly double[] Tails = [0.1, 0.2, 0.3, 0.4];

    public static AnalysisOptions Choose(Table table, AnalysisOptions options, Workers workers)
    {
        AnalysisOptions blind = options with
        {
            Outcome = StandIn,
            Event = null,
            Time = null,
            TimeUnit = null,
            Horizon = [],
            Competing = [],
            RestrictedMean = false,
            Ratios = false,
            Benchmark = [],
            By = null,
        };
        table = table.Including(
            Column.OfNumbers(StandIn, Enumerable.Range(0, table.RowCount).Select(row => row * 0.618034 % 1))
        );
        Selection selection = RowSelection.Of(table, blind);
        if (
            options is { Time: null, Treated: null }
            && ResponseCoding.IsDose(selection.Roles.Treatment, selection.Rows)
        )
        {
            return options with { Estimator = Estimator.Regression };
        }

        AnalysisOptions Proposing(AnalysisOptions given, double[] values) =>
            given with
            {
                Policies = [PolicyGrid.Parse($"typeb:{string.Join(',', values.Select(Phrases.Exact))}")],
                Shape = given.Shape == Shape.Any ? Shape.Auto : given.Shape,
                Average = given.Average ?? Averaging.Units,
            };

        double[] shares = Shares(StudyAssembly.Of(table, Proposing(blind, [0.5])).Sample);
        double[][] candidates =
        [
            .. Tails.Select(tail => RoundValues(shares, tail)).DistinctBy(values => (values[0], values[^1])),
        ];
        double[] chosen = candidates[..^1]
            .FirstOrDefault(values => IsSupported(table, Proposing(blind, values), workers), candidates[^1]);
        return Proposing(options, chosen) with { IsPolicyChosen = true };
    }

    /// <summary>Of each unit that has neighbours, in order.</summary>
    private static double[] Shares(Sample sample)
    {
        double[] treated = sample.Neighbourhood.Totals(sample.Treatment.Values);
        double[] eligible = sample.Neighbourhood.Totals([
            .. Enumerable.Range(0, treated.Length).Select(unit => sample.Data.IsEligible(unit) ? 1.0 : 0),
        ]);
        double[] shares =
        [
            .. treated.Zip(eligible, (count, most) => count / most).Where(double.IsFinite).DefaultIfEmpty(0.5),
        ];
        Array.Sort(shares);
        return shares;
    }

    /// <summary>Three values at equal round steps about the mean share.</summary>
    private static double[] RoundValues(double[] shares, double tail)
    {
        double mean = Math.Clamp(shares.Average(), 0.02, 0.98);
        double reach = Math.Min(
            (shares[(int)((1 - tail) * shares.Length)] - shares[(int)(tail * shares.Length)]) / 2,
            (1 - 2 * tail) * 0.75 * Math.Min(mean, 1 - mean)
        );
        double grain =
            reach >= 0.2 ? 0.1
            : reach >= 0.05 ? 0.05
            : 0.01;
        double centre = Math.Round(mean / grain) * grain;
        double step = Math.Max(1, Math.Floor(reach / grain + 1e-9)) * grain;
        return
        [
            .. new[] { centre - step, centre, centre + step }.Select(value =>
                Math.Round(Math.Clamp(value, 0.01, 0.99), 2)
            ),
        ];
    }

    /// <summary>The treatment model is that of the run, which recalls it.</summary>
    private static bool IsSupported(Table table, AnalysisOptions blind, Workers workers)
    {
        Study study = StudyAssembly.Of(table, blind with { OutcomeLearners = [Learners.Mean], Repeats = 1 });
        return !Summariser
            .Summarise(study.Fit(Shard.Whole, workers, null), workers)
            .Estimates.Any(row =>
                row.Doubts.Contains(DoubtCodes.PoorSupport) || row.Doubts.Contains(DoubtCodes.Extrapolation)
            );
    }
}
