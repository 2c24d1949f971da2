using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Spillover.Files.Format;

// These records are the layout of result.json, and their names are its keys. A new member needs a default, for the files
// that lack it, and any other change needs a step in Migrations.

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

internal sealed record NoticeRecord(string Code, string Message, string? Retry = null);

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
    double LeastOutcome = double.NaN,
    double GreatestOutcome = double.NaN,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] int? NeighboursDropped = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool IsDose = false,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? ErrorsBy = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] int WithoutCluster = 0,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] int WithoutPlace = 0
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

internal sealed record ShapeRecord(string Shape, bool[] Supported, double[] EffectiveClusters, ShapeTestRecord? Test);

internal sealed record ShapeTestRecord(string Against, double Statistic, double PValue);

internal sealed record ProfileRecord(double[] Untreated, double[] Treated, int[] Units, double Least, double Greatest);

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
    string[] Doubts,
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
    double ShareTreated = double.NaN,
    double EffectiveClusters = double.NaN,
    double MeanWeight = double.NaN,
    double LargestShare = double.NaN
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
    EvidenceRecord[] Evidence,
    double MeanError = 0,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Group = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? Horizon = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? Ring = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] int? Since = null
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
