using Spillover.Averages;
using Spillover.Data;
using Spillover.Neighbourhoods;
using Spillover.Policies;
using Spillover.Responses;
using Spillover.Results;

namespace Spillover.Preparation;

/// <summary>
/// The validated data, with the choices that turn them into estimates, and what was noticed on the way.
/// </summary>
internal sealed record Sample
{
    public required ClusteredData Data { get; init; }

    public required DataSummary Summary { get; init; }

    public required PolicySet Policies { get; init; }

    public required INeighbourhood Neighbourhood { get; init; }

    public required IResponse Response { get; init; }

    public required IAverage Average { get; init; }

    public required Layout Layout { get; init; }

    public required SurveyDesign? Survey { get; init; }

    public required TrialDesign? Trial { get; init; }

    public required HorizonSummary[]? Survival { get; init; }

    public required NetworkSummary? Network { get; init; }

    public SamplingFrame? Frame => Trial?.Frame ?? Survey?.Frame;

    /// <summary>Variables that no model sees, though they may confound.</summary>
    public required IReadOnlyList<Feature> Probes { get; init; }

    public required List<Notice> Notices { get; init; }

    public required List<Notice> Warnings { get; init; }
}
