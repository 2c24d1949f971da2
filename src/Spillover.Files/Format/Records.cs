using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using Riok.Mapperly.Abstractions;
using Spillover.Files.Saving;
using Spillover.Simulation;

namespace Spillover.Files.Format;

/// <summary>
/// Maps between the saved records and the domain. The code is generated, and a member left unmapped fails the build.
/// </summary>
[Mapper(
    RequiredMappingStrategy = RequiredMappingStrategy.Target,
    EnumMappingStrategy = EnumMappingStrategy.ByName,
    AutoUserMappings = false
)]
internal static partial class Records
{
    public static RunDocument Of(AnalysisResult result)
    {
        HeaderRecord header = Write(result.Run.Header);
        EstimateRecord[] estimates = [.. result.Estimates.Select(Write)];
        EstimateRecord[] differences = [.. result.GroupDifferences.Select(Write)];
        return new RunDocument(
            Json.FormatVersion,
            header.Version,
            CommandText.Estimate(result.Settings, result.Run.Header.Data.Source),
            header.Settings,
            header.Data,
            header.Grids,
            estimates,
            [.. result.CurveTests.Select(Write)],
            Write(result.Diagnostics),
            Write(result.Warnings),
            Write(result.Notices),
            Checksum([.. estimates, .. differences]),
            differences,
            header.Survey,
            header.Trial,
            header.Network,
            header.Survival,
            header.Panel,
            [
                .. result.RandomisationTests.Select(test => new RandomisationRecord(
                    test.Null,
                    test.PValue,
                    test.Outcome
                )),
            ],
            CommandText.Chosen(result.Settings, result.Run.Header.Data.Source) is [_, ..] commands ? commands : null,
            result.ByOutcome is [] ? null : [.. result.ByOutcome.Select(Of)]
        );
    }

    /// <summary>A row's support is not read, since its run holds it, and early formats have it nowhere else.</summary>
    public static AnalysisResult Read(RunDocument saved, FittedRun run)
    {
        var evidence = new RunEvidence(run);
        Estimate[] Rows(EstimateRecord[] rows, RowDefinition[] definitions) =>
            [
                // A row too many is kept, so that the checksum shows it.
                .. rows.Select(
                    (row, place) =>
                        place < definitions.Length
                            ? Read(row) with
                            {
                                Support = evidence.SupportOf(definitions[place]),
                            }
                            : Read(row)
                ),
            ];
        return new(
            run,
            Rows(saved.Estimates, run.Header.Layout.Rows),
            [.. saved.CurveTests.Select(Read)],
            Read(saved.Diagnostics),
            Read(saved.Warnings),
            Read(saved.Notices),
            Rows(saved.GroupDifferences ?? [], run.Header.Layout.Differences)
        );
    }

    public static ContrastDocument OfContrast(
        string reference,
        IEnumerable<Estimate> effects,
        IReadOnlyList<Notice> warnings,
        IReadOnlyList<Notice> notices
    ) =>
        new(
            Json.FormatVersion,
            Product.Version,
            reference,
            [.. effects.Select(Write)],
            Write(warnings),
            Write(notices)
        );

    public static InfluenceDocument Of(FittedRun run, Shard shard) => new(Json.FormatVersion, Write(shard), Write(run));

    public static StudyDocument Of(StudyResult study) =>
        new(
            Json.FormatVersion,
            Product.Version,
            study.Command(),
            Write(study.Settings),
            study.Replicates,
            study.TruthError,
            [.. study.Rows.Select(Write)],
            Write(study.Failures),
            Write(study.AnalysisWarnings),
            Write([.. study.Warnings()]),
            Write([.. study.Notices()])
        );

    public static JournalDocument Of(JournalHeader header) =>
        new(Json.FormatVersion, Write(header.Shard), header.Replicates, Write(header.Settings));

    public static partial Shard Read(ShardRecord record);

    public static partial StudyResult Read(StudyDocument record);

    public static partial JournalHeader Read(JournalDocument record);

    public static partial Replicate Read(ReplicateRecord record);

    public static partial ReplicateRecord Write(Replicate replicate);

    /// <summary>Whether the document describes this run, and its estimates are as they were saved.</summary>
    public static bool Describes(RunDocument saved, AnalysisResult opened)
    {
        RunDocument again = Of(opened);
        return !Json.Differences(
                again,
                again with
                {
                    Version = saved.Version,
                    Settings = Write(Read(saved.Settings)),
                    Data = Write(Read(saved.Data)),
                    Policies = saved.Policies,
                    EstimatesSha256 = saved.EstimatesSha256,
                }
            )
            .Any();
    }

    /// <summary>
    /// Of the numbers' bits and not their text, so that a changed digit shows but a change of layout does not.
    /// </summary>
    private static string Checksum(IEnumerable<EstimateRecord> estimates)
    {
        double[] numbers =
        [
            .. estimates
                .SelectMany(row =>
                    new[]
                    {
                        row.Estimate,
                        row.StdError,
                        row.ConfLow,
                        row.ConfHigh,
                        row.PValue,
                        row.BandLow,
                        row.BandHigh,
                    }
                )
                .Select(number =>
                    number is { } known && double.IsFinite(known) ? known + 0.0 : double.PositiveInfinity
                ),
        ];
        var hash = new Checksum();
        hash.Add(MemoryMarshal.AsBytes(numbers.AsSpan()));
        return hash.FinishAsText();
    }

