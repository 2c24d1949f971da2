using System.Runtime.CompilerServices;

namespace Spillover.Estimators.Differences;

/// <summary>
/// Turns a row's sums into its two series: the outcomes as they were, and as they would have been with nobody
/// treated.
/// </summary>
internal sealed class PanelScores(PanelTask task)
{
    // Threshold: A row with a greater share of its variance from lone controls is `poor-support`, since that share
    // cannot be estimated.
    private const double MostLone = 0.15;

    // Threshold: A row with a greater share of its weight on unadjusted cells is `not-adjusted`. Less leaves little of
    // any confounding.
    private const double MostUnadjusted = 0.1;

    // Threshold: A PSU's share of a side is cut to this in the jackknife, so that its deviation stays finite.
    private const double GreatestLeverage = 0.9;

    private readonly int _clusters = task.Units.Data.Clusters.Length;

    // Where a PSU has several clusters, its first cluster holds its deviation.
    private readonly int[] _holders = Holders(task);

    /// <summary>
    /// The series are written over the row's sums, since a large panel has a hundred rows of as many PSUs as units.
    /// </summary>
    public Score[] Consume(RowSums row)
    {
        double level = Kernels.Sum(row.Outcomes) / row.Weight;
        double effect = row.Effect;
        double[] observed = row.Outcomes;
        double[] untouched = row.Effects;
        Centre(row, observed);
        double freedom = Deviate(row, untouched);
        for (int psu = 0; psu < untouched.Length; psu++)
            untouched[psu] = observed[psu] - untouched[psu];
        double[]? totals = Totals(row);

        string?[] doubts =
        [
            HasLoneControl(row) ? DoubtCodes.PoorSupport : null,
            Overlap.IsPoor(row) ? PanelChecks.NoLikeControls.Code : null,
            row.Unadjusted > MostUnadjusted * Kernels.Sum(row.Exposed) ? PanelChecks.NotAdjusted.Code : null,
        ];
        MeanEvidence ofControls = Evidence(row.ControlShares, row.UnchangedControls) with
        {
            Doubts = [.. doubts.OfType<string>()],
        };
        MeanEvidence ofExposed = Evidence(row.Exposed, row.UnchangedMembers);
        return
        [
            Score(
                row.Key with
                {
                    Measure = Measure.OutcomeWithoutTreatment,
                },
                (level - effect, freedom),
                untouched,
                totals,
                row.ControlShares,
                ofControls
            ),
            Score(row.Key, (level, freedom), observed, totals, row.Exposed, ofExposed),
        ];
    }

    /// <summary>One row's effect from the other baseline, less that from the run's own.</summary>
    public IEnumerable<Score> Gap(RowSums other, RowSums? own)
    {
        if (own is null)
            yield break;
        double[] deviations = [.. other.Effects];
        double[] ofOwn = [.. own.Effects];
        double freedom = Deviate(other, deviations);
        Deviate(own, ofOwn);
        Kernels.AddScaled(deviations, -1, ofOwn);
        yield return Score(
            own.Key with
            {
                Measure = Measure.OtherBaseline,
            },
            (other.Effect - own.Effect, freedom),
            deviations,
            Totals(own),
            own.Exposed,
            Evidence(own.Exposed, [])
        );
    }

    private static int[] Holders(PanelTask task)
    {
        int[] holders = new int[task.PsuCount];
        for (int unit = task.PsuOf.Length - 1; unit >= 0; unit--)
            holders[task.PsuOf[unit]] = task.Units.Data.ClusterOf[unit];
        return holders;
    }

    /// <summary>
    /// Turns sums of some value into the members' deviations from its mean. Without a PSU, that mean moves by its deviation over
    /// the weight that remains.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    private void Centre(RowSums row, double[] sums)
    {
        double total = row.Weight;
        double exposed = Kernels.Sum(row.Exposed);
        Kernels.AddScaled(sums, -Kernels.Sum(sums) / total, row.Weights);
        bool isFew = task.Design.IsJackknifed && RowSums.Effective(row.Exposed) < ControlSide.FewestWithoutJackknife;
        for (int psu = 0; psu < sums.Length; psu++)
            sums[psu] /= isFew ? total * (1 - Math.Min(row.Exposed[psu] / exposed, GreatestLeverage)) : total;
    }

