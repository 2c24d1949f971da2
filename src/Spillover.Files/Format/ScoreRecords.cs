namespace Spillover.Files.Format;

// The keyed scores of format version 4. The rules of RunRecords.cs hold here too.

internal sealed record ScoreRecord(
    KeyRecord Key,
    WeightsRecord Weights,
    int Population,
    SeriesRecord Sums,
    SeriesRecord? OwnTotals,
    SeriesRecord? FreerSums,
    SeriesRecord? HigherSums,
    bool IsVacant,
    EvidenceRecord? Evidence,
    UptakeRecord? Uptake,
    SmallSampleRecord? Corrected
);

/// <summary>Which of the run's sets of clusters a series has values for; null for all clusters.</summary>
internal sealed record SeriesRecord(int? Among);

internal sealed record SmallSampleRecord(double Estimate, double DegreesOfFreedom);

internal sealed record KeyRecord(string Estimand, FacetRecord Facet, int? Point, MeasureRecord Measure, bool IsPooled);

internal sealed record FacetRecord(string? Group, double? Horizon, double? Ring, int? Since, string? Term);

internal enum MeasureRecord
{
    Outcome,
    Taken,
    OutcomeWithoutTreatment,
    OtherBaseline,
}

internal sealed record UptakeRecord(double ShareTreated, int ExcludedClusters, double[] RequiredCoverage);
