using Riok.Mapperly.Abstractions;

namespace Spillover.Files.Format;

/// <summary>A fitted run's scores. The series themselves follow the line of JSON, in its order.</summary>
internal static partial class Records
{
    /// <summary>Each call of <paramref name="next"/> gives so many more of the file's values.</summary>
    public static FittedRun Read(FittedRunRecord saved, Func<int, double[]> next)
    {
        RunHeader header = Read(saved.Header);
        var sets = new ClusterSets(saved.Ids.Length, saved.ClusterSets ?? []);
        ClusterValues Series(SeriesRecord series) => sets.Values(series.Among, next(sets.Length(series.Among)));
        RepeatFit Repeat(RepeatRecord repeat) =>
            Read(
                repeat,
                repeat.Scores is { } scores
                    ? Read(scores, Series)
                    : Migrate(repeat.Points!, header.Layout, saved, () => Series(new(null)))
            );
        return new FittedRun(header, saved.Ids, saved.Sizes, Array.ConvertAll(saved.Repeats, Repeat))
        {
            Variance = Read(saved.Frame, sets),
            Advice = Read(saved.Advice ?? []),
        };
    }

    /// <summary>The series of a run, as they lie in the file.</summary>
    public static IEnumerable<ClusterValues> Series(FittedRun run) =>
        run
            .Repeats.SelectMany(repeat => repeat.Scores.All)
            .SelectMany(score => new[] { score.Sums, score.OwnTotals, score.FreerSums, score.HigherSums })
            .OfType<ClusterValues>();

    private static FittedRunRecord Write(FittedRun run)
    {
        var sets = ClusterSets.Of(run.Ids.Length, Series(run).Concat(run.Variance.Frame?.Totals ?? []));
        return new FittedRunRecord(
            Write(run.Header),
            run.Ids,
            run.Sizes,
            Array.ConvertAll(run.Repeats, repeat => Write(repeat) with { Scores = Write(repeat.Scores, sets) }),
            Write(run.Variance, sets),
            sets.All,
            Write(run.Advice)
        );
    }

    private static ScoreRecord[] Write(ScoreTable scores, ClusterSets sets) =>
        [
            .. scores.All.Select(score => new ScoreRecord(
                Write(score.Key),
                Write(score.Weights),
                score.Population,
                sets.Describe(score.Sums),
                sets.Describe(score.OwnTotals),
                sets.Describe(score.FreerSums),
                sets.Describe(score.HigherSums),
                score.IsVacant,
                score.Evidence is null ? null : Write(score.Evidence),
                Write(score.Uptake),
                Write(score.Corrected)
            )),
        ];

    private static ScoreTable Read(ScoreRecord[] saved, Func<SeriesRecord, ClusterValues> next) =>
        new(
            saved.Select(score => new Score(Read(score.Key), next(score.Sums), Read(score.Weights))
            {
                Population = score.Population,
                OwnTotals = score.OwnTotals is null ? null : next(score.OwnTotals),
                FreerSums = score.FreerSums is null ? null : next(score.FreerSums),
                HigherSums = score.HigherSums is null ? null : next(score.HigherSums),
                IsVacant = score.IsVacant,
                Evidence = score.Evidence is null ? null : Read(score.Evidence),
                Uptake = Read(score.Uptake),
                Corrected = Read(score.Corrected),
            })
        );

    /// <summary>Up to format version 3, every design's series lay in the cube of policies, three to a point.</summary>
    private static ScoreTable Migrate(PointRecord[] saved, Layout layout, FittedRunRecord run, Func<ClusterValues> next)
    {
        PointFit[] points = Array.ConvertAll(saved, Read);
        ClusterValues[] sums = [.. Enumerable.Range(0, points.Length * Means.Count).Select(_ => next())];
        if (layout.Part<PolicyLayout>() is not { } policies)
            return new ScoreTable(MigratePanel(layout.Part<PanelLayout>()!, points, sums));

        // A ring's own populations followed the whole neighbourhood's in the frame.
        int Copy(Score score) =>
            run.Header.Layout?.Responses?.First(response => response.Ring == score.Key.Facet.Ring).Sample ?? 0;
        return new ScoreTable(
            new PolicyCube(policies)
                .Scores(points, sums)
                .All.Select(score =>
                    score with
                    {
                        Population = score.Population + policies.Populations.Count * Copy(score),
                    }
                )
        );
    }

