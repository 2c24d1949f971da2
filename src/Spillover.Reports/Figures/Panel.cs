using System.Xml;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Spillover.Reports.Figures;

/// <summary>One plot with labelled axes. Values that are not finite are left undrawn.</summary>
internal sealed class Panel
{
    private const int LongestLabel = 36,
        LongestTitle = 72;
    private readonly Axis _x,
        _y;
    private readonly bool _steps;
    private readonly List<double> _xs = [],
        _ys = [];
    private bool _hasBars;

    public Panel(
        string title,
        string xLabel,
        string yLabel,
        PolicyAxis axis = PolicyAxis.Linear,
        bool logValues = false
    )
    {
        Title = Plain(title, LongestTitle);
        _steps = axis == PolicyAxis.Steps;
        _x = Dress(axis == PolicyAxis.Log ? new RoundLogAxis() : new LinearAxis(), AxisPosition.Bottom, xLabel);
        _y = Dress(logValues ? new RoundLogAxis() : new LinearAxis(), AxisPosition.Left, yLabel);
        _y.MajorGridlineStyle = LineStyle.Solid;
        _y.MajorGridlineColor = OxyColor.Parse("#EEEEEE");
        Model = new PlotModel
        {
            TitleHorizontalAlignment = TitleHorizontalAlignment.CenteredWithinView,
            SubtitleFontWeight = FontWeights.Bold,
            TitlePadding = 3,
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 11,
            PlotAreaBorderThickness = new OxyThickness(0),
            Padding = new OxyThickness(4, 6, 14, 4),
            PlotMargins = new OxyThickness(62, 6, 0, 42),
            Axes = { _x, _y },
        };
    }

    public string Title { get; }

    /// <summary>Whether the x axis counts things, so that its ticks are whole numbers.</summary>
    public bool Counts { get; init; }

    /// <summary>Whether it is a drawing, whose axes would mean nothing.</summary>
    public bool IsBare { get; init; }

    private PlotModel Model { get; }

