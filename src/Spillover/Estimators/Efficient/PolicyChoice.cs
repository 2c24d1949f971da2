namespace Spillover.Estimators.Efficient;

/// <summary>Chooses what to estimate where no policy is named. It looks at treatments and weights, and has no outcome.</summary>
internal static class PolicyChoice
{
    // From the widest to the narrowest: the share of units whose neighbours' share lies beyond each end.
    private static readonly double[] Tails = [0.1, 0.2, 0.3, 0.4];

    /// <summary>The question at the widest values that its first repeat supports.</summary>
    public static PolicyQuestion Of(PolicyQuestion open, Nuisances shared, Workers workers)
    {
        shared.RequireFolds();
        Units units = shared.Units;
        var design = new ObservationalDesign(units);
        PropensityModel model = design.Chances is { } known
            ? shared.Given(known)
            : shared.OfTreatment(units.Inputs(open.Categories, open.Features(units.Options)).OfTreatment, null);
        double[] shares = Shares(units);
        PolicyQuestion[] candidates =
        [
            .. Tails
                .Select(tail => RoundValues(shares, tail))
                .DistinctBy(values => (values[0], values[^1]))
                .Select(values =>
                    open with
                    {
                        Policies = [PolicyGrid.Parse($"typeb:{string.Join(',', values.Select(Phrases.Exact))}")],
                        Shape = open.Shape == Shape.Any ? Shape.Auto : open.Shape,
                    }
                ),
        ];
        return candidates[..^1]
            .FirstOrDefault(question => IsSupported(question, units, design, model, workers), candidates[^1]);
    }

    /// <summary>Of each unit that has neighbours, in order.</summary>
    private static double[] Shares(Units units)
    {
        double[] treated = units.Neighbourhood.Totals(units.Treatment.Values);
        double[] eligible = units.Neighbourhood.Totals(
            Arrays.Of(treated.Length, unit => units.Data.IsEligible(unit) ? 1.0 : 0)
        );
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

    private static bool IsSupported(
        PolicyQuestion question,
        Units units,
        ObservationalDesign design,
        PropensityModel model,
        Workers workers
    )
    {
        TreatmentLaws Laws(PolicyTask task) => model.Among(task.Units.Neighbourhood, question.Dependence);
        (ValueCollector[] Values, ProfileTally[] Shares) Weigh(PolicyTask task, params IShape[] shapes) =>
            new Repeat(task, question.Sums, model[0].Split, workers.Cancellation).Weigh(shapes, Laws(task), workers);

        var all = PolicyTask.OfWeights(units, design.Variance, PolicySet.Of(question.Policies, units.Data));
        var (values, shares) = Weigh(
            all,
            [.. (question.Shape == Shape.Auto ? KnownShapes.Automatic : [question.Shape]).Select(KnownShapes.Of)]
        );
        IShape shape =
            question.Shape == Shape.Auto ? new ShapeComparison(values, all.Layout).Automatic() : values[0].Shape;
        ScoreTable scores = values.First(own => own.Shape == shape).Scores();
        if (
            shape.Extrapolates
            && scores.Means.Any(score =>
                score.Key is { Estimand: Estimand.Mean, Facet.Group: null }
                && !ProfileTally.Holds(shares, score.Uptake!.ShareTreated)
            )
        )
        {
            return false;
        }
        // Where whole clusters were treated, narrower values would be no better supported.
        double? sigma = model[0].Split.CrossFit(fold => Laws(all)[fold].Sigma).All.Average();
        if (ClusterAssignment.IsShown(design.Messages, units.Data, sigma))
            return true;
        double? ifEqual = design.Variance.EffectiveIfEqual;
        return scores
            .Means.Concat(
                Ring.AllOf(all, question.Policies)
                    .SelectMany(ring =>
                        Weigh(ring.Weights, shape)
                            .Values[0]
                            .Scores()
                            .Means.Where(score => score.Key.Estimand != Estimand.Mean)
                    )
            )
            .Where(score => score is { IsVacant: false, Key.Facet.Group: null })
            .Select(score => score.Evidence with { EffectiveIfEqual = ifEqual })
            .All(mean => EvidenceRules.HasSupport(mean, WeightSummary.FewestFor(mean)));
    }
}
