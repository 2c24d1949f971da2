using System.Text.Json.Serialization;

namespace Spillover.Files.Format;

// The parts of a saved run that describe a study's design. The rules of RunRecords.cs hold here too.
internal sealed record SurveyRecord(
    int Psus,
    int Strata,
    double DesignEffect,
    double WeightingEffect,
    GroupRecord[] Groups,
    int? Eligible = null,
    int? Measured = null,
    int Neither = 0
);

internal sealed record GroupRecord(string Group, int Units, int Clusters);

internal sealed record TrialRecord(
    int Blocks,
    ArmRecord[] Arms,
    BalanceRecord[] Balance,
    Assignment Assignment = Assignment.Fixed,
    double CountDispersion = double.NaN,
    bool IsOverdispersed = false
);

internal sealed record ArmRecord(
    double Arm,
    string Name,
    int Clusters,
    int Units,
    double ShareTreated,
    int ClustersWithoutTreated,
    int ClustersWithoutUntreated,
    double MissingOutcomes,
    double TakeUpIfAssigned,
    double TakeUpIfNot
);

internal sealed record BalanceRecord(string Covariate, string Arm, bool Within, double Difference, double PValue);

internal sealed record NetworkRecord(
    string? LinksSha256,
    int Links,
    DroppedLinksRecord[] Dropped,
    int[] Neighbours,
    string? Reading = null,
    bool IsConnected = false,
    MapPointRecord[]? Map = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] int? MostNamed = null
);

internal sealed record MapPointRecord(double X, double Y, bool IsTreated, bool IsExposed);

internal sealed record DroppedLinksRecord(string Reason, int Links);

internal sealed record HorizonRecord(
    double Horizon,
    int AtRisk,
    int Events,
    int Censored,
    double Uncensored,
    int Competing = 0
);

internal sealed record PanelRecord(
    PeriodRecord[] Periods,
    int ExposedFromStart,
    int WithoutControls,
    int WithoutOutcomes,
    string[]? GroupsWithoutControls = null
);

internal sealed record PeriodRecord(string Period, int Treated, int Exposed, int Unexposed);
