using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Spillover.Files.Format;

// These records are the layout of result.json and of the first line of influence.bin, and their names are its keys. A
// new member needs a default, for the files that lack it. Nothing may be renamed or removed.

internal sealed record RunDocument(
    int FormatVersion,
    string Version,
    string? Command,
    JsonObject Settings,
    DataRecord Data,
    GridRecord[] Policies,
    EstimateRecord[] Estimates,
    CurveTestRecord[] CurveTests,
    DiagnosticsRecord Diagnostics,
    NoticeRecord[] Warnings,
    NoticeRecord[] Notices,
    string EstimatesSha256,
    EstimateRecord[]? GroupDifferences = null,
    SurveyRecord? Survey = null,
    TrialRecord? Trial = null,
    NetworkRecord? Network = null,
    HorizonRecord[]? Survival = null,
    PanelRecord? Panel = null,
    RandomisationRecord[]? RandomisationTests = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string[]? Commands = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] RunDocument[]? Outcomes = null
);

internal sealed record LayoutRecord(
    string[] Groups,
    double[] Horizons,
    EffectScale[] Ratios,
    bool HasReceipt,
    bool HasComplierTotal = false,
    bool HasIneligible = false,
    int[]? Vacant = null,
    ResponseRecord[]? Responses = null,
    bool MeansAreApart = false,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] ResponseRecord[]? Pooled = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] SlopeRowRecord[]? Slopes = null
);

internal sealed record ResponseRecord(
    string Name,
    double? Horizon,
    double? Ring,
    int? Since,
    string[] Divides,
    string[]? Only,
    int Sample
);

internal sealed record FrameRecord(
    int[] Psus,
    int[] Strata,
    double[][] Totals,
    bool KeepsPlainAverage,
    int CellsInBlock = 0,
    DependentsRecord? Dependents = null,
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

internal sealed record RobustnessRecord(
    double Value,
    double IntervalValue,
    double ResidualVariance,
    double WeightVariance,
    double? BenchmarkOutcomeShare,
    double? BenchmarkWeightShare,
    double? BenchmarkShift
);

/// <summary>What <c>contrast --format json</c> prints.</summary>
internal sealed record ContrastDocument(
    int FormatVersion,
    string Version,
    string ReferencePolicy,
    EstimateRecord[] Estimates,
    NoticeRecord[] Warnings,
    NoticeRecord[] Notices
);

internal sealed record InfluenceDocument(int FormatVersion, ShardRecord Shard, FittedRunRecord Run);

internal sealed record ShardRecord(int Number, int Count);

internal sealed record NoticeRecord(string Code, string Message, string? Retry = null);

internal sealed record FittedRunRecord(
    HeaderRecord Header,
    string[] Ids,
    int[] Sizes,
    RepeatRecord[] Repeats,
    FrameRecord? Frame = null,
    int[][]? ClusterSets = null,
    AdviceRecord[]? Advice = null
);

internal sealed record AdviceRecord(string Code, string? Change, string? Retry);

internal sealed record MessagesRecord(NoticeRecord[] Notices, NoticeRecord[] Warnings);

internal sealed record HeaderRecord(
    string Version,
    JsonObject Settings,
    DataRecord Data,
    GridRecord[] Grids,
    NoticeRecord[] Notices,
    NoticeRecord[]? Warnings = null,
    LayoutRecord? Layout = null,
    SurveyRecord? Survey = null,
    TrialRecord? Trial = null,
    NetworkRecord? Network = null,
    HorizonRecord[]? Survival = null,
    PanelRecord? Panel = null
);

internal sealed record DataRecord(
    SourceRecord? Source,
    int RowsRead,
    int Units,
    int Clusters,
    string TreatedLevel,
    string? EventLevel,
    int TreatedUnits,
    int? Events,
    int ObservedOutcomes,
    RowCountRecord[] Dropped,
    RowCountRecord[] Incomplete,
    VariableRecord[] Variables,
    double? LeastOutcome = null,
    double? GreatestOutcome = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] int? NeighboursDropped = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool IsDose = false
);

internal sealed record SourceRecord(
    string File,
    string Sha256,
    string? Sheet,
    string[] Na,
    string? Decimal,
    string? Encoding
);

internal sealed record RowCountRecord(string Column, string Reason, int Rows);

internal sealed record VariableRecord(string Name, double Mean, double Low, double High, int[] Clusters);

internal sealed record GridRecord(
    string Policy,
    double[] Values,
    double Reference,
    TraitsRecord Traits,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string[]? Names = null
);

