using Spillover.Diagnostics;
using Spillover.Results;

namespace Spillover.Inference;

/// <summary>A row's doubts: those of the means that it is made of, and of the warnings that bear on it.</summary>
internal sealed class RowDoubts(FittedRun run, PolicySupport[] support, IReadOnlyList<Concern> concerns)
{
    public string[] Of(RowPlace place, double stdError, bool isPossible)
    {
        string[] unjudged = run.HasEvidence ? [] : [DoubtCodes.NotSavedCode];
        int[] series = Combination.Series(place);

        // A mean less itself is zero whatever the data, and a row that the design leaves empty needs no excuse.
        bool isTrivial = series is [var first, var second, ..] && first == second;
        if (
            isTrivial
            || Array.Exists(series, one => run.Header.Study.Design.IsUndefined(Evidence(one), one % Means.Count))
        )
        {
            return unjudged;
        }

        Concern[] bearing = [.. concerns.Where(concern => concern.BearsOn(place))];
        List<string> doubts =
        [
            .. series
                .SelectMany(one => Evidence(one).Doubts)
                .Concat(IsBetweenCloseBounds(place) ? [DoubtCodes.PoorSupportCode] : [])
                .Except(bearing.SelectMany(concern => concern.Explains))
                .Union(bearing.Select(concern => concern.Warning.Code)),
        ];
        if (!double.IsFinite(stdError) && HasOverflowed(place, series))
            doubts.Add(DoubtCodes.OverflowCode);

        // Any other doubt explains an impossible value.
        if (!isPossible && doubts.TrueForAll(DoubtCodes.LeavesSupport))
            doubts.Add(DoubtCodes.OutOfRangeCode);
        return [.. doubts, .. unjudged];
    }

    public MeanEvidence Evidence(int series) =>
        support[series / Means.Count].EvidenceOf(series % Means.Count, run.Header.Study);

    private bool HasOverflowed(RowPlace place, int[] series) =>
        place.Scale == EffectScale.Difference
        && !run.Header.Study.Design.HasUndefinedRows
        && !Array.Exists(series, one => Evidence(one).IsUnseen);

    private bool IsBetweenCloseBounds(RowPlace place) =>
        place.Estimand
            is Estimand.SpilloverTreated
                or Estimand.SpilloverUntreated
                or Estimand.Overall
                or Estimand.SpilloverIneligible
        && place.Slices.Any(slice =>
            support[slice.FirstPoint + place.Point].IsTooCloseTo(support[slice.FirstPoint + place.Reference])
        );
}
