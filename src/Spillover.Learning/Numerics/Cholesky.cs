using System.Buffers;

namespace Spillover.Learning.Numerics;

/// <summary>
/// The Cholesky factor of a positive semi-definite matrix. A column that earlier ones already span is left
/// out and gets a zero coefficient, which MathNet's factorisation cannot do.
/// </summary>
internal sealed class Cholesky : IDisposable
{
    private const double RelativeTolerance = 1e-11;
    private readonly double[] _lower;
    private readonly double[] _inverseDiagonal;
    private readonly int _size;

    /// <summary>
    /// Factors <paramref name="matrix"/> (row-major) with <paramref name="ridge"/> added to its diagonal.
    /// </summary>
    public Cholesky(double[] matrix, int size, double[]? ridge = null)
    {
        _size = size;
        _lower = ArrayPool<double>.Shared.Rent(size * size);
        _inverseDiagonal = new double[size];
        for (int i = 0; i < size; i++)
        {
            var row = _lower.AsSpan(i * size, i);
            for (int j = 0; j < i; j++)
                row[j] = (matrix[i * size + j] - Kernels.Dot(row[..j], Row(j))) * _inverseDiagonal[j];
            double diagonal = matrix[i * size + i] + (ridge?[i] ?? 0);
            double pivot = diagonal - Kernels.Dot(row, row);
            if (pivot > RelativeTolerance * diagonal && pivot > 0)
                _inverseDiagonal[i] = 1 / Math.Sqrt(pivot);
        }
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(_lower);

    public bool Keeps(int column) => _inverseDiagonal[column] != 0;

    public double[] Solve(ReadOnlySpan<double> rightSide)
    {
        double[] solution = rightSide.ToArray();
        SolveLower(solution, 0);
        for (int i = _size - 1; i >= 0; i--)
        {
            solution[i] *= _inverseDiagonal[i];
            Kernels.AddScaled(solution.AsSpan(0, i), -solution[i], Row(i));
        }
        return solution;
    }

    public double[] DiagonalOfInverse()
    {
        double[] diagonal = new double[_size],
            column = new double[_size];
        for (int j = 0; j < _size; j++)
        {
            Array.Clear(column);
            column[j] = 1;
            SolveLower(column, j);
            diagonal[j] = Kernels.Dot(column, column);
        }
        return diagonal;
    }

    private ReadOnlySpan<double> Row(int i) => _lower.AsSpan(i * _size, i);

    private void SolveLower(double[] values, int firstNonZero)
    {
        for (int i = firstNonZero; i < _size; i++)
        {
            values[i] =
                (values[i] - Kernels.Dot(Row(i)[firstNonZero..], values.AsSpan(firstNonZero))) * _inverseDiagonal[i];
        }
    }
}
