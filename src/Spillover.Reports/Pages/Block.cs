using Spillover.Reports.Figures;

namespace Spillover.Reports.Pages;

/// <summary>One piece of a page.</summary>
internal record Block(Html Html)
{
    /// <summary>The same as plain text, a line to a paragraph. Tables and figures have none.</summary>
    public IReadOnlyList<string> Lines { get; init; } = [];

    private const string Lifted = "These options lift its marks:";

    public Figure? Figure { get; init; }

    public static Block Paragraph(string text) => new(Html.Of($"\n  <p>{text}</p>")) { Lines = [text] };

    public static Block Answer(string text) => new(Html.Of($"\n    <p class=\"answer\">{text}</p>")) { Lines = [text] };

    public static Block Heading(string text) => new(Html.Of($"\n  <h3>{text}</h3>")) { Lines = [text] };

    public static Block Code(string text) => new(Html.Of($"\n  <pre><code>{text}</code></pre>")) { Lines = [text] };

    public static Block Warning(Notice warning) =>
        new(Html.Of($"\n  <p class=\"warning\"><strong>{warning.Code}.</strong> {warning.Message}{Retry(warning)}</p>"))
        {
            Lines =
            [
                $"- [{warning.Code}] {warning.Message}",
                .. warning.Retry is { } options ? [$"  {Lifted} {options}"] : Array.Empty<string>(),
            ],
        };

    private static Html Retry(Notice warning) =>
        warning.Retry is { } options ? Html.Of($" {Lifted} <code>{options}</code>") : default;

    public static Block List(IEnumerable<string> items)
    {
        string[] texts = [.. items];
        Html list = Html.Of($"\n  <ul>{Html.Each(texts, text => $"<li>{text}</li>")}</ul>");
        return new(texts.Length > 0 ? list : default) { Lines = Array.ConvertAll(texts, text => $"- {text}") };
    }

    /// <summary>A long table starts folded.</summary>
    public static TableBlock Table(string caption, string[] headings, string[][] rows, int textColumns = 1)
    {
        Html head = Html.Each(headings, heading => $"<th scope=\"col\">{heading}</th>");
        Html body = Html.Each(rows, row => $"\n        <tr>{Html.Each(row, cell => $"<td>{cell}</td>")}</tr>");
        Html contents = Html.Of(
            $"""
                <summary>{caption}</summary>
                <div class="scroll"><table class="left-{textColumns}">
                  <thead><tr>{head}</tr></thead>
                  <tbody>{body}
                  </tbody>
                </table></div>
            """
        );
        return new TableBlock(contents, IsOpen: rows.Length <= 45);
    }

    public static Block Of(Figure figure)
    {
        Html panels = Html.Trusted(string.Concat(figure.Inline()));
        Html key = Html.Each(figure.InlineKey(), entry => $"<span>{Html.Trusted(entry.Swatch)} {entry.Label}</span>");
        Html html = Html.Of(
            $"""

              <figure>
                <div class="panels columns-{figure.Columns}">{panels}</div>
                <div class="key">{key}</div>
                <figcaption>{figure.Caption}</figcaption>
              </figure>
            """
        );
        return new Block(html) { Figure = figure };
    }
}

internal sealed record TableBlock(Html Contents, bool IsOpen)
    : Block(Html.Of($"\n  <details{(IsOpen ? " open" : "")}>\n{Contents}\n  </details>"))
{
    public TableBlock Folded() => new(Contents, IsOpen: false);
}
