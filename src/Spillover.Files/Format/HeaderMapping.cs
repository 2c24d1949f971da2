using System.Runtime.InteropServices;
using Riok.Mapperly.Abstractions;
using Spillover.Averages;
using Spillover.Measurements;
using Spillover.Networks;
using Spillover.Observational;
using Spillover.Options;
using Spillover.Panels;
using Spillover.Policies;
using Spillover.Preparation;
using Spillover.Responses;
using Spillover.Results;
using Spillover.Surveys;
using Spillover.Survival;
using Spillover.Trials;

namespace Spillover.Files.Format;

/// <summary>A header is saved as the summaries of its study's parts, from which their descriptions are made again.</summary>
internal static partial class Records
{
    [UserMapping]
    private static HeaderRecord Write(RunHeader header) =>
        new(
            header.Version,
            Write(header.Settings),
            Write(header.Data),
            Write(header.Grids),
            Write(header.Notices),
            Write(header.Warnings),
            Write(header.Layout),
            Write(header.Study.Summary<SurveySummary>()),
            Write(header.Study.Summary<TrialSummary>()),
            Write(header.Study.Summary<NetworkSummary>()),
            Write(header.Study.Summary<HorizonSummary[]>()),
            Write(header.Study.Summary<PanelSummary>())
        );

    [UserMapping]
    private static RunHeader Read(HeaderRecord saved)
    {
        RunSettings settings = Read(saved.Settings);
        DataSummary data = Read(saved.Data);
        return new RunHeader(saved.Version, settings, data, Read(saved.Grids), Read(saved.Notices))
        {
            Warnings = Read(saved.Warnings),
            Layout = Read(saved.Layout),
            Study = new StudyDescription(
                saved.Trial is { } trial ? new TrialDescription(Read(trial), settings)
                    : saved.Panel is { } panel ? new PanelDescription(Read(panel), settings)
                    : new ObservationalDescription(settings),
                saved.Network is { } network ? new NetworkDescription(Read(network), settings)
                    : NoNeighbours.Applies(settings) ? new NoNeighboursDescription(settings)
                    : new WholeClusterDescription(settings),
                saved.Survey is { } survey ? new SurveyDescription(Read(survey), settings) : PlainSampling.Instance,
                saved.Survival is { } horizons
                    ? new FollowUpDescription(Read(horizons), settings, data)
                    : new OutcomeDescription(settings, data)
            ),
        };
    }

    [UserMapping]
    private static LayoutRecord Write(Layout layout) =>
        new(
            layout.Groups,
            layout.Horizons,
            layout.Ratios,
            HasReceipt: layout.Responses[^1].Divides is not [],
            HasComplierTotal: layout.Responses[^1].Divides.Contains(Estimand.ComplierTotal),
            layout.Populations.HasIneligible,
            layout.Populations.Vacant,
            [.. layout.Responses.Select(Write)],
            layout.Populations.AreApart
        );

    [UserMapping]
    private static Layout Read(LayoutRecord? saved)
    {
        if (saved is null)
            return Layout.Plain;
        NamedResponse[] outcomes =
        [
            .. saved
                .Horizons.Select(horizon => NamedResponse.Outcome with { Horizon = horizon })
                .DefaultIfEmpty(NamedResponse.Outcome),
        ];
        return new Layout(
            saved.Groups,
            saved.Responses is { } listed ? [.. listed.Select(Read)]
                : saved.HasReceipt ? [.. outcomes, Receipt.Name(saved.HasComplierTotal)]
                : outcomes,
            saved.Ratios
        )
        {
            Populations = new Populations(1 + saved.Groups.Length, saved.HasIneligible)
            {
                Vacant = saved.Vacant ?? [],
                AreApart = saved.MeansAreApart,
            },
        };
    }

    [UserMapping]
    private static DependentsRecord Write(Dependents dependents) =>
        new(
            MemoryMarshal.AsBytes(dependents.Starts.AsSpan()).ToArray(),
            MemoryMarshal.AsBytes(dependents.Later.AsSpan()).ToArray()
        );

    [UserMapping]
    private static Dependents Read(DependentsRecord saved) =>
        new(
            MemoryMarshal.Cast<byte, int>(saved.Starts).ToArray(),
            MemoryMarshal.Cast<byte, int>(saved.Later).ToArray()
        );

    private static partial ResponseRecord Write(NamedResponse response);

    private static partial NamedResponse Read(ResponseRecord response);

    private static partial GridRecord[] Write(GridDescription[] grids);

    private static partial GridDescription[] Read(GridRecord[] grids);

    private static partial PanelRecord? Write(PanelSummary? panel);

    private static partial PanelSummary Read(PanelRecord panel);

    private static partial SurveyRecord? Write(SurveySummary? survey);

    private static partial SurveySummary Read(SurveyRecord survey);

    private static partial TrialRecord? Write(TrialSummary? trial);

    private static partial TrialSummary Read(TrialRecord trial);

    public static partial NetworkRecord? Write(NetworkSummary? network);

    private static partial NetworkSummary Read(NetworkRecord network);

    private static partial HorizonRecord[]? Write(HorizonSummary[]? horizons);

    private static partial HorizonSummary[] Read(HorizonRecord[] horizons);
}