internal sealed record TraitsRecord(string ParameterName, AxisRecord Axis, string Clause);

internal enum AxisRecord
{
    Linear,
    Log,
    Steps,
}

internal sealed record RepeatRecord(
    int Index,
    int[] Folds,
    NuisanceRecord? Nuisance,
    ScoreRecord[]? Scores = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] PointRecord[]? Points = null,
    string Shape = "any",
    ShapeRecord[]? Shapes = null,
    ProfileRecord? Profile = null,
    SensitivityRecord? Sensitivity = null,
    BenchmarkRecord? Benchmark = null,
    ProbeRecord[]? Probes = null,
    RangeCheckRecord[]? Ranges = null,
    SlopeDiagnosticsRecord? Slopes = null,
    MessagesRecord? Messages = null
);

internal sealed record ShapeRecord(string Shape, bool[] Supported, double[] EffectiveClusters, ShapeTestRecord? Test);

internal sealed record ShapeTestRecord(string Against, double Statistic, double PValue);

internal sealed record ProfileRecord(double[] Untreated, double[] Treated, int[] Units, double Least, double Greatest);

internal sealed record PointRecord(
    WeightsRecord[] Weights,
    int ExcludedClusters,
    double ShareTreated,
    double[] RequiredCoverage,
    EvidenceRecord[]? Evidence = null
);

internal sealed record EvidenceRecord(
    double SamplingUnits,
    double EffectivePlanned,
    double EffectiveSeen,
    double Total,
    double TotalError,
    double SeenShare,
    double SeenShareError,
    double UnreachedShare,
    double EffectiveAtRisk,
    double EffectiveEvents,
    double EffectiveNonEvents,
    string[] Doubts
);

internal sealed record NuisanceRecord(
    DependenceTestRecord? Test,
    double? Sigma,
    PropensityRecord? Propensity,
    int ObservationClipped,
    LearnerRecord[] Learners,
    ParametricRecord? Parametric
);

internal sealed record EstimateRecord(
    string? Policy,
    double Parameter,
    double? Reference,
    string Estimand,
    double Estimate,
    double StdError,
    double ConfLow,
    double ConfHigh,
    double? PValue,
    double? BandLow,
    double? BandHigh,
    bool Supported,
    double? RepeatSpread,
    double? DegreesOfFreedom = null,
    bool OutOfRange = false,
    RobustnessRecord? Robustness = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Group = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? Horizon = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? Ring = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] int? Since = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Term = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Outcome = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? PAdjusted = null,
    string[]? Doubts = null
);

internal sealed record CurveTestRecord(
    string Policy,
    string Estimand,
    double Statistic,
    double PValue,
    bool Supported,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Group = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Outcome = null
);

internal sealed record DiagnosticsRecord(
    SupportRecord[] Policies,
    DependenceRecord? Dependence,
    PropensityRecord? Propensity,
    int ObservationClipped,
    LearnerRecord[] Learners,
    ParametricRecord? TreatmentModel,
    string Shape = "any",
    ShapeRecord[]? Shapes = null,
    ProfileRecord? Profile = null
);

internal sealed record SupportRecord(
    string Policy,
    double Parameter,
    double ShareTreated,
    double EffectiveClusters,
    double MeanWeight,
    double LargestShare,
    bool Supported,
    WeightsRecord Treated,
    WeightsRecord Untreated,
    int? ClustersBelow,
    double MeanError = 0,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Group = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? Horizon = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? Ring = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] int? Since = null,
    EvidenceRecord[]? Evidence = null
);

internal sealed record WeightsRecord(
    double EffectiveClusters,
    double MeanWeight,
    double LargestShare,
    bool Supported,
    double MeanError = 0,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool ByDesign = false
);

internal sealed record DependenceRecord(Dependence Model, double? Sigma, DependenceTestRecord Test);

internal sealed record DependenceTestRecord(
    double Sigma,
    double LikelihoodRatio,
    double PValue,
    double Correlation,
    double CorrelationZ
);

internal sealed record PropensityRecord(
    double Least,
    double Greatest,
    int Clipped,
    int Extreme,
    PropensityBinRecord[] Bins
);

internal sealed record PropensityBinRecord(double Low, double High, int Treated, int Untreated, double? MeanPropensity);

internal sealed record LearnerRecord(string Model, string Learner, double Weight, double? Loss, string? Failure);

internal sealed record ParametricRecord(CoefficientRecord[] Coefficients, double LogLikelihood);

internal sealed record CoefficientRecord(string Name, double Value);
