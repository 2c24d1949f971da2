using System.Text;
using UtfUnknown;

namespace Spillover.Files.Reading;

/// <summary>The encodings that files declare, users name or the detector finds.</summary>
internal static class Encodings
{
    static Encodings() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>It throws at any other bytes, and the file is then read again.</summary>
    public static Encoding Utf8 { get; } = new UTF8Encoding(false, throwOnInvalidBytes: true);

    /// <summary>What Stata and SAS wrote in most of the world before they took UTF-8.</summary>
    public static Encoding Western => Encoding.GetEncoding(1252);

    public static Encoding Given(string name) =>
        Named(name)
        ?? throw new InputException(
            $"There is no encoding {name.Quoted()}. Use a name such as utf-8, utf-16, windows-1250 or shift_jis."
        );

    /// <summary>By a code page's name or number. Null for one that is unknown, and for ASCII, which programs claim of anything.</summary>
    public static Encoding? Declared(string name) =>
        Named(name) switch
        {
            { WebName: "us-ascii" } => null,
            // R and SPSS mean Windows-1252 by it, which adds the quotation marks and the euro.
            { WebName: "iso-8859-1" } => Western,
            var declared => declared,
        };

    /// <summary>
    /// Of plain text that is not UTF-8. A table has few words, and from those the detector can tell a script, but not one Latin code
    /// page from another. So only the pages that spreadsheets save are taken, and of the Latin ones only the Western.
    /// </summary>
    public static Encoding Detected(Stream text)
    {
        text.Position = 0;
        return (CharsetDetector.DetectFromStream(text).Details ?? [])
            .Select(guess =>
                guess.Encoding?.CodePage switch
                {
                    28591 => Western,
                    28597 => Encoding.GetEncoding(1253),
                    (>= 874 and <= 1201) or 1251 or 1252 or 1253 or 1255 or 1256 or 12000 or 12001 or 51949 or 54936 =>
                        guess.Encoding,
                    _ => null,
                }
            )
            .FirstOrDefault(encoding => encoding is not null)
            ?? Western;
    }

    private static Encoding? Named(string name)
    {
        try
        {
            return int.TryParse(name.ToUpperInvariant().Replace("CP", ""), out int page) && page > 0
                ? Encoding.GetEncoding(page, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback)
                : Encoding.GetEncoding(name, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }
}
