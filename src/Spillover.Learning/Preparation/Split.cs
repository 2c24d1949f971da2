using Spillover.Learning.Numerics;

namespace Spillover.Learning.Preparation;

/// <summary>Rows [HeldStart, HeldEnd) are held out, and the others train.</summary>
internal readonly record struct Split(int RowCount, int HeldStart, int HeldEnd)
{
    public int HeldCount => HeldEnd - HeldStart;

    public int TrainingCount => RowCount - HeldCount;

    public int TrainingRow(int index) => index + HeldCount * (index < HeldStart ? 0 : 1);

    public int[] TrainingRows(int limit = int.MaxValue)
    {
        int[] rows = new int[Math.Min(limit, TrainingCount)];
        Kernels.Sequence(rows, 0);
        Kernels.Sequence(rows.AsSpan(Math.Min(HeldStart, rows.Length)), HeldEnd);
        return rows;
    }

    /// <summary>Multiplies values of the first so many training rows by a column of all rows.</summary>
    public void Multiply(Span<double> products, ReadOnlySpan<double> values, ReadOnlySpan<double> column)
    {
        int before = Math.Min(HeldStart, products.Length);
        Kernels.Multiply(products[..before], values, column);
        if (before < products.Length)
            Kernels.Multiply(products[before..], values[before..], column[HeldEnd..]);
    }

    /// <summary>The inner product of values of the first so many training rows with a column of all rows.</summary>
    public double Dot(ReadOnlySpan<double> values, ReadOnlySpan<double> column)
    {
        int before = Math.Min(HeldStart, values.Length);
        return Kernels.Dot(values[..before], column) + Kernels.Dot(values[before..], column[HeldEnd..]);
    }

    public Span<double> Held(double[] values) => values.AsSpan(HeldStart, HeldCount);
}
