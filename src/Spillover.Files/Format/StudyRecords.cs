using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Spillover.Files.Format;

// The layout of study.json and of a shard's journal, under the rules of RunRecords.cs.

internal sealed record StudyDocument(
    int FormatVersion,
    string Version,
    string Command,
    StudySettingsRecord Settings,
    int Replicates,
    double TruthError,
    StudyRowRecord[] Rows,
    TallyRecord[] Failures,
    TallyRecord[] AnalysisWarnings,
    NoticeRecord[] Warnings,
    NoticeRecord[]? Notices = null
);

internal sealed record JournalDocument(
    int FormatVersion,
    ShardRecord Shard,
    int Replicates,
    StudySettingsRecord Settings
);

internal sealed record StudySettingsRecord(
    string Design,
    string DesignText,
    string? Sizes,
    int[] Clusters,
    JsonObject Analysis,
    GridRecord[] Grids,
    LayoutRecord Layout
);

internal sealed record StudyRowRecord(
    string? Policy,
    double Parameter,
    double? Reference,
    string Estimand,
    double Truth,
    double Bias,
    double Rmse,
    double MeanStdError,
    double EmpiricalStdError,
    double Coverage,
    double BandCoverage,
    int Replicates,
    int Clusters,
    int Failed,
    double Power,
    double BiasMcse,
    double RmseMcse,
    double MeanStdErrorMcse,
    double EmpiricalStdErrorMcse,
    double CoverageMcse,
    double BandCoverageMcse,
    double PowerMcse,
    double Warned,
    double CoverageWarned,
    double CoverageUnwarned,
    double Extrapolated = 0,
    string? Group = null,
    double? Horizon = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double? Ring = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] int? Since = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Term = null
);

internal sealed record TallyRecord(int Clusters, string What, int Replicates);

internal sealed record ReplicateRecord(
    int Clusters,
    int Index,
    string? Failure,
    double[] Estimates,
    double[] StdErrors,
    double[] BandWidths,
    int[] Unsupported,
    string[] Warnings,
    double[]? Widths = null,
    int[]? Extrapolated = null,
    double[]? LowerWidths = null
);