    /// <summary>
    /// Turns the sums of a row's effects into its deviations. Returns Satterthwaite's degrees of freedom over the two
    /// sides, each with its effective number of PSUs less one.
    /// </summary>
    private double Deviate(RowSums row, double[] deviations)
    {
        Centre(row, deviations);
        double ofMembers = Kernels.Dot(deviations, deviations);
        double ofControls = Kernels.Dot(row.ControlDeviations, row.ControlDeviations) / row.Weight / row.Weight;
        Kernels.AddScaled(deviations, -1 / row.Weight, row.ControlDeviations);

        // A few controls can carry a row's last periods, so their count goes by their shares of the variance.
        using var scratch = new Scratch();
        Span<double> squares = scratch.Unset(deviations.Length).Span;
        Kernels.Multiply(squares, row.ControlShares, row.ControlShares);
        double noise =
            ofMembers * ofMembers / Math.Max(1, RowSums.Effective(row.Exposed) - 1)
            + ofControls
                * ofControls
                / Math.Max(1, Math.Pow(Kernels.Sum(squares), 2) / Kernels.Dot(squares, squares) - 1);
        return noise > 0 ? Math.Pow(ofMembers + ofControls, 2) / noise : 1;
    }

    private static bool HasLoneControl(RowSums row) =>
        row.Lone.Count > 0
        && row.Lone.Values.Sum(weight => weight * weight)
            > MostLone * (Kernels.Dot(row.Exposed, row.Exposed) + Kernels.Dot(row.ControlShares, row.ControlShares));

    /// <summary>By cluster, averaging one; null where the deviations are given as they are.</summary>
    private double[]? Totals(RowSums row) =>
        task.Design.IsJackknifed || row.Weight is not (> 0 and var total)
            ? null
            : Array.ConvertAll(row.Weights, weight => weight * _clusters / total);

    private Score Score(
        SeriesKey key,
        (double Estimate, double Freedom) estimate,
        double[] deviations,
        double[]? totals,
        double[] side,
        MeanEvidence evidence
    )
    {
        double[] sums =
            totals is null && task.Units.Roles.Psu is null && task.Design.Variance is not JoinedClusters
                ? deviations
                : new double[_clusters];
        if (totals is not null)
        {
            Kernels.AddScaled(sums, _clusters, deviations);
            Kernels.AddScaled(sums, estimate.Estimate - Kernels.Sum(deviations), totals);
        }
        else if (sums != deviations)
        {
            for (int psu = 0; psu < deviations.Length; psu++)
                sums[_holders[psu]] = deviations[psu];
        }

        return new MeanScore(
            key,
            ClusterValues.Of(sums),
            new WeightSummary(evidence.EffectivePlanned, 1, side.Max() / Kernels.Sum(side)) { ByDesign = true },
            evidence
        )
        {
            Estimate = totals is null ? estimate.Estimate : null,
            DegreesOfFreedom = totals is null ? estimate.Freedom : null,
            OwnTotals = totals is null ? null : ClusterValues.Of(totals),
        }.Among(task.Sampling.ClustersOf(key.Facet.Group));
    }

    /// <summary>The events of a side are the outcomes that changed.</summary>
    private MeanEvidence Evidence(double[] weights, Dictionary<int, double> unchanged)
    {
        ReadOnlySpan<double> Independent(ReadOnlySpan<double> byPsu)
        {
            if (task.Design.IsJackknifed || task.Units.Roles.Psu is null)
                return byPsu;
            SamplingFrame frame = task.Sampling.Frame!;
            double[] sums = new double[frame.Strata.Length];
            for (int cluster = 0; cluster < byPsu.Length; cluster++)
                sums[frame.Psus[cluster]] += byPsu[cluster];
            return sums;
        }

        double Effective(ReadOnlySpan<double> byPsu) =>
            RowSums.Effective(Independent(byPsu), task.Design.Variance.Dependents);
        ReadOnlySpan<double> own = Independent(weights);
        MeanEvidence evidence = MeanEvidence.OfComplete(own.Length - own.Count(0), Effective(weights));
        if (unchanged.Count == 0)
            return evidence;

        using var scratch = new Scratch();
        Span<double> changed = scratch.Copy(weights).Span;
        foreach (var (psu, still) in unchanged)
            changed[psu] = changed[psu] - still > 1e-9 * changed[psu] ? changed[psu] - still : 0;
        return evidence with { EffectiveEvents = Effective(changed) };
    }
}