    [UserMapping]
    private static JsonObject Write(RunSettings settings) =>
        new(
            settings.Values.Select(setting =>
                KeyValuePair.Create(
                    setting.Key,
                    setting.Value switch
                    {
                        string text => JsonValue.Create(text),
                        bool flag => JsonValue.Create(flag),
                        long whole => JsonValue.Create(whole),
                        double number => JsonValue.Create(number),
                        IReadOnlyList<string> items => new JsonArray([.. items.Select(item => JsonValue.Create(item))]),
                        _ => (JsonNode?)null,
                    }
                )
            )
        );

    [UserMapping]
    private static RunSettings Read(JsonObject settings) =>
        new(
            new(
                from setting in Settings.All
                where setting.Key is not null
                select KeyValuePair.Create(
                    setting.Key!,
                    settings.TryGetPropertyValue(setting.Key!, out JsonNode? saved)
                        ? ValueOf(saved)
                        : setting.Saved(Setting.Blank, isTaken: false)
                )
            )
        );

    private static object? ValueOf(JsonNode? saved) =>
        saved?.GetValueKind() switch
        {
            JsonValueKind.String => (string?)saved,
            JsonValueKind.True or JsonValueKind.False => (bool)saved,
            JsonValueKind.Number => saved.AsValue().TryGetValue(out long whole) ? whole : (object)(double)saved,
            JsonValueKind.Array => saved.AsArray().Select(item => (string?)item ?? "").ToArray(),
            _ => null,
        };

    [UserMapping]
    private static string Write(Estimand estimand) => estimand.Name;

    [UserMapping]
    private static Estimand Read(string estimand) => Estimands.Parse(estimand).Estimand;

    private static string? PolicyOrNull(string policy) => policy is "" ? null : policy;

    private static string PolicyOrEmpty(string? policy) => policy ?? "";

    private static EffectScale ScaleOf(string estimand) => Estimands.Parse(estimand).Scale;

    [UserMapping]
    private static IReadOnlyList<OmittedVariable> Read(ProbeRecord[]? probes) =>
        [.. (probes ?? []).Select(probe => new OmittedVariable(probe.Probe, probe.TreatmentZ, probe.OutcomeZ))];

    [UserMapping]
    private static ProbeRecord Write(OmittedVariable variable) =>
        new(variable.Name, variable.TreatmentZ, variable.OutcomeZ);

    [UserMapping]
    private static string Write(IShape shape) => shape.Name;

    [UserMapping]
    private static IShape ReadShape(string name) => KnownShapes.All.First(shape => shape.Name == name);

    [UserMapping]
    private static RowCount Read(RowCountRecord rows) =>
        new(rows.Column, rows.Reason, rows.Rows) { IsImputed = rows.Reason == RowCount.ImputedReason };

    [MapProperty(nameof(StudyRowRecord.Estimand), nameof(StudyRow.Scale), Use = nameof(ScaleOf))]
    [MapProperty(nameof(StudyRowRecord.Estimand), nameof(StudyRow.Estimand))]
    [MapProperty(nameof(StudyRowRecord.Policy), nameof(StudyRow.Policy), Use = nameof(PolicyOrEmpty))]
    private static partial StudyRow Read(StudyRowRecord record);

    [UserMapping]
    private static IReadOnlyList<Notice> Read(NoticeRecord[]? notices) =>
        [.. (notices ?? []).Select(notice => new Notice(notice.Code, notice.Message) { Retry = notice.Retry })];

    [UserMapping]
    private static IReadOnlyList<ShapeSummary> Read(ShapeRecord[]? shapes) => [.. (shapes ?? []).Select(Read)];

    private static partial ShapeSummary Read(ShapeRecord record);

    private static partial DataSummary Read(DataRecord record);

    private static partial DataRecord Write(DataSummary data);

    [MapProperty(nameof(Estimate.Value), nameof(EstimateRecord.Estimate))]
    [MapProperty(nameof(Estimate.Name), nameof(EstimateRecord.Estimand))]
    [MapProperty(nameof(Estimate.Policy), nameof(EstimateRecord.Policy), Use = nameof(PolicyOrNull))]
    [MapNestedProperties(nameof(Estimate.Support))]
    private static partial EstimateRecord Write(Estimate estimate);

    [MapProperty(nameof(EstimateRecord.Estimate), nameof(Estimate.Value))]
    [MapProperty(nameof(EstimateRecord.Estimand), nameof(Estimate.Scale), Use = nameof(ScaleOf))]
    [MapProperty(nameof(EstimateRecord.Estimand), nameof(Estimate.Estimand))]
    [MapperIgnoreTarget(nameof(Estimate.Support))]
    [MapProperty(nameof(EstimateRecord.Policy), nameof(Estimate.Policy), Use = nameof(PolicyOrEmpty))]
    private static partial Estimate Read(EstimateRecord record);

    private static partial CurveTestRecord Write(CurveTest test);

    private static partial CurveTest Read(CurveTestRecord record);

    private static partial DiagnosticsRecord Write(RunDiagnostics diagnostics);

    private static partial RunDiagnostics Read(DiagnosticsRecord record);

    private static partial NoticeRecord[] Write(IReadOnlyList<Notice> notices);

    private static partial TallyRecord[] Write(IReadOnlyList<Tally> tallies);

    private static partial ShardRecord Write(Shard shard);

    [MapProperty(nameof(StudyRow.Name), nameof(StudyRowRecord.Estimand))]
    [MapProperty(nameof(StudyRow.Policy), nameof(StudyRowRecord.Policy), Use = nameof(PolicyOrNull))]
    private static partial StudyRowRecord Write(StudyRow row);
}
