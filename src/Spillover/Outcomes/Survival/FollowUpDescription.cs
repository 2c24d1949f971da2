namespace Spillover.Outcomes.Survival;

/// <summary>Each policy's means and effects along the horizons.</summary>
internal sealed record HorizonsDrawing : Drawing;

/// <summary>What there is to say of a time to an event.</summary>
internal sealed class FollowUpDescription(HorizonSummary[] horizons, RunSettings settings, DataSummary data)
    : IResponseDescription
{
    public static Check HeavyCensoring { get; } =
        LossWarnings
            .Of("heavy-censoring", "followed that long", "More are followed to earlier horizons.")
            .CuredBy(Earlier);

    public object Summary => horizons;

    public bool IsProportion => !settings.IsRestrictedMean;

    public string AxisLabel =>
        !IsProportion ? $"event-free {Unit ?? "time"}"
        : Competing is null ? "risk"
        : "cumulative incidence";

    public string LossCode => HeavyCensoring.Code;

    public string ClippingNote =>
        " A chance of remaining uncensored is also kept above one over the root of the number of units.";

    public IEnumerable<Chapter> Chapters =>
        [new("Over time", horizons.Length == 1 ? [Table] : [new HorizonsDrawing(), Table])];

    private string? Unit => settings.Text(SurvivalSettings.Unit);

    private string? Competing =>
        settings.List(SurvivalSettings.Competing) is [_, ..] levels
            ? $"{settings.Outcome} = {string.Join(" or ", levels)}"
            : null;

    private TextTable Table
    {
        get
        {
            string[] IfCompeting(string cell) => Competing is null ? [] : [cell];
            return new(
                "Follow-up",
                [
                    Unit is null ? "Horizon" : $"Horizon ({Unit})",
                    "At risk",
                    "Events",
                    .. IfCompeting("Competing"),
                    "Censored",
                    "Chance uncensored",
                ],
                Array.ConvertAll<HorizonSummary, string[]>(horizons, by =>
                    [
                        by.Horizon.Rounded(6),
                        by.AtRisk.Grouped(),
                        by.Events.Grouped(),
                        .. IfCompeting(by.Competing.Grouped()),
                        by.Censored.Grouped(),
                        by.Uncensored.Percent(),
                    ]
                ),
                TextColumns: 0
            );
        }
    }

    /// <summary>The horizons that hold already; or else shorter and shorter ones.</summary>
    private static IEnumerable<Remedy> Earlier(EstimatedRows rows)
    {
        double first = rows.With(HeavyCensoring.Code).Min(row => row.Horizon ?? 0);
        double[][] choices =
        [
            Array.FindAll(rows.Facts.Header.Layout.Horizons, horizon => horizon < first),
            [(first / 2).ToDigits(2)],
            [(first / 5).ToDigits(2)],
        ];
        return
        [
            .. from horizons in choices
            where horizons is not []
            select new Remedy(options => options with { Horizon = horizons, HorizonUnit = null }, Keeps.Units)
            {
                NeedsFullFit = true,
            },
        ];
    }

    public string Phrase(Facet facet) =>
        IsProportion
            ? $"{settings.Outcome} = {data.EventLevel} by {settings.When(facet.Horizon ?? 0)}"
            : $"the time free of {settings.Outcome} = {data.EventLevel}"
                + $"{(Competing is null ? "" : $" and of {Competing}")}, up to {settings.When(facet.Horizon ?? 0)},";

    public (double Least, double Greatest) Range(Facet facet) => (0, IsProportion ? 1 : facet.Horizon ?? 1);

    public IEnumerable<Passage> Preamble(RunHeader header, RunDiagnostics diagnostics) =>
        [Table, new Prose($"Estimates are of the {AxisLabel}.")];

    public IEnumerable<string> Assumptions(RunDiagnostics diagnostics) =>
        ["Censoring says nothing of a unit's risk, given its treatment, its neighbours' and the covariates."];

    public string Method(RunHeader header, RunDiagnostics diagnostics) =>
        $"The outcome was the {(IsProportion ? "risk by" : "event-free time up to")} each "
        + $"horizon of {settings.Text(SurvivalSettings.Time)}. The same learners modelled the hazards of the "
        + "event and of censoring in discrete time, following Lee, Zeng and Hudgens, \"Nonparametric Causal "
        + "Survival Analysis with Clustered Interference\", and bands hold over the horizons too. "
        + (
            Competing is null
                ? ""
                : $"The competing event, {Competing}, had a hazard of its own, so that "
                    + (IsProportion ? "a risk is a cumulative incidence. " : "the time is that free of both events. ")
        );

    public IEnumerable<Notice?> Notices(EstimatedRows rows) => [SurvivalWarnings.Falling(rows.Run.Header, rows)];
}
