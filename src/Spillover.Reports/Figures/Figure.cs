using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Spillover.Reports.Figures;

/// <summary>
/// Panels with a key and a caption. In the page they flow to fit the screen; in a file they form a fixed grid.
/// </summary>
internal sealed class Figure
{
    private const int SwatchWidth = 30,
        KeyHeight = 20;
    private const double LetterWidth = 6.2;
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    private readonly int _width,
        _height;
    private readonly XElement[] _panels;
    private readonly (XElement Swatch, string Label)[] _key;

    /// <summary>
    /// The same under another name, so that it can share a page with others of its kind.
    /// </summary>
    private Figure(Figure other, string prefix)
    {
        (Name, Caption, Columns, _width, _height) = (
            $"{prefix}-{other.Name}",
            other.Caption,
            other.Columns,
            other._width,
            other._height
        );
        _panels = Array.ConvertAll(other._panels, panel =>
            Adopt(Markup(panel), prefix, (string?)panel.Attribute("aria-label") ?? "", _width, _height)
        );
        _key = Array.ConvertAll(other._key, entry =>
            (Adopt(Markup(entry.Swatch), prefix, "", SwatchWidth, KeyHeight), entry.Label)
        );
    }

    public Figure(
        string name,
        string caption,
        IReadOnlyList<Panel> panels,
        IEnumerable<(string Label, Style Style)>? key = null
    )
    {
        Name = name;
        Caption = caption;
        // Three columns leave these counts a fuller last row.
        Columns = panels.Count is 5 or 6 or 9 ? 3 : Math.Clamp(panels.Count, 1, 4);
        (_width, _height) =
            Columns == 1 ? (420, 270)
            : Columns < 4 ? (330, 250)
            : (260, 215);
        _panels =
        [
            .. panels.Select(
                (panel, index) => Adopt(panel.ToSvg(_width, _height), $"{name}-{index}", panel.Title, _width, _height)
            ),
        ];
        _key =
        [
            .. (key ?? []).Select(
                (entry, index) =>
                    (
                        Adopt(Swatch(entry.Style), $"{name}-key-{index}", "", SwatchWidth, KeyHeight),
                        Panel.Plain(entry.Label, 50)
                    )
            ),
        ];
    }

    public string Name { get; }

    public string Caption { get; }

    public int Columns { get; }

    public Figure Prefixed(string prefix) => new(this, prefix);

    public string[] Inline() => Array.ConvertAll(_panels, Markup);

    public (string Swatch, string Label)[] InlineKey() =>
        Array.ConvertAll(_key, entry => (Markup(entry.Swatch), entry.Label));

    public string Standalone()
    {
        int width = Columns * _width,
            x = 10,
            y = (_panels.Length + Columns - 1) / Columns * _height;
        List<XElement> parts =
        [
            .. _panels.Select((panel, index) => At(panel, index % Columns * _width, index / Columns * _height)),
        ];
        foreach (var (swatch, label) in _key)
        {
            int length = SwatchWidth + 20 + (int)(LetterWidth * label.Length);
            (x, y) = x > 10 && x + length > width ? (10, y + KeyHeight) : (x, y);
            parts.Add(At(swatch, x, y));
            parts.Add(
                At(
                    new XElement(
                        Svg + "text",
                        new XAttribute("font-family", "Helvetica, Arial, sans-serif"),
                        new XAttribute("font-size", 12),
                        label
                    ),
                    x + SwatchWidth + 4,
                    y + 14
                )
            );
            x += length;
        }
        int height = y + (_key.Length > 0 ? KeyHeight + 6 : 0);
        return Markup(
                Sized(
                    new XElement(
                        Svg + "svg",
                        new XElement(Svg + "desc", Panel.Plain(Caption, 2000)),
                        new XElement(
                            Svg + "rect",
                            new XAttribute("width", width),
                            new XAttribute("height", height),
                            new XAttribute("fill", "white")
                        ),
                        parts
                    ),
                    width,
                    height
                )
            ) + "\n";
    }

    private static string Markup(XElement element) => element.ToString(SaveOptions.DisableFormatting);

    private static XElement At(XElement element, int x, int y) =>
        new(element.Name, element.Attributes(), new XAttribute("x", x), new XAttribute("y", y), element.Nodes());

    private static XElement Sized(XElement svg, int width, int height)
    {
        svg.SetAttributeValue("width", width);
        svg.SetAttributeValue("height", height);
        svg.SetAttributeValue("viewBox", $"0 0 {width} {height}");
        return svg;
    }

    /// <summary>
    /// OxyPlot numbers the clip paths of every plot from 1, so each plot's get a prefix before they share a document.
    /// </summary>
    private static XElement Adopt(string text, string prefix, string label, int width, int height)
    {
        XElement svg = Sized(XElement.Parse(text), width, height);
        foreach (XAttribute attribute in svg.Descendants().Attributes())
        {
            attribute.Value =
                attribute.Name == "id" ? $"{prefix}-{attribute.Value}"
                : attribute.Name == "clip-path" ? attribute.Value.Replace("#", $"#{prefix}-")
                : attribute.Value;
        }

        svg.SetAttributeValue("role", "img");
        svg.SetAttributeValue(label.Length > 0 ? "aria-label" : "aria-hidden", label.Length > 0 ? label : "true");
        return svg;
    }

    private static string Swatch(Style style)
    {
        var line = new LineSeries
        {
            Color = style.Colour,
            LineStyle = style.Line,
            StrokeThickness = style.IsArea ? 12 : 1.6,
            Points = { new(0, 0.5), new(1, 0.5) },
        };
        LineSeries mark = style.Marks();
        mark.Points.Add(new DataPoint(0.5, 0.5));
        var model = new PlotModel
        {
            Padding = new OxyThickness(0),
            PlotAreaBorderThickness = new OxyThickness(0),
            Series = { line, mark },
        };
        foreach (var position in new[] { AxisPosition.Bottom, AxisPosition.Left })
        {
            model.Axes.Add(
                new LinearAxis
                {
                    Position = position,
                    IsAxisVisible = false,
                    Minimum = 0,
                    Maximum = 1,
                }
            );
        }

        return SvgExporter.ExportToString(model, SwatchWidth, KeyHeight, isDocument: false);
    }
}
