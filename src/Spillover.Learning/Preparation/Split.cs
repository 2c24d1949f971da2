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
        for (int i = 0; i < rows.Length; i++)
            rows[i] = TrainingRow(i);
        return rows;
    }

    public Span<double> Held(double[] values) => values.AsSpan(HeldStart, HeldCount);
}
