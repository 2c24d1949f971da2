using System.Text.Json.Serialization;

namespace Spillover.Files.Format;

// The keyed scores. The rules of RunRecords.cs hold here too.

[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(MeanRecord), "mean")]
[JsonDerivedType(typeof(CoefficientScoreRecord), "coefficient")]
internal abstract record ScoreRecord(KeyRecord Key, SeriesRecord Sums)
{
    public int Population { get; init; }
    public SeriesRecord? OwnTotals { get; init; }
    public CorrectionRecord? Corrected { get; init; }
}

internal sealed record MeanRecord(
    KeyRecord Key,
    SeriesRecord Sums,
    WeightsRecord Weights,
    EvidenceRecord Evidence,
    bool IsVacant = false,
    SeriesRecord? FreerSums = null,
    SeriesRecord? HigherSums = null,
    UptakeRecord? Uptake = null,
    double Widening = 1
) : ScoreRecord(Key, Sums);

internal sealed record CoefficientScoreRecord(KeyRecord Key, SeriesRecord Sums, CoefficientEvidenceRecord Evidence)
    : ScoreRecord(Key, Sums);

internal sealed record CoefficientEvidenceRecord(
    double EffectivePlanned,
    double EffectiveEvents,
    double EffectiveNonEvents,
    string[] Doubts
);

[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(SlopeDiagnosticsRecord), "slopes")]
internal abstract record DetailsRecord;

/// <summary>Which of the run's sets of clusters a series has values for, and its length if that is not the clusters' number.</summary>
internal sealed record SeriesRecord(
    int? Among,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] int? Length = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] SumsSummaryRecord? OfSums = null
);

/// <summary>An estimate that its estimator gave. Unless it is linearised, the sums are deviations with these degrees of freedom.</summary>
internal sealed record CorrectionRecord(double Estimate, double DegreesOfFreedom, bool IsLinearised = false);

internal sealed record SumsSummaryRecord(double Estimate, double Size);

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
