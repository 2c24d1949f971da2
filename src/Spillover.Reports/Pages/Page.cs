using Spillover.Reports.Figures;

namespace Spillover.Reports.Pages;

internal sealed record Section(string Title, IReadOnlyList<Block> Blocks);

internal sealed record Page(string Title, string Subtitle, IReadOnlyList<Section> Sections)
{
    public IReadOnlyDictionary<string, string> Files()
    {
        var files = Sections
            .SelectMany(section => section.Blocks)
            .Select(block => block.Figure)
            .OfType<Figure>()
            .ToDictionary(figure => $"figures/{figure.Name}.svg", figure => figure.Standalone());
        files["report.html"] = Document().Markup;
        return files;
    }

    private static Html StyleSheet()
    {
        using var reader = new StreamReader(typeof(Page).Assembly.GetManifestResourceStream("page.css") ?? Stream.Null);
        return Html.Trusted(reader.ReadToEnd());
    }

    private Html Document()
    {
        var numbered = Sections.Select((section, index) => (section.Title, section.Blocks, Number: index + 1));
        Html links = Html.Each(numbered, section => $"<a href=\"#section-{section.Number}\">{section.Title}</a> ");
        Html sections = Html.Each(numbered, section => $"""

                <section id="section-{section.Number}">
                  <h2>{section.Title}</h2>{Html.Each(section.Blocks, block => $"{block.Html}")}
                </section>
                """);
        return Html.Of(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
            <link rel="icon" href="data:,">
            <title>{Title}</title>
            <style>
            {StyleSheet()}</style>
            </head>
            <body>
            <header>
              <h1>{Title}</h1>
              <p>{Subtitle}</p>
              <nav>{links}</nav>
            </header>
            <main>{sections}
            </main>
            </body>
            </html>

            """
        );
    }
}
