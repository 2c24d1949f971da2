using Riok.Mapperly.Abstractions;
using Spillover.Simulation;

namespace Spillover.Files.Format;

/// <summary>A run's layout, with each estimator's tagged by its kind.</summary>
internal static partial class Records
{
    public static Layout Read(LayoutRecord saved, GridRecord[] grids) =>
        new(
            saved.Groups,
            [
                .. saved.Estimators.Select(
                    ILayout (own) =>
                        own switch
                        {
                            PoliciesRecord policies => new PolicyLayout(
                                Read(grids),
                                saved.Groups,
                                Read(policies.Responses),
                                policies.Ratios
                            )
                            {
                                Populations = new Populations(1 + saved.Groups.Length, policies.HasIneligible)
                                {
                                    Vacant = policies.Vacant,
                                },
                                Rings = policies.Rings,
                            },
                            DifferencesRecord panel => new PanelLayout(
                                saved.Groups,
                                Read(panel.Breakdowns),
                                panel.Ratios
                            )
                            {
                                Pooled = Read(panel.Pooled),
                            },
                            SlopesRecord slopes => new SlopeLayout(saved.Groups, Read(slopes.Slopes)),
                            _ => throw new NotSupportedException($"Nothing reads {own}."),
                        }
                ),
            ]
        );

    private static LayoutRecord Write(Layout layout) =>
        new(
            layout.Groups,
            [
                .. layout.ByEstimator.Select(
                    EstimatorRecord (own) =>
                        own switch
                        {
                            PolicyLayout policies => new PoliciesRecord(
                                Write(policies.Responses),
                                policies.Ratios,
                                policies.Rings,
                                policies.Populations.HasIneligible,
                                policies.Populations.Vacant
                            ),
                            PanelLayout panel => new DifferencesRecord(
                                Write(panel.Breakdowns),
                                Write(panel.Pooled),
                                panel.Ratios
                            ),
                            SlopeLayout slopes => new SlopesRecord(Write(slopes.Slopes)),
                            _ => throw new ArgumentException($"Nothing saves {own}.", nameof(layout)),
                        }
                ),
            ]
        );

    private static partial ResponseRecord[] Write(NamedResponse[] responses);

    private static partial NamedResponse[] Read(ResponseRecord[] saved);

    private static partial BreakdownRecord[] Write(PanelBreakdown[] breakdowns);

    private static partial PanelBreakdown[] Read(BreakdownRecord[] saved);

    private static partial SlopeRowRecord[] Write(SlopeRow[] rows);

    private static partial SlopeRow[] Read(SlopeRowRecord[] saved);

    [UserMapping]
    private static StudySettingsRecord Write(StudySettings settings) =>
        new(
            settings.Design,
            settings.DesignText,
            settings.Sizes,
            [.. settings.Clusters],
            Write(settings.Analysis),
            Write(settings.Grids),
            Write(settings.Layout)
        );

    [UserMapping]
    private static StudySettings Read(StudySettingsRecord saved) =>
        new(
            saved.Design,
            saved.DesignText,
            saved.Sizes,
            saved.Clusters,
            Read(saved.Analysis),
            Read(saved.Layout, saved.Grids)
        );
}
