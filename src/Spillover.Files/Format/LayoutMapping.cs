using Riok.Mapperly.Abstractions;
using Spillover.Simulation;

namespace Spillover.Files.Format;

/// <summary>
/// A layout is saved as a list of responses, which is how format version 3 held rings and a panel's parts too.
/// </summary>
internal static partial class Records
{
    private static LayoutRecord Write(Layout layout)
    {
        PolicyLayout? policies = layout.Part<PolicyLayout>();
        PanelLayout? panel = layout.Part<PanelLayout>();
        Estimand[] divided = policies?.Responses[^1].Divides ?? [];
        return new LayoutRecord(
            layout.Groups,
            layout.Horizons,
            layout.Ratios,
            HasReceipt: divided is not [],
            HasComplierTotal: divided.Contains(Estimand.ComplierTotal),
            policies?.Populations.HasIneligible ?? false,
            policies?.Populations.Vacant ?? [],
            [.. policies is null ? [] : Responses(policies), .. (panel?.Parts ?? []).Select(Response)],
            MeansAreApart: panel is not null,
            panel?.Pooled is [_, ..] pooled ? [.. pooled.Select(Response)] : null,
            layout
                .Part<SlopeLayout>()
                ?.Slopes.Select(row => new SlopeRowRecord(Write(row.Estimand), row.Term, row.Ring))
                .ToArray()
        );
    }

    private static IEnumerable<ResponseRecord> Responses(PolicyLayout layout) =>
        from ring in layout.Neighbourhoods
        from response in layout.Responses
        select new ResponseRecord(
            response.Name,
            response.Horizon,
            ring,
            null,
            Array.ConvertAll(response.Divides, Write),
            ring is null ? null : Array.ConvertAll(PolicyLayout.RingEstimands, Write),
            0
        );

    private static ResponseRecord Response(PanelPart part, int place) =>
        new(NamedResponse.Outcome.Name, null, part.Ring, part.Since, [], Array.ConvertAll(part.Effects, Write), place);

    private static Layout Read(LayoutRecord? saved, GridDescription[] grids) =>
        saved is null
            ? new Layout([], PolicyLayout.Plain(grids))
            : new Layout(saved.Groups, [.. ReadParts(saved, grids)]);

    private static IEnumerable<ILayout> ReadParts(LayoutRecord saved, GridDescription[] grids)
    {
        if (saved.Slopes is { } slopes)
        {
            yield return new SlopeLayout(
                saved.Groups,
                Array.ConvertAll(slopes, row => new SlopeRow(Read(row.Estimand), row.Term, row.Ring))
            );
        }
        if (grids is not [])
            yield return saved.MeansAreApart ? ReadPanel(saved) : ReadPolicies(saved, grids);
    }

    private static PanelLayout ReadPanel(LayoutRecord saved) =>
        new(saved.Groups, Array.ConvertAll(saved.Responses!, ReadPart), saved.Ratios)
        {
            Pooled = Array.ConvertAll(saved.Pooled ?? [], ReadPart),
        };

    private static PanelPart ReadPart(ResponseRecord part) =>
        new(part.Ring, part.Since, Array.ConvertAll(part.Only!, Read));

    private static PolicyLayout ReadPolicies(LayoutRecord saved, GridDescription[] grids)
    {
        NamedResponse[] outcomes =
        [
            .. saved
                .Horizons.Select(horizon => NamedResponse.Outcome with { Horizon = horizon })
                .DefaultIfEmpty(NamedResponse.Outcome),
        ];
        return new PolicyLayout(
            grids,
            saved.Groups,
            saved.HasReceipt ? [.. outcomes, Receipt.Name(saved.HasComplierTotal)] : outcomes,
            saved.Ratios
        )
        {
            Populations = new Populations(1 + saved.Groups.Length, saved.HasIneligible) { Vacant = saved.Vacant ?? [] },
            Rings = [.. (saved.Responses ?? []).Select(response => response.Ring).OfType<double>().Distinct()],
        };
    }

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
            Read(saved.Layout, Read(saved.Grids))
        );
}
