using System.Globalization;
using System.Text.RegularExpressions;

namespace Spillover.Input.Tables;

/// <summary>When two ids are surely one, and when they only look alike.</summary>
internal static partial class IdSpelling
{
    /// <summary>The id as it is stored: a labelled number is its code.</summary>
    public static string Of(Column column, int row) =>
        column.ValueLabels is null ? column.Text(row) ?? "" : column.Number(row).Exact();

    /// <summary>The spelling by which a row's id is matched.</summary>
    public static string Canonical(Column column, int row) => Canonical(Of(column, row));

    /// <summary>Undoes what programs do to a whole number: 7.0 from pandas, 1e+05 from R, and padding.</summary>
    public static string Canonical(string id)
    {
        id = id.Trim();
        if (!id.AsSpan().ContainsAny('.', ',', '+') || Respelled().Match(id) is not { Success: true } match)
            return id;
        return match.Groups["whole"].Success
            ? match.Groups["whole"].Value
            : double.Parse(id, CultureInfo.InvariantCulture).Exact();
    }

    /// <summary>The same for 07 and 7, for 1.1 and 1.10, and for Dakar, DAKAR., and the same in full-width letters.</summary>
    public static string Look(string id)
    {
        string squeezed = string.Concat(id.Select(Narrow)).Replace(" ", "").TrimEnd('.').ToUpperInvariant();
        return decimal.TryParse(
            squeezed,
            NumberStyles.Float | NumberStyles.AllowThousands,
            CultureInfo.InvariantCulture,
            out decimal number
        )
            ? number.ToString("G29", CultureInfo.InvariantCulture)
            : squeezed;
    }

    private static char Narrow(char letter) => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter;

    // Three zeros could follow a thousands separator.
    [GeneratedRegex(@"^((?<whole>-?(0|[1-9][0-9]*))[.,](0{1,2}|0{4,})|[1-9](\.[0-9]+)?e\+0[5-9])$")]
    private static partial Regex Respelled();
}
