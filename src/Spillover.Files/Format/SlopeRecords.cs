using System.Text.Json.Serialization;

namespace Spillover.Files.Format;

// What a regression saves. The rules of RunRecords.cs hold here too.

internal sealed record SlopesRecord(SlopeRowRecord[] Slopes) : EstimatorRecord;

internal sealed record SlopeRowRecord(string Estimand, string? Term, double? Ring);

internal sealed record SlopeDiagnosticsRecord(
    SlopeProfileRecord[] Profiles,
    RedrawnTestRecord[] Tests,
    LotteryBalanceRecord[] Balance
) : DetailsRecord;

internal sealed record SlopeProfileRecord(
    string? Term,
    double? Ring,
    double[] Exposures,
    double[] Outcomes,
    double[] Fitted
);

internal sealed record RedrawnTestRecord(string Null, double? PValue, double Statistic, int[] Redraws);

internal sealed record LotteryBalanceRecord(string Covariate, string Term, double Correlation, double PValue);

internal sealed record RandomisationRecord(
    string Null,
    double? PValue,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] string? Outcome = null
);
