using Riok.Mapperly.Abstractions;

namespace Spillover.Files.Format;

/// <summary>A fitted run's scores. The series themselves follow the line of JSON, in its order.</summary>
internal static partial class Records
{
    /// <summary>Each call of <paramref name="next"/> gives so many more of the file's values.</summary>
    public static FittedRun Read(FittedRunRecord saved, Func<int, double[]> next)
    {
        RunHeader header = Read(saved.Header);
        var sets = new ClusterSets(saved.Sizes.Length, saved.ClusterSets ?? []);
        RepeatFit Repeat(RepeatRecord repeat) =>
            Read(repeat, new ScoreTable(repeat.Scores.Select(score => Read(score, sets, next))));
        return new FittedRun(header, saved.Sizes, Array.ConvertAll(saved.Repeats, Repeat))
        {
            Ids = saved.Ids,
            Sample = saved.Sample,
            Variance = Read(saved.Variance, sets),
            Advice = Read(saved.Advice ?? []),
        };
    }

    /// <summary>The series of a run, as they lie in the file.</summary>
    public static IEnumerable<ClusterValues> Series(FittedRun run) =>
        run
            .Repeats.SelectMany(repeat => repeat.Scores.All)
            .SelectMany(score =>
                new[] { score.Sums, score.OwnTotals, (score as MeanScore)?.FreerSums, (score as MeanScore)?.HigherSums }
            )
            .OfType<ClusterValues>();

    private static FittedRunRecord Write(FittedRun run)
    {
        var sets = ClusterSets.Of(run.Sizes.Length, Series(run).Concat(run.Variance.Frame?.Totals ?? []));
        return new FittedRunRecord(
            Write(run.Header),
            run.Sizes,
            Array.ConvertAll(run.Repeats, repeat =>
                Write(repeat, [.. repeat.Scores.All.Select(score => Write(score, sets))])
            ),
            Write(run.Variance, sets),
            sets.All,
            Write(run.Advice),
            run.Ids,
            run.Sample
        );
    }

    private static ScoreRecord Write(Score score, ClusterSets sets)
    {
        ScoreRecord record = score is MeanScore mean
            ? new MeanRecord(
                Write(mean.Key),
                sets.Describe(mean.Sums),
                Write(mean.Weights),
                Write(mean.Evidence),
                mean.IsVacant,
                sets.Describe(mean.FreerSums),
                sets.Describe(mean.HigherSums),
                Write(mean.Uptake),
                mean.Widening
            )
            : new CoefficientScoreRecord(Write(score.Key), sets.Describe(score.Sums), WriteCoefficient(score.RestsOn));
        return record with
        {
            Population = score.Population,
            OwnTotals = sets.Describe(score.OwnTotals),
            Corrected = score.Estimate is { } estimate
                ? new(estimate, score.DegreesOfFreedom ?? double.NaN, score.DegreesOfFreedom is null)
                : null,
        };
    }

    private static Score Read(ScoreRecord saved, ClusterSets sets, Func<int, double[]> next)
    {
        var (sums, totals) = (sets.Read(saved.Sums, next), sets.Read(saved.OwnTotals, next));
        Score score = saved is MeanRecord mean
            ? new MeanScore(Read(mean.Key), sums, Read(mean.Weights), Read(mean.Evidence))
            {
                IsVacant = mean.IsVacant,
                FreerSums = sets.Read(mean.FreerSums, next),
                HigherSums = sets.Read(mean.HigherSums, next),
                Uptake = Read(mean.Uptake),
                Widening = mean.Widening,
            }
            : new CoefficientScore(Read(saved.Key), sums, Read(((CoefficientScoreRecord)saved).Evidence));
        return score with
        {
            Population = saved.Population,
            OwnTotals = totals,
            Estimate = saved.Corrected?.Estimate,
            DegreesOfFreedom = saved.Corrected is { IsLinearised: false } corrected ? corrected.DegreesOfFreedom : null,
        };
    }

    [MapProperty(nameof(RepeatFit.OmittedVariables), nameof(RepeatRecord.Probes))]
    [MapperIgnoreSource(nameof(RepeatFit.Scores))]
    private static partial RepeatRecord Write(RepeatFit repeat, ScoreRecord[] scores);

    [MapDerivedType<SlopeDiagnostics, SlopeDiagnosticsRecord>]
    private static partial DetailsRecord Write(IDetails details);

    [MapDerivedType<SlopeDiagnosticsRecord, SlopeDiagnostics>]
    private static partial IDetails Read(DetailsRecord saved);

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
            Details = [.. (saved.Details ?? []).Select(Read)],
            Messages = saved.Messages is { } said ? new(Read(said.Notices), Read(said.Warnings)) : Messages.None,
        };

    private static partial Advice[] Read(AdviceRecord[] saved);

    private static partial AdviceRecord[] Write(IReadOnlyList<Advice> advice);

    private static partial NuisanceFit? Read(NuisanceRecord? saved);

    private static partial ShareProfile? Read(ProfileRecord? saved);

    private static partial SensitivitySums? Read(SensitivityRecord? saved);

    private static partial BenchmarkFit? Read(BenchmarkRecord? saved);

    private static partial RangeCheck[]? Read(RangeCheckRecord[]? saved);

    public static partial KeyRecord Write(SeriesKey key);

    private static partial SeriesKey Read(KeyRecord saved);

    private static partial WeightsRecord Write(WeightSummary weights);

    private static partial WeightSummary Read(WeightsRecord saved);

    private static partial EvidenceRecord Write(MeanEvidence evidence);

    [MapperIgnoreTarget(nameof(MeanEvidence.EffectiveIfEqual))]
    private static partial MeanEvidence Read(EvidenceRecord saved);

    private static partial CoefficientEvidenceRecord WriteCoefficient(Evidence evidence);

    private static partial Evidence Read(CoefficientEvidenceRecord saved);

    private static partial UptakeRecord? Write(Uptake? uptake);

    private static partial Uptake? Read(UptakeRecord? saved);
}
