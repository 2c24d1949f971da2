using OxyPlot;
using OxyPlot.Series;

namespace Spillover.Reports.Figures;

/// <summary>
/// How one series looks. Colours are Okabe and Ito's, and each comes with its own dashes and marker, for grey print.
/// </summary>
internal sealed record Style(
    OxyColor Colour,
    LineStyle Line = LineStyle.Solid,
    MarkerType Marker = MarkerType.None,
    bool IsArea = false
)
{
    private static readonly string[] Colours =
    [
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#000000",
        "#CC79A7",
        "#E69F00",
        "#56B4E9",
        "#777777",
    ];
    private static readonly LineStyle[] Lines =
    [
        LineStyle.Solid,
        LineStyle.Dash,
        LineStyle.LongDashDot,
        LineStyle.LongDash,
        LineStyle.DashDotDot,
    ];
    private static readonly MarkerType[] Markers =
    [
        MarkerType.Circle,
        MarkerType.Square,
        MarkerType.Triangle,
        MarkerType.Diamond,
        MarkerType.Plus,
        MarkerType.Star,
    ];

    public static Style Estimate { get; } = new(OxyColor.Parse("#00456E"));

    public static Style Interval { get; } = new(OxyColor.Parse("#8FBFDD"), IsArea: true);

    public static Style Band { get; } = new(OxyColor.Parse("#DCEAF4"), IsArea: true);

    public static Style Guide { get; } = new(OxyColor.Parse("#555555"), LineStyle.Dash);

    public static Style Unsupported { get; } = new(OxyColor.Parse("#D55E00"), LineStyle.None, MarkerType.Cross);

    public static Style Series(int index) =>
        new(
            OxyColor.Parse(Colours[index % Colours.Length]),
            Lines[index % Lines.Length],
            Markers[index % Markers.Length]
        );

    public LineSeries Marks() =>
        new()
        {
            LineStyle = LineStyle.None,
            MarkerType = Marker,
            MarkerSize = Marker == MarkerType.Cross ? 5.5 : 3,
            MarkerFill = Colour,
            MarkerStroke = Colour,
            MarkerStrokeThickness = Marker is MarkerType.Cross or MarkerType.Plus or MarkerType.Star ? 1.6 : 0,
        };
}