    private static IEnumerable<Score> MigratePanel(PanelLayout layout, PointFit[] points, ClusterValues[] sums) =>
        from part in layout.Parts.Index()
        from set in layout.Groups.Prepend(null).Index()
        from effect in PanelLayout.Effects.Index()
        from side in Enumerable.Range(0, 2)
        let sets = 1 + layout.Groups.Length
        let point = (part.Index * sets + set.Index) * 2 + side
        let evidence = points[point].Evidence![effect.Index]
        where evidence.SamplingUnits > 0
        let key = PanelLayout.Key(effect.Item, new Facet(set.Item, null, part.Item.Ring, part.Item.Since), side)
        select new Score(key, sums[point * Means.Count + effect.Index], points[point].Weights[effect.Index])
        {
            Population = (part.Index * Means.Count + effect.Index) * sets + set.Index,
            Evidence = evidence,
        };

    [MapProperty(nameof(RepeatFit.OmittedVariables), nameof(RepeatRecord.Probes))]
    [MapperIgnoreTarget(nameof(RepeatRecord.Points))]
    [MapperIgnoreTarget(nameof(RepeatRecord.Scores))]
    [MapperIgnoreSource(nameof(RepeatFit.Scores))]
    private static partial RepeatRecord Write(RepeatFit repeat);

    private static RepeatFit Read(RepeatRecord saved, ScoreTable scores) =>
        new(saved.Index, saved.Folds, scores, Read(saved.Nuisance))
        {
            Shape = ReadShape(saved.Shape),
            Shapes = Read(saved.Shapes),
            Profile = Read(saved.Profile),
            Sensitivity = Read(saved.Sensitivity),
            Benchmark = Read(saved.Benchmark),
            OmittedVariables = Read(saved.Probes),
            Ranges = Read(saved.Ranges),
            Slopes = Read(saved.Slopes),
            Messages = saved.Messages is { } said ? new(Read(said.Notices), Read(said.Warnings)) : Messages.None,
        };

    private static partial Advice[] Read(AdviceRecord[] saved);

    private static partial AdviceRecord[] Write(IReadOnlyList<Advice> advice);

    private static partial NuisanceFit? Read(NuisanceRecord? saved);

    private static partial ShareProfile? Read(ProfileRecord? saved);

    private static partial SensitivitySums? Read(SensitivityRecord? saved);

    private static partial BenchmarkFit? Read(BenchmarkRecord? saved);

    private static partial RangeCheck[]? Read(RangeCheckRecord[]? saved);

    private static partial SlopeDiagnostics? Read(SlopeDiagnosticsRecord? saved);

    private static partial PointFit Read(PointRecord saved);

    private static partial KeyRecord Write(SeriesKey key);

    private static partial SeriesKey Read(KeyRecord saved);

    private static partial WeightsRecord Write(WeightSummary weights);

    private static partial WeightSummary Read(WeightsRecord saved);

    private static partial EvidenceRecord Write(MeanEvidence evidence);

    [MapperIgnoreTarget(nameof(MeanEvidence.EffectiveIfEqual))]
    private static partial MeanEvidence Read(EvidenceRecord saved);

    private static partial SmallSampleRecord? Write(SmallSample? corrected);

    private static partial SmallSample? Read(SmallSampleRecord? saved);

    private static partial UptakeRecord? Write(Uptake? uptake);

    private static partial Uptake? Read(UptakeRecord? saved);
}
