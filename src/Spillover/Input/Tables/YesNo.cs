namespace Spillover.Input.Tables;

/// <summary>Words that say by themselves which level is 1.</summary>
internal static class YesNo
{
    public static int? Parse(string? text) =>
        text?.Trim().ToUpperInvariant() switch
        {
            "1" or "1.0" or "YES" or "Y" or "TRUE" or "T" => 1,
            "0" or "0.0" or "NO" or "N" or "FALSE" or "F" => 0,
            _ => null,
        };

    public static bool CoversAll(string[] levels) => Array.TrueForAll(levels, level => Parse(level) is not null);

    /// <summary>A yes/no column as 0 and 1, any other as its own numbers, and null for other text.</summary>
    public static double[]? NumbersOf(Column column)
    {
        if (column.Kind != ColumnKind.Category || column.Codes is null)
            return column.Numbers;
        int?[] meanings = Array.ConvertAll(column.Levels, Parse);
        return meanings.Contains(null)
            ? column.Numbers
            : Array.ConvertAll(column.Codes, code => code < 0 ? double.NaN : meanings[code] ?? 0);
    }
}
