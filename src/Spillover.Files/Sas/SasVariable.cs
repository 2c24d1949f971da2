using System.Text.RegularExpressions;
using Spillover.Files.Reading;

namespace Spillover.Files.Sas;

/// <summary>A variable of a SAS data set or transport file, and where it lies in each row.</summary>
internal sealed partial record SasVariable(
    string Name,
    bool IsText,
    int Offset,
    int Width,
    string Format,
    string Description
)
{
    public bool Fits(long rowBytes) =>
        Offset >= 0 && Width > 0 && (IsText || Width <= sizeof(double)) && (long)Offset + Width <= rowBytes;

    /// <summary>Only its format says that a number is a date. A time of day stays a number of seconds.</summary>
    public Column Dress(Column column)
    {
        string format = Format.Trim().TrimEnd("0123456789.".ToCharArray()).ToUpperInvariant();
        double perDay =
            IsText ? 0
            : InSeconds().IsMatch(format) ? ColumnMeanings.SecondsInADay
            : InDays().IsMatch(format) ? 1
            : 0;
        return perDay == 0 ? column : ColumnMeanings.AsDates(column, perDay, ColumnMeanings.DaysFrom1960To1970);
    }

    [GeneratedRegex(
        "^(DATETIME|DATEAMPM|MDYAMPM|DT(DATE|MONYY|WKDATX|YEAR|YYQC)|(B|E|IS)8601(D[TNXZ]|LX)|NLDATM.*|EURDFDT)$"
    )]
    private static partial Regex InSeconds();

    [GeneratedRegex(
        "^(DATE|DAY|DOWNAME|(DDMMYY|MMDDYY|YYMMDD|MMYY|YYMM|YYQR?)[BCDNPS]?|JULDAY|JULIAN|MONNAME|MONTH|MONYY|QTRR?"
            + "|WEEKDA(TE|TX|Y)|WEEK[UVW]|WORDDAT[EX]|YEAR|YYMON|(B|E|IS)8601DA|NLDATE.*|EURDF(DD|DE|MY|WDX|WKX)|MINGUO|NENGO)$"
    )]
    private static partial Regex InDays();
}
