namespace Spillover.Files.Spss;

/// <summary>
/// A variable of a system file. Its texts stay bytes until the end of the dictionary has named their encoding.
/// </summary>
internal sealed class SpssVariable
{
    public const int SlotBytes = 8;

    /// <summary>The most that one variable record can hold; longer text takes several.</summary>
    public const int SegmentWidth = 255;

    public required byte[] Name { get; set; }

    /// <summary>Zero for a number, or else the bytes of text.</summary>
    public required int Width { get; set; }

    /// <summary>Where it begins in a case.</summary>
    public required int Offset { get; init; }

    public required int FormatType { get; init; }

    public byte[] Description { get; set; } = [];

    public List<byte[]> MissingValues { get; } = [];

    public (double Low, double High) MissingRange { get; set; } = (double.NaN, double.NaN);

    public List<(byte[] Value, byte[] Label)> Labels { get; set; } = [];

    /// <summary>DATE, DATETIME, ADATE, JDATE, MOYR, QYR, WKYR, EDATE, SDATE and YMDHMS.</summary>
    public bool IsDate => Width == 0 && FormatType is 20 or 22 or 23 or 24 or 28 or 29 or 30 or 38 or 39 or 41;
}
