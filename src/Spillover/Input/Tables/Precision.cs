namespace Spillover.Input.Tables;

/// <summary>How finely a file stores a column's numbers.</summary>
internal enum Precision
{
    Double,
    Single,
    Half,

    /// <summary>A spreadsheet's 15 digits.</summary>
    Spreadsheet,
}

internal static class Precisions
{
    extension(Precision precision)
    {
        /// <summary>From here upwards, different whole numbers can be stored as the same one.</summary>
        public double FirstInexactWhole =>
            precision switch
            {
                Precision.Half => 1 << 11,
                Precision.Single => 1 << 24,
                Precision.Spreadsheet => 1e15,
                _ => 1L << 53,
            };

        /// <summary>What a typed number becomes when it is stored.</summary>
        public double Stored(double typed) =>
            precision switch
            {
                Precision.Half when Half.IsFinite((Half)typed) => (double)(Half)typed,
                Precision.Single when float.IsFinite((float)typed) => (float)typed,
                _ => typed,
            };
    }

    /// <summary>
    /// The number that stands for a typed one in this column. A data frame or a text file no longer says that its
    /// numbers were once floats, but their digits do.
    /// </summary>
    public static double AsStoredIn(this double typed, Column column)
    {
        bool onceFloats =
            column.Precision == Precision.Double
            && !double.IsInteger(typed)
            && Array.TrueForAll(column.Numbers ?? [], value => double.IsNaN(value) || (float)value == value);
        return (onceFloats ? Precision.Single : column.Precision).Stored(typed);
    }
}
