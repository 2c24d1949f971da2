using Riok.Mapperly.Abstractions;

namespace Spillover.Files.Format;

/// <summary>A header is saved as the summaries of its study, from which its descriptions are made again.</summary>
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
            Write(header.Layout),
            Write(header.Warnings),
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
        Layout layout = Read(saved.Layout, saved.Grids);
        return new RunHeader(saved.Version, settings, data, Read(saved.Grids), Read(saved.Notices))
        {
            Warnings = Read(saved.Warnings),
            Layout = layout,
            Study = new StudyDescription(
                saved.Trial is { } trial ? new TrialDescription(Read(trial), settings)
                    : saved.Panel is { } panel ? new PanelDescription(Read(panel), settings)
                    : settings.Estimator != Estimator.Regression ? new ObservationalDescription(settings)
                    : settings.DeclaresLottery ? new ExperimentDescription(settings)
                    : new AsFoundDescription(settings),
                saved.Network is { } network ? new NetworkDescription(Read(network), settings)
                    : NoNeighbours.Applies(settings) ? new NoNeighboursDescription(settings)
                    : new WholeClusterDescription(settings),
                saved.Survey is { } survey ? new SurveyDescription(Read(survey), settings) : PlainSampling.Instance,
                saved.Survival is { } horizons
                    ? new FollowUpDescription(Read(horizons), settings, data)
                    : new OutcomeDescription(settings, data)
            )
            {
                Estimators = layout.Describe(settings),
            },
        };
    }

    private static partial GridRecord[] Write(GridDescription[] grids);

    private static partial GridDescription[] Read(GridRecord[] grids);

    private static partial PanelRecord? Write(PanelSummary? panel);

    [MapProperty(
        nameof(PanelRecord.GroupsWithoutControls),
        nameof(PanelSummary.GroupsWithoutControls),
        Use = nameof(OrNone)
    )]
    private static partial PanelSummary Read(PanelRecord panel);

    private static IReadOnlyList<string> OrNone(string[]? texts) => [.. texts ?? []];

    private static partial SurveyRecord? Write(SurveySummary? survey);

    private static partial SurveySummary Read(SurveyRecord survey);

    private static partial TrialRecord? Write(TrialSummary? trial);

    private static partial TrialSummary Read(TrialRecord trial);

    public static partial NetworkRecord? Write(NetworkSummary? network);

    private static partial NetworkSummary Read(NetworkRecord network);

    private static partial HorizonRecord[]? Write(HorizonSummary[]? horizons);

    private static partial HorizonSummary[] Read(HorizonRecord[] horizons);
}
