using Spillover.Learning.Preparation;

namespace Spillover.Learning;

/// <summary>Finite numbers by column. There may be no columns at all.</summary>
public sealed class FeatureMatrix
{
    private readonly double[][] _columns;

    /// <summary>Wraps the columns without copying them; each must have <paramref name="rowCount"/> values.</summary>
    public FeatureMatrix(int rowCount, IEnumerable<double[]> columns)
    {
        _columns = [.. columns];
        RowCount = rowCount;
        if (Array.Exists(_columns, column => column.Length != rowCount))
            throw new ArgumentException($"Every column must have {rowCount} values.", nameof(columns));
    }

    /// <summary>The number of observations.</summary>
    public int RowCount { get; }

    /// <summary>The number of features.</summary>
    public int ColumnCount => _columns.Length;

    /// <summary>One feature's values, by row.</summary>
    public ReadOnlySpan<double> Column(int index) => _columns[index];

    internal FeatureMatrix Select(int[] rows) => new(rows.Length, _columns.Select(column => Gather(column, rows)));

    internal FeatureMatrix Within(Fence[]? fences) =>
        fences is null || fences.Length != ColumnCount
            ? this
            : new(RowCount, _columns.Select((column, index) => fences[index].Apply(column)));

    internal static T[] Gather<T>(T[] values, int[] rows)
    {
        var gathered = new T[rows.Length];
        Gather(values, rows, gathered);
        return gathered;
    }

    internal static void Gather<T>(ReadOnlySpan<T> values, int[] rows, Span<T> gathered)
    {
        for (int i = 0; i < rows.Length; i++)
            gathered[i] = values[rows[i]];
    }
}
