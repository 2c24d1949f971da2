using System.Runtime.InteropServices;

namespace Spillover.Files.Format;

/// <summary>A fitted run's rule of variance.</summary>
internal static partial class Records
{
    private static FrameRecord? Write(VarianceRule rule, ClusterSets sets) =>
        rule.Frame is not { } frame
            ? null
            : new FrameRecord(
                frame.Psus,
                frame.Strata,
                Array.ConvertAll(frame.Totals, totals => totals.Kept),
                frame.KeepsPlainAverage,
                (rule as RandomisedBlocks)?.Arms ?? 0,
                rule.Dependents is { } pairs ? Write(pairs) : null,
                Array.ConvertAll(frame.Totals, sets.PlaceOf)
            );

    /// <summary>
    /// A trial of format version 2 has its cells or its blocks as a survey's strata or sampling units.
    /// </summary>
    private static VarianceRule Read(FrameRecord? saved, ClusterSets sets)
    {
        if (saved is null)
            return new IndependentDraws(null);
        ClusterValues[] totals =
        [
            .. saved.Totals.Select((kept, population) => sets.Values(saved.TotalsAmong?[population], kept)),
        ];
        var frame = new SamplingFrame(saved.Psus, saved.Strata, totals, saved.KeepsPlainAverage);
        return saved switch
        {
            { CellsInBlock: > 0 } => new RandomisedBlocks(frame, saved.CellsInBlock),
            { Dependents: { } pairs } => new DependentPairs(frame, Read(pairs)),
            _ => new IndependentDraws(frame),
        };
    }

    private static DependentsRecord Write(Dependents dependents)
    {
        ListsRecord later = Write(dependents.Later);
        return new DependentsRecord(
            later.Starts,
            later.Items,
            Write(dependents.Circles),
            Write(dependents.Overcounted)
        );
    }

    /// <summary>Format version 3 lists every pair, and has no circles.</summary>
    private static Dependents Read(DependentsRecord saved)
    {
        IndexLists later = Read(new ListsRecord(saved.Starts, saved.Later));
        IndexLists OrEmpty(ListsRecord? lists) => lists is null ? IndexLists.Empty(later.Keys) : Read(lists);
        return new Dependents(OrEmpty(saved.Circles), later, OrEmpty(saved.Overcounted));
    }

    private static ListsRecord Write(IndexLists lists) =>
        new(
            MemoryMarshal.AsBytes(lists.Starts.AsSpan()).ToArray(),
            MemoryMarshal.AsBytes(lists.Items.AsSpan()).ToArray()
        );

    private static IndexLists Read(ListsRecord saved) =>
        new(
            MemoryMarshal.Cast<byte, int>(saved.Starts).ToArray(),
            MemoryMarshal.Cast<byte, int>(saved.Items).ToArray()
        );
}
