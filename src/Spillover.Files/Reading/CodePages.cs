using System.Text;

namespace Spillover.Files.Reading;

/// <summary>The encodings that files declare. Null where .NET does not know one.</summary>
internal static class CodePages
{
    public static Encoding? Of(int number) =>
        number == Encoding.Latin1.CodePage ? Of(1252)
        : number is > 0 and < ushort.MaxValue ? CodePagesEncodingProvider.Instance.GetEncoding(number)
        : null;

    public static Encoding? Of(string name)
    {
        string plain = name.Trim().ToUpperInvariant();
        return plain is "ISO-8859-1" or "LATIN1" ? Of(1252)
            : plain.StartsWith("CP", StringComparison.Ordinal) && int.TryParse(plain[2..], out int number) ? Of(number)
            : CodePagesEncodingProvider.Instance.GetEncoding(plain);
    }
}
