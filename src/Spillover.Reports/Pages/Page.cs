using System.Text.Encodings.Web;
using System.Text.Unicode;
using Fluid;
using Spillover.Reports.Figures;

namespace Spillover.Reports.Pages;

/// <summary>One piece of a page, as the values that page.liquid draws. All text in it is escaped there.</summary>
internal sealed record Block(Dictionary<string, object> Values, Figure? Figure = null)
{
    public static Block Paragraph(string text) => new(Values: new() { ["kind"] = "paragraph", ["text"] = text });

    public static Block Heading(string text) => new(Values: new() { ["kind"] = "heading", ["text"] = text });

    public static Block Code(string text) => new(Values: new() { ["kind"] = "code", ["text"] = text });

    public static Block Warning(Notice warning) =>
        new(
            Values: new()
            {
                ["kind"] = "warning",
                ["code"] = warning.Code,
                ["text"] = warning.Message,
            }
        );

    public static Block List(IEnumerable<string> items) =>
        new(Values: new() { ["kind"] = "list", ["items"] = items.ToArray() });

    /// <summary>A long table starts folded.</summary>
    public static Block Table(string caption, string[] headings, string[][] rows, int textColumns = 1) =>
        new(
            Values: new()
            {
                ["kind"] = "table",
                ["text"] = caption,
                ["headings"] = headings,
                ["rows"] = rows,
                ["left"] = textColumns,
                ["open"] = rows.Length <= 45,
            }
        );

    public Block Folded() => this with { Values = new(Values) { ["open"] = false } };

    public static Block Of(Figure figure) =>
        new(
            new()
            {
                ["kind"] = "figure",
                ["text"] = figure.Caption,
                ["columns"] = figure.Columns,
                ["panels"] = figure.Inline(),
                ["key"] = figure.InlineKey(),
            },
            figure
        );
}

internal sealed record Section(string Title, IReadOnlyList<Block> Blocks);

internal sealed record Page(string Title, string Subtitle, IReadOnlyList<Section> Sections)
{
    public IReadOnlyDictionary<string, string> Files()
    {
        var context = new TemplateContext()
            .SetValue("title", Title)
            .SetValue("subtitle", Subtitle)
            .SetValue("style", Resource("page.css"))
            .SetValue(
                "sections",
                Sections
                    .Select(section => new Dictionary<string, object>
                    {
                        ["title"] = section.Title,
                        ["blocks"] = section.Blocks.Select(block => block.Values).ToArray(),
                    })
                    .ToArray()
            );
        var files = Sections
            .SelectMany(section => section.Blocks)
            .Select(block => block.Figure)
            .OfType<Figure>()
            .ToDictionary(figure => $"figures/{figure.Name}.svg", figure => figure.Standalone());
        files["report.html"] = new FluidParser()
            .Parse(Resource("page.liquid"))
            .Render(context, HtmlEncoder.Create(UnicodeRanges.All));
        return files;
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream(name) ?? Stream.Null);
        return reader.ReadToEnd();
    }
}