    /// <summary>Text from the data, made fit for XML and kept from OxyPlot's own marks for subscripts.</summary>
    public static string Plain(string text, int longest = LongestLabel) =>
        string.Concat(
                (text.Length > longest ? text[..(longest - 1)] + "…" : text)
                    .EnumerateRunes()
                    .Select(rune =>
                        rune.Value >= ' ' && (!rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value))
                            ? rune.ToString()
                            : " "
                    )
            )
            .Replace("_{", "_\u200B{")
            .Replace("^{", "^\u200B{");

    public Panel Line(IEnumerable<(double X, double Y)> points, Style style)
    {
        DataPoint[] kept = Keep(points);
        var line = new LineSeries
        {
            Color = style.Colour,
            LineStyle = style.Line,
            StrokeThickness = 1.6,
            MinimumSegmentLength = 0,
        };
        line.Points.AddRange(Stepped(kept));
        LineSeries marks = style.Marks();
        marks.Points.AddRange(kept);
        Model.Series.Add(line);
        Model.Series.Add(marks);
        return this;
    }

    /// <summary>Thin grey lines, each on its own.</summary>
    public Panel Segments(IEnumerable<((double, double) From, (double, double) To)> segments)
    {
        var lines = new LineSeries
        {
            Color = OxyColor.Parse("#BBBBBB"),
            StrokeThickness = 0.6,
            MinimumSegmentLength = 0,
        };
        lines.Points.AddRange(
            segments.SelectMany(segment => Keep([segment.From, segment.To]).Append(DataPoint.Undefined))
        );
        Model.Series.Add(lines);
        return this;
    }

    /// <summary>A ribbon; or, where there are too few points for one, a bar of this width at each.</summary>
    public Panel Ribbon(IEnumerable<(double X, double Low, double High)> points, Style style, double? barWidth = null)
    {
        var finite = points.Where(point => double.IsFinite(point.High - point.Low)).ToArray();
        if (barWidth is { } width)
        {
            foreach (var (x, low, high) in finite)
            {
                var bar = new LineSeries { Color = style.Colour, StrokeThickness = width };
                bar.Points.AddRange(Keep([(x, low), (x, high)]));
                Model.Series.Add(bar);
            }
            return this;
        }
        var area = new AreaSeries
        {
            Fill = style.Colour,
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
            StrokeThickness = 0,
            MinimumSegmentLength = 0,
        };
        area.Points.AddRange(Stepped(Keep(finite.Select(point => (point.X, point.High)))));
        area.Points2.AddRange(Stepped(Keep(finite.Select(point => (point.X, point.Low)))));
        Model.Series.Add(area);
        return this;
    }

    public Panel Bars(IEnumerable<(double From, double To, double Height)> bars, Style style)
    {
        var series = new RectangleBarSeries
        {
            FillColor = style.Colour,
            StrokeColor = OxyColors.White,
            StrokeThickness = 0.5,
        };
        foreach (var (from, to, height) in bars)
        {
            Keep([(from, 0), (to, height)]);
            if (height > 0)
                series.Items.Add(new RectangleBarItem(from, 0, to, height));
        }
        Model.Series.Add(series);
        _hasBars = true;
        return this;
    }

    /// <summary>A dashed level line, which is always in view.</summary>
    public Panel Guide(double y)
    {
        _ys.Add(y);
        Model.Annotations.Add(
            new LineAnnotation
            {
                Type = LineAnnotationType.Horizontal,
                Y = y,
                Color = Style.Guide.Colour,
                LineStyle = Style.Guide.Line,
                StrokeThickness = 1,
            }
        );
        return this;
    }

    public string ToSvg(int width, int height)
    {
        Fit(_x, _xs, 0.04);
        Fit(_y, _ys, 0.06);
        _y.Minimum = _hasBars ? 0 : _y.Minimum;
        foreach (var log in new[] { _x, _y }.OfType<LogarithmicAxis>())
            log.Base = log.Maximum / log.Minimum < 100 ? 2 : 10;
        _x.IsAxisVisible = _y.IsAxisVisible = !IsBare;
        Model.PlotMargins = IsBare ? new OxyThickness(6) : Model.PlotMargins;
        _x.MinimumMajorStep = Counts ? 1 : 0;
        Lettering.Fit(Model, Title, width, height);
        return SvgExporter.ExportToString(Model, width, height, isDocument: false);
    }

    private static Axis Dress(Axis axis, AxisPosition position, string label)
    {
        (axis.Position, axis.Title, axis.TitleFontSize, axis.AxisTitleDistance) = (
            position,
            Plain(label),
            11,
            position == AxisPosition.Left ? 20 : 8
        );
        (axis.AxislineStyle, axis.MinorTickSize, axis.MajorTickSize, axis.IntervalLength) = (
            LineStyle.Solid,
            0,
            4,
            position == AxisPosition.Left ? 26 : 44
        );
        axis.LabelFormatter = value =>
            (
                Math.Abs(value) >= 1e6
                    ? value.ToDigits(4).ToString("0.###e0", System.Globalization.CultureInfo.InvariantCulture)
                    : value.Rounded(6)
            ).Replace('-', '−');
        return axis;
    }

    private static void Fit(Axis axis, List<double> values, double padding)
    {
        bool isLog = axis is LogarithmicAxis;
        double[] scaled = [.. values.DefaultIfEmpty(1).Select(value => isLog ? Math.Log(value) : value)];
        double low = scaled.Min(),
            high = scaled.Max(),
            size = Math.Max(Math.Abs(low), Math.Abs(high));
        double margin =
            high - low > 1e-9 * size && size > 1e-200 ? padding * (high - low)
            : size > 1e-200 ? size / 2
            : 0.5;
        (axis.Minimum, axis.Maximum) = isLog
            ? (Math.Exp(low - margin), Math.Exp(high + margin))
            : (low - margin, high + margin);
    }

    private DataPoint[] Keep(IEnumerable<(double X, double Y)> points)
    {
        DataPoint[] kept =
        [
            .. points
                .Where(point =>
                    double.IsFinite(point.X + point.Y) && (_y is not LogarithmicAxis || point.Y is > 1e-100 and < 1e100)
                )
                .Select(point => new DataPoint(point.X, point.Y)),
        ];
        _xs.AddRange(kept.Select(point => point.X));
        _ys.AddRange(kept.Select(point => point.Y));
        return kept;
    }

    // A threshold's value holds from just above the one before it, since the least count is rounded up.
    private IEnumerable<DataPoint> Stepped(DataPoint[] points) =>
        _steps
            ? points.SelectMany(
                (point, index) => new[] { new DataPoint(points[Math.Max(0, index - 1)].X, point.Y), point }
            )
            : points;
}
