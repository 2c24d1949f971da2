namespace Spillover.Checks;

/// <summary>The checks of single rows that any design can fail.</summary>
internal static class RowChecks
{
    public static Check FewEvents { get; } = Check.OfEvidence(DoubtCodes.FewEvents, ExplainFewEvents);

    public static Check OutOfRange { get; } =
        new(DoubtCodes.OutOfRange, facts => new Finding(ExplainRange, row =>
            !facts.IsPossible(row) || HasImpossibleMean(facts, row)
        )
        {
            IsLastResort = true,
        });

    public static Check Overflow { get; } =
        new(DoubtCodes.Overflow, facts => new Finding(ExplainOverflow, row => HasOverflowed(facts, row)));

    private static string? ExplainFewEvents(EstimatedRows rows)
    {
        if (rows.SeriesWith(DoubtCodes.FewEvents) is not [_, ..] means)
            return null;
        StudyDescription study = rows.Facts.Study;
        bool isProportion = study.Response.IsProportion;
        var (row, evidence) = means.MinBy(mean => mean.Evidence.Rarer(isProportion));
        double rarer = evidence.Rarer(isProportion);
        string having = study.Design.EventWords
            ?? (
                !isProportion && rows.Facts.Header.Data.EventLevel is null
                    ? "with an outcome other than its commonest value"
                : rarer == evidence.EffectiveEvents ? "with an event"
                : "with a unit that had none"
            );
        return $"The {rows.Name(row)} rests on {rarer.Rounded(2)} effective {rows.Run.ClustersName} {having}, too few for a standard error. "
            + (
                isProportion && !row.Estimand.IsEffect
                    ? "Such means have Korn and Graubard's interval, but effects that use them may not cover. "
                    : ""
            )
            + $"{rows.Marked(DoubtCodes.FewEvents)} Use a commoner outcome, larger groups, or more data.";
    }

    private static string? ExplainRange(EstimatedRows rows) =>
        rows.With(DoubtCodes.OutOfRange) is [_, ..] all
        && rows.Estimates.Where(row => row.OutOfRange).OrderBy(row => !all.Contains(row)).FirstOrDefault(all[0])
            is var first
        && rows.Facts.Study.Response.Range(first.Facet) is var (least, greatest)
            ? $"The outcome lies from {least.Brief()} to {greatest.Brief()}, so "
                + $"{rows.Name(first)} cannot be {first.Value.Rounded()}. "
                + "Noise, large weights or a wild value carried it there. Such estimates, and the effects that are built on them, "
                + $"are marked ({all.Length.Grouped()} in all), and are no findings."
            : null;

    /// <summary>An effect has the doubts of its means.</summary>
    private static bool HasImpossibleMean(RunFacts facts, RowDefinition row)
    {
        HashSet<SeriesKey> impossible = facts.Once(DoubtCodes.OutOfRange, () =>
            facts
                .Rows.Where(mean => mean.Series.Length == 1 && !facts.IsPossible(mean))
                .Select(mean => mean.Series[0])
                .ToHashSet()
        );
        return impossible.Overlaps(row.AllSeries);
    }

    private static bool HasOverflowed(RunFacts facts, RowDefinition row) =>
        row.Scale == EffectScale.Difference
        && row.IsTestedFor(RowTests.Finite)
        && !facts.Study.Design.HasUndefinedRows
        && !double.IsFinite(facts.Pooled(row).StdError)
        && !Array.Exists(row.AllSeries, key => facts.Evidence[key].Evidence.IsUnseen);

    private static string? ExplainOverflow(EstimatedRows rows) =>
        rows.With(DoubtCodes.Overflow) is [var first, ..]
            ? $"Some weights are too large to compute with, first for {first.Policy} at {first.Parameter.Rounded()}, "
                + "and those results are left empty. Use values nearer to the data."
            : null;
}
