using Spillover.Inference;
using Spillover.Results;

namespace Spillover.Diagnostics;

/// <summary>Says why the units that were seen cannot speak for a mean, whether the others are missing or censored.</summary>
internal static class LossWarnings
{
    private const int FewestClipped = 10;

    /// <summary>The summary of a response's doubt, from its words for a unit that was seen and its cure.</summary>
    public static Notice? Summary(EstimatedRows rows, string seen, string cure)
    {
        string code = rows.Run.Header.Study.Response.LossCode;
        if (rows.MeansWith(code) is not [_, ..] means)
            return null;

        var (row, evidence) = means.MaxBy(mean =>
            mean.Evidence.IsUnseen ? double.PositiveInfinity : mean.Evidence.UnreachedShare
        );
        string cause =
            evidence.IsUnseen ? $"no unit was {seen}, so it is left empty"
            : EvidenceRules.HasUnreached(evidence)
                ? $"{Math.Min(1, evidence.UnreachedShare).ToDigits(2).Percent()} of the weight is on units of a kind of which "
                    + $"next to none was {seen}, and a model alone speaks for them"
            : $"the units that were {seen} lie in "
                + $"{double.MinNumber(evidence.EffectiveSeen, evidence.EffectiveAtRisk).Rounded(2)} effective clusters, and the seen "
                + $"units' weights sum to {evidence.SeenShare.ToDigits(2).Percent()} of what they should";
        return new Notice(code, $"For {rows.Name(row)}, {cause}. {rows.Marked(code)} {cure}");
    }

    /// <summary>Bears on the rows whose means have a telling part of their weight on units that are never seen.</summary>
    public static Concern? NeverObserved(FittedRun run, RunDiagnostics diagnostics)
    {
        if (diagnostics.ObservationClipped < FewestClipped)
            return null;
        PolicySupport[] support = RunDiagnostics.Support(run);
        bool Affects(int series) =>
            EvidenceRules.HasUnreached(
                support[series / Means.Count].EvidenceOf(series % Means.Count, run.Header.Study)
            );
        if (run.HasEvidence && !Enumerable.Range(0, support.Length * Means.Count).Any(Affects))
            return null;

        var warning = new Notice(
            "outcomes-never-observed",
            $"For {diagnostics.ObservationClipped.Counted("unit")}, the chance of an "
                + "observed (or uncensored) outcome is so small that it was clipped, "
                + "so their outcomes are extrapolated. Find out why they are missing, and consider --where."
        );
        return new Concern(warning, row => Array.Exists(Combination.Series(row), Affects));
    }
}
