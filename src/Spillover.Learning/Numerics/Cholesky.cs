using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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
        using var scratch = new Scratch();
        Span<double> lanes = scratch.Zeros(size * Lanes).Span;
        for (int first = 0; first < size; first += Lanes)
            FactorRows(matrix, ridge, first, Math.Min(size, first + Lanes), lanes);
    }

    /// <summary>So many rows, or columns of the inverse, are solved for side by side.</summary>
    private static int Lanes => 4 * Vector<double>.Count;

    public void Dispose() => ArrayPool<double>.Shared.Return(_lower);

    public bool Keeps(int column) => _inverseDiagonal[column] != 0;

    public double[] Solve(ReadOnlySpan<double> rightSide)
    {
        double[] solution = rightSide.ToArray();
        for (int i = 0; i < _size; i++)
            solution[i] = (solution[i] - Kernels.Dot(Row(i), solution)) * _inverseDiagonal[i];
        for (int i = _size - 1; i >= 0; i--)
        {
            solution[i] *= _inverseDiagonal[i];
            Kernels.AddScaled(solution.AsSpan(0, i), -solution[i], Row(i));
        }
        return solution;
    }

    [MethodImpl(Kernels.Hot)]
    public double[] DiagonalOfInverse()
    {
        double[] diagonal = new double[_size];
        using var scratch = new Scratch();
        Span<double> lanes = scratch.Unset(_size * Lanes).Span;
        for (int first = 0; first < _size; first += Lanes)
        {
            Span<double> own = diagonal.AsSpan(first, Math.Min(Lanes, _size - first));
            for (int i = first; i < _size; i++)
            {
                Span<double> here = lanes.Slice(i * Lanes, Lanes);
                here.Clear();
                if (i - first < Lanes)
                    here[i - first] = 1;
                Eliminate(here, Row(i)[first..], lanes[(first * Lanes)..]);
                Kernels.Scale(here, _inverseDiagonal[i]);
                for (int lane = 0; lane < own.Length; lane++)
                    own[lane] += here[lane] * here[lane];
            }
        }

        return diagonal;
    }

    /// <summary>Takes from each lane the product of a row of the factor with that lane's earlier values.</summary>
    [MethodImpl(Kernels.Hot)]
    private static void Eliminate(Span<double> here, ReadOnlySpan<double> row, ReadOnlySpan<double> earlier)
    {
        var values = here.Vectors();
        ref Vector<double> known = ref MemoryMarshal.GetReference(earlier[..(row.Length * Lanes)].Vectors());
        var (first, second, third, fourth) = (values[0], values[1], values[2], values[3]);
        foreach (double entry in row)
        {
            var factor = new Vector<double>(-entry);
            first = Vector.MultiplyAddEstimate(factor, known, first);
            second = Vector.MultiplyAddEstimate(factor, Unsafe.Add(ref known, 1), second);
            third = Vector.MultiplyAddEstimate(factor, Unsafe.Add(ref known, 2), third);
            fourth = Vector.MultiplyAddEstimate(factor, Unsafe.Add(ref known, 3), fourth);
            known = ref Unsafe.Add(ref known, 4);
        }

        (values[0], values[1], values[2], values[3]) = (first, second, third, fourth);
    }

    private ReadOnlySpan<double> Row(int i) => _lower.AsSpan(i * _size, i);

    /// <summary>A lane for each row. Past its own diagonal a lane holds zeros.</summary>
    [MethodImpl(Kernels.Hot)]
    private void FactorRows(double[] matrix, double[]? ridge, int first, int end, Span<double> lanes)
    {
        for (int j = 0; j < end; j++)
        {
            Span<double> here = lanes.Slice(j * Lanes, Lanes);
            for (int i = Math.Max(first, j); i < end; i++)
                here[i - first] = matrix[i * _size + j];
            Eliminate(here, Row(j), lanes);
            if (j >= first)
            {
                double added = ridge?[j] ?? 0;
                double pivot = here[j - first] + added;
                if (pivot > RelativeTolerance * (matrix[j * _size + j] + added) && pivot > 0)
                    _inverseDiagonal[j] = 1 / Math.Sqrt(pivot);
                here[..(j - first + 1)].Clear();
            }

            here[(end - first)..].Clear();
            Kernels.Scale(here, _inverseDiagonal[j]);
            for (int i = Math.Max(first, j + 1); i < end; i++)
                _lower[i * _size + j] = here[i - first];
        }
    }
}
