using System.Numerics;

namespace Spillover.Estimators.Regression.Redraws;

/// <summary>What the redraws gave. The variances are by regression, and then by term.</summary>
internal sealed record RedrawResults(
    Dictionary<SlopeFit, RedrawnVariance[]> Variances,
    RedrawnTest[] Tests,
    LotteryBalance[] Balance,
    Messages Messages
);

/// <summary>All that an experiment's regression takes from its lottery.</summary>
internal sealed class ExperimentAnalysis(Experiment experiment, Units units, SlopeTerms terms, Workers workers)
{
    private readonly Redrawer _redrawer = new(terms, experiment.Redraws, workers);

    /// <summary>
    /// Each base column's mean over the lottery. Shares and counts are linear in the treatments, so
    /// theirs are exact.
    /// </summary>
    public double[][] Expected => field ??= FindExpected();

    public Experiment Experiment => experiment;

    private double[][] FindExpected()
    {
        double[][] own = Chances(experiment.Lottery);
        if (terms.Kind != ExposureKind.Any)
            return [.. own, .. own.SelectMany(chances => terms.Rules.Select(rule => rule.Of(chances)))];
        if (experiment.Lottery.IsIndependent && units.Options.LinkWeights is null)
            return [.. own, .. terms.Rules.Select(rule => rule.ChanceOfAny(own[0]))];

        double[] sums = _redrawer.Run(experiment.Lottery, SeedFor("expected"), [new ExposureTally(terms)])[0];
        Kernels.Scale(sums, 1.0 / _redrawer.Count);
        return [.. own, .. sums.Chunk(units.Data.UnitCount)];
    }

    public RedrawResults Run(RegressionPlan plan, GroupRegressions[] groups, IProgress<double>? progress)
    {
        using var store = new LaneStore();
        DrawnLanes observed = _redrawer.Observed(units.Treatment.Values, store);
        SlopeFit main = groups[0].Fits[0];
        SlopeFit[] fits = [.. groups.SelectMany(group => group.Fits)];
        var test = new TestTally(main.Covariates, groups[0].Reported, groups[0].NetOutcome, observed);
        var balance = new BalanceTally(plan, main.Covariates, groups[0].Reported, experiment.AssignmentUnits, observed);
        var random = new RandomStream(SeedFor("signs"));
        double[] signs = Arrays.Of(
            experiment.AssignmentUnits.Max() + experiment.KeptRedraws + Vector<double>.Count,
            _ => 2.0 * random.NextBelow(2) - 1
        );
        VarianceTally[] variances = Array.ConvertAll(fits, fit => new VarianceTally(
            fit,
            experiment.KeptRedraws,
            signs
        ));
        double[][] sums = _redrawer.Run(
            experiment.Lottery,
            SeedFor("lottery"),
            [test, balance, .. variances],
            progress
        );
        int count = _redrawer.Count;
        return new RedrawResults(
            fits.Zip(variances, sums[2..]).ToDictionary(fit => fit.First, fit => fit.Second.Result(fit.Third, count)),
            [
                test.Result(RedrawnTest.NoEffect, sums[0], count),
                .. terms.Rules is [] ? Array.Empty<RedrawnTest>() : [NoSpillover(plan, observed)],
            ],
            balance.Balance(sums[1], count),
            balance.Likeness(sums[1], count).Explain(units.Options, count)
        );
    }

    private ulong SeedFor(string purpose) => RandomStream.Derive((ulong)units.Options.Seed, purpose, 0, 0);

    private double[][] Chances(ILottery lottery) =>
        Arrays.Of(terms.Levels, level => lottery.Expected(value => terms.Own(level, value)));

    /// <summary>
    /// Athey, Eckles and Imbens' test: under its hypothesis, redrawing one half cannot move the
    /// outcomes of the other.
    /// </summary>
    private RedrawnTest NoSpillover(RegressionPlan plan, DrawnLanes observed)
    {
        bool[] held = HeldHalf.Of(units.Data, units.Neighbourhood, experiment.Assigned);
        RegressionRows rows = plan.Rows([], among: held);
        if (experiment.Lottery.Holding(held) is not { } others || rows.Count == 0)
            return new RedrawnTest(RedrawnTest.NoSpillover, null, double.NaN, []);

        // The held treatments are known, and so is what they lead each exposure to expect.
        double[][] chances = Chances(others);
        Adjustment adjustment = plan.Model.Adjustment with
        {
            OfDesign =
            [
                .. plan.Model.Adjustment.OfDesign,
                .. chances,
                .. chances.SelectMany(own => terms.Rules.Select(rule => rule.OfChances(own))),
            ],
        };
        OrthonormalBasis covariates = adjustment.Basis(rows).Basis;
        double[] outcome = rows.Column(plan.Outcome);
        covariates.Remove(outcome);
        var test = new TestTally(covariates, Array.FindAll(terms.Main, terms.IsComputedExposure), outcome, observed);
        return test.Result(RedrawnTest.NoSpillover, _redrawer.Run(others, SeedFor("held"), [test])[0], _redrawer.Count);
    }

    /// <summary>Each unit's exposures, column after column.</summary>
    private sealed class ExposureTally(SlopeTerms terms) : IRedrawTally
    {
        private readonly int _count = terms.Columns[0].Length;

        public int Width => _count * (terms.Drawn - terms.Levels);

        public void Add(DrawnLanes first, DrawnLanes second, int lanes, Span<double> sums)
        {
            // Lanes that are not in use treat nobody, and so add nothing.
            for (int column = terms.Levels; column < terms.Drawn; column++)
            {
                for (int unit = 0; unit < _count; unit++)
                {
                    sums[(column - terms.Levels) * _count + unit] += Vector.Sum(
                        first.Columns[column][unit] + second.Columns[column][unit]
                    );
                }
            }
        }
    }
}
