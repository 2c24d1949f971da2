using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Spillover.Files.Format;

// The first line of influence.bin. The rules of RunRecords.cs hold here too.

internal sealed record InfluenceDocument(int FormatVersion, ShardRecord Shard, FittedRunRecord Run);

internal sealed record FittedRunRecord(
    HeaderRecord Header,
    int[] Sizes,
    RepeatRecord[] Repeats,
    VarianceRecord Variance,
    int[][]? ClusterSets = null,
    AdviceRecord[]? Advice = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string[]? Ids = null,
    int Sample = 0
);

internal sealed record HeaderRecord(
    string Version,
    JsonObject Settings,
    DataRecord Data,
    GridRecord[] Grids,
    NoticeRecord[] Notices,
    LayoutRecord Layout,
    NoticeRecord[]? Warnings = null,
    SurveyRecord? Survey = null,
    TrialRecord? Trial = null,
    NetworkRecord? Network = null,
    HorizonRecord[]? Survival = null,
    PanelRecord? Panel = null
);

internal sealed record RepeatRecord(
    int Index,
    int[] Folds,
    NuisanceRecord? Nuisance,
    ScoreRecord[] Scores,
    string Shape = "any",
    ShapeRecord[]? Shapes = null,
    ProfileRecord? Profile = null,
    SensitivityRecord? Sensitivity = null,
    BenchmarkRecord? Benchmark = null,
    ProbeRecord[]? Probes = null,
    RangeCheckRecord[]? Ranges = null,
    DetailsRecord[]? Details = null,
    MessagesRecord? Messages = null
);

internal sealed record LayoutRecord(string[] Groups, EstimatorRecord[] Estimators);

[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(PoliciesRecord), "policies")]
[JsonDerivedType(typeof(DifferencesRecord), "panel")]
[JsonDerivedType(typeof(SlopesRecord), "slopes")]
internal abstract record EstimatorRecord;

internal sealed record PoliciesRecord(
    ResponseRecord[] Responses,
    EffectScale[] Ratios,
    double[] Rings,
    bool HasIneligible,
    int[] Vacant
) : EstimatorRecord;

internal sealed record ResponseRecord(string Name, double? Horizon, string[] Divides);

internal sealed record DifferencesRecord(BreakdownRecord[] Breakdowns, BreakdownRecord[] Pooled, EffectScale[] Ratios)
    : EstimatorRecord;

internal sealed record BreakdownRecord(double? Ring, int? Since, string[] Effects);

[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(IndependentRecord), "independent")]
[JsonDerivedType(typeof(BlocksRecord), "blocks")]
[JsonDerivedType(typeof(PairsRecord), "pairs")]
[JsonDerivedType(typeof(LotteryRecord), "lottery")]
[JsonDerivedType(typeof(JoinedRecord), "joined")]
[JsonDerivedType(typeof(DeviationsRecord), "deviations")]
internal abstract record VarianceRecord(FrameRecord? Frame);

internal sealed record IndependentRecord(FrameRecord? Frame) : VarianceRecord(Frame);

internal sealed record BlocksRecord(FrameRecord? Frame, int Arms) : VarianceRecord(Frame);

internal sealed record PairsRecord(FrameRecord? Frame, DependentsRecord Dependents) : VarianceRecord(Frame);

internal sealed record LotteryRecord(FrameRecord? Frame, int Redraws, int AssignmentUnits, int Clusters = 0)
    : VarianceRecord(Frame);

internal sealed record JoinedRecord(FrameRecord? Frame, int[] Sets, string Name, double Margin) : VarianceRecord(Frame);

internal sealed record DeviationsRecord(
    int Length,
    SmallSampleRecord[] Populations,
    TaggedPairsRecord? Pairs,
    RuleSummaryRecord Summary
) : VarianceRecord((FrameRecord?)null);

internal sealed record SmallSampleRecord(double Factor, double? MostDegreesOfFreedom, bool IsCorrected);

internal sealed record TaggedPairsRecord(int Psus, double[] FreedomBySlot);

internal sealed record RuleSummaryRecord(int? SamplingUnits, string? SetsName, double? EffectiveIfEqual);

internal sealed record FrameRecord(
    int[] Psus,
    int[] Strata,
    double[][] Totals,
    bool KeepsPlainAverage,
    int?[]? TotalsAmong = null
);

internal sealed record DependentsRecord(
    byte[] Starts,
    byte[] Later,
    ListsRecord? Circles = null,
    ListsRecord? Overcounted = null
);

/// <summary>Two arrays of little-endian 32-bit integers: where each list starts, and all their items.</summary>
internal sealed record ListsRecord(byte[] Starts, byte[] Items);

internal sealed record RangeCheckRecord(string Estimand, double[] Ranges, double[] StdErrors, bool IsGrowing);

internal sealed record SensitivityRecord(int PolicyValues, int[] Pairs, double[][] Slices);

internal sealed record BenchmarkRecord(SensitivityRecord Sensitivity, double[] Means);

internal sealed record ProbeRecord(string Probe, double TreatmentZ, double OutcomeZ);

internal sealed record ShardRecord(int Number, int Count);

internal sealed record AdviceRecord(string Code, string? Change, string? Retry);

internal sealed record MessagesRecord(NoticeRecord[] Notices, NoticeRecord[] Warnings);

internal sealed record NuisanceRecord(
    DependenceTestRecord? Test,
    double? Sigma,
    PropensityRecord? Propensity,
    int ObservationClipped,
    LearnerRecord[] Learners,
    ParametricRecord? Parametric
);
