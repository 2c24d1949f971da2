using System.Runtime.InteropServices;

namespace Spillover.Files.Format;

/// <summary>A fitted run's rule of variance.</summary>
internal static partial class Records
{
    private static VarianceRecord Write(VarianceRule rule, ClusterSets sets)
    {
        FrameRecord? frame = rule.Frame is not { } own
            ? null
            : new(
                own.Psus,
                own.Strata,
                Array.ConvertAll(own.Totals, totals => totals.Kept),
                own.KeepsPlainAverage,
                Array.ConvertAll(own.Totals, sets.PlaceOf)
            );
        return rule switch
        {
            RandomisedBlocks blocks => new BlocksRecord(frame, blocks.Arms),
            DependentPairs pairs => new PairsRecord(frame, Write(pairs.Pairs)),
            RedrawnLottery lottery => new LotteryRecord(
                frame,
                lottery.Redraws,
                lottery.AssignmentUnits,
                lottery.Clusters
            ),
            JoinedClusters joined => new JoinedRecord(frame, joined.Sets, joined.Name, joined.Margin),
            SavedDeviations deviations => new DeviationsRecord(
                deviations.Length,
                Write(deviations.Populations),
                Write(deviations.Pairs),
                Write(deviations.Summary)
            ),
            _ => new IndependentRecord(frame),
        };
    }

    private static VarianceRule Read(VarianceRecord saved, ClusterSets sets)
    {
        SamplingFrame? frame = saved.Frame is not { } own
            ? null
            : new(
                own.Psus,
                own.Strata,
                [.. own.Totals.Select((kept, population) => sets.Read(new(own.TotalsAmong?[population]), _ => kept))],
                own.KeepsPlainAverage
            );
        return saved switch
        {
            BlocksRecord blocks => new RandomisedBlocks(frame, blocks.Arms),
            PairsRecord pairs => new DependentPairs(frame, Read(pairs.Dependents)),
            LotteryRecord lottery => new RedrawnLottery(
                frame,
                lottery.Redraws,
                lottery.AssignmentUnits,
                lottery.Clusters
            ),
            JoinedRecord joined => new JoinedClusters(frame, joined.Sets, joined.Name, joined.Margin),
            DeviationsRecord deviations => new SavedDeviations(
                deviations.Length,
                Read(deviations.Populations),
                Read(deviations.Pairs)
            )
            {
                Summary = Read(deviations.Summary),
            },
            _ => new IndependentDraws(frame),
        };
    }

    private static partial SmallSampleRecord[] Write(SmallSample[] populations);

    private static partial TaggedPairsRecord? Write(TaggedPairs? pairs);

    private static partial RuleSummaryRecord Write(RuleSummary summary);

    private static partial SmallSample[] Read(SmallSampleRecord[] saved);

    private static partial TaggedPairs? Read(TaggedPairsRecord? saved);

    private static partial RuleSummary Read(RuleSummaryRecord saved);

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
