using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Unicode;

namespace Spillover.Reports.Pages;

/// <summary>Markup that is safe to put in a page. Text gets into it only by being escaped.</summary>
internal readonly struct Html
{
    private static readonly HtmlEncoder Encoder = HtmlEncoder.Create(UnicodeRanges.All);

    private Html(string markup) => Markup = markup;

    public string Markup { get; }

    public static Html Of(Template template) => new(template.Markup.ToString());

    /// <summary>For our own style sheet, and for drawings that an XML writer has escaped.</summary>
    public static Html Trusted(string markup) => new(markup);

    public static Html Each<T>(IEnumerable<T> items, Func<T, Template> template) =>
        new(string.Concat(items.Select(item => template(item).Markup)));

    /// <summary>An interpolated string whose literal parts are markup, and whose holes are escaped.</summary>
    [InterpolatedStringHandler]
    internal readonly struct Template(int literalLength, int formattedCount)
    {
        public StringBuilder Markup { get; } = new(literalLength + 16 * formattedCount);

        public void AppendLiteral(string markup) => Markup.Append(markup);

        public void AppendFormatted(string text) => Markup.Append(Encoder.Encode(text));

        public void AppendFormatted(int number) => Markup.Append(number.ToString(CultureInfo.InvariantCulture));

        public void AppendFormatted(Html html) => Markup.Append(html.Markup);
    }
}
