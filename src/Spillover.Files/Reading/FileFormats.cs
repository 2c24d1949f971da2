using System.Text;
using System.Text.RegularExpressions;
using Spillover.Files.Excel;
using Spillover.Files.Parquet;
using Spillover.Files.R;
using Spillover.Files.Sas;
using Spillover.Files.Spss;
using Spillover.Files.Stata;
using Spillover.Files.Text;

namespace Spillover.Files.Reading;

/// <summary>Tells a file's format from its first bytes, and hands it to that reader.</summary>
internal static partial class FileFormats
{
    private const int HeadBytes = 32;

    public static byte[] Head(Stream stream)
    {
        byte[] head = new byte[HeadBytes];
        stream.Position = 0;
        int length = stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        return head[..length];
    }

    public static bool IsPlainText(Stream content) => ReaderOf(Head(content)) is null;

    public static LoadedColumns Read(Stream content, string name, string shown, ReadContext context)
    {
        ReadOnlySpan<byte> head = Head(content);
        if (head.IsEmpty)
            throw new InputException($"There is nothing in {shown}. Check the file, or the command that made it.");
        if (ReaderOf(head) is { } read)
            return read(content, context);
        if (context.Request.IsOfLinks && GeoDaWeights.Describes(name))
            return GeoDaWeights.Read(content, name, context);
        RefuseOthers(head, name, shown);
        return DelimitedReader.Read(content, context);
    }

    /// <summary>Null unless it begins with a format's signature.</summary>
    private static Func<Stream, ReadContext, LoadedColumns>? ReaderOf(ReadOnlySpan<byte> head) =>
        head switch
        {
            [>= 102 and <= 115, 1 or 2, 1, ..] => StataReader.Read,
            _ when head.StartsWith("<stata_dta>"u8) => StataReader.Read,
            _ when head.StartsWith("$FL2"u8) || head.StartsWith("$FL3"u8) => SpssReader.Read,
            _ when SasHeader.Begins(head) => SasReader.Read,
            _ when head.StartsWith("HEADER RECORD*******LIB"u8) => TransportReader.Read,
            _ when RReader.Begins(head) => RReader.Read,
            _ when head.StartsWith(FrameReader.Opening) => FrameReader.Read,
            _ when head.StartsWith("PAR1"u8) => (content, context) =>
                ParquetFile.Read([new ParquetPart(() => content, [])], context),
            [(byte)'P', (byte)'K', 3, 4, ..] => (content, context) => Workbook.Read(content, isZip: true, context),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => (content, context) => Workbook.Read(content, isZip: false, context),
            _ => null,
        };

    private static void RefuseOthers(ReadOnlySpan<byte> head, string name, string shown)
    {
        string extension = Path.GetExtension(
                name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? name[..^3] : name
            )
            .ToUpperInvariant();
        if (Markup().IsMatch(Encoding.UTF8.GetString(head)))
        {
            throw new InputException(
                $"The file {shown} is a web page or XML, whatever its name says. "
                    + "Open it in a spreadsheet, and save it as .xlsx or CSV."
            );
        }

        if (
            extension is ".POR" or ".SAS7BCAT" or ".FEATHER"
            || head is [(byte)'A', (byte)'\n', (byte)'2' or (byte)'3', (byte)'\n', ..]
            || head.StartsWith("RDA2\n"u8)
            || head.StartsWith("RDA3\n"u8)
            || head.StartsWith("**COMPRESSED**"u8)
            || head.StartsWith("PARE"u8)
            || head.IndexOf("ENCRYPTED"u8) == 8
        )
        {
            throw new InputException(
                $"The format of {shown} is not one that Spillover reads. Save it, unencrypted, "
                    + "as CSV, binary .rds, .dta, .sav, .sas7bdat, .xlsx or Parquet."
            );
        }

        if (
            extension
                is ".DTA"
                    or ".XLSX"
                    or ".XLS"
                    or ".PARQUET"
                    or ".SAV"
                    or ".ZSAV"
                    or ".SAS7BDAT"
                    or ".XPT"
                    or ".RDS"
                    or ".RDA"
                    or ".RDATA"
            && (head.Contains((byte)0) || head.Length < HeadBytes)
            && head is not [0xFF or 0xFE, ..]
        )
        {
            throw new InvalidDataException($"it does not begin as a {extension.ToLowerInvariant()} file does");
        }
    }

    [GeneratedRegex(
        @"^\uFEFF?\s*(<(\?xml|!doctype|html|head|body|meta|style|table|div)[\s>]|MIME-Version:)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Markup();
}
