using Spillover.Files.Reading;

namespace Spillover.Files.Sas;

/// <summary>The header of a .sas7bdat file, after Shotwell and Cummins, "SAS7BDAT Database Binary Format".</summary>
internal sealed class SasHeader
{
    private const int Length = 288;
    private const int LargestPage = 1 << 25;
    private const byte Wide = 0x33;

    public SasHeader(BinaryFile file)
    {
        ReadOnlySpan<byte> head = file.Bytes(Length);
        Word = head[32] == Wide ? 8 : 4;
        int shift = head[35] == Wide ? 4 : 0;
        file.BigEndian = head[37] == 0;
        file.DeclareEncoding($"CP{CodePage(head[70])}");

        FirstPage = file.Int32(head[(196 + shift)..]);
        PageBytes = file.Int32(head[(200 + shift)..]);
        Pages = file.Unsigned(head.Slice(204 + shift, Word));
        IsFromConverter =
            head.Slice(216 + shift + Word - 4, 8)
                is [
                    (byte)'8'
                    or (byte)'9',
                    (byte)'.',
                    (byte)'0',
                    (byte)'0',
                    (byte)'0',
                    (byte)'0',
                    (byte)'M',
                    (byte)'0',
                ];
        if (FirstPage < Length || PageBytes is < Length or > LargestPage)
            throw new InvalidDataException("its header gives no valid size of page");
        if (Pages < 1 || Pages > (file.Length - FirstPage) / PageBytes)
            throw new InvalidDataException($"it is too short for the {Pages.Grouped()} pages that its header promises");
    }

    /// <summary>The bytes in an offset or a count: 4, or 8 in a 64-bit file.</summary>
    public int Word { get; }

    public int FirstPage { get; }

    public int PageBytes { get; }

    public long Pages { get; }

    /// <summary>Stat/Transfer names a release that SAS never made, and does not always align its rows.</summary>
    public bool IsFromConverter { get; }

    public static bool Begins(ReadOnlySpan<byte> head) =>
        head.Length >= 20 && head[12..20] is [0xC2, 0xEA, 0x81, 0x60, 0xB3, 0x14, 0x11, 0xCF];

    private static int CodePage(byte code) =>
        code switch
        {
            20 => 65001,
            >= 29 and <= 37 => 28591 + code - 29,
            39 or 51 => 874,
            40 => 28605,
            41 => 437,
            42 => 850,
            43 => 852,
            >= 60 and <= 68 => 1250 + code - 60,
            118 or 123 => 950,
            125 or 205 => 54936,
            126 => 936,
            134 => 51932,
            136 or 138 => 932,
            140 or 141 or 142 => 949,
            _ => 0,
        };
}
