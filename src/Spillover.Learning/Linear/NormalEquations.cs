using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Linear;

/// <summary>The deviance of the training rows at given coefficients, and its quadratic approximation there.</summary>
internal sealed class NormalEquations
{
    private const int Block = ScaledFeatures.BlockRows;
    private const int Tile = 4;
    private const double LeastVariance = 1e-15;
    private readonly double[] _at;
    private readonly bool _isBinary;
    private readonly int _rows;

    public NormalEquations(PreparedData data, Split split, Term[] terms, double[] coefficients)
    {
        Size = terms.Length;
        _at = [.. coefficients];
        _isBinary = data.IsBinary;
        _rows = split.TrainingCount;
        // The residual rides along as one more column, so a single Gram matrix holds both sides of the equations.
        int width = (Size + Tile) / Tile * Tile;
        double[] gram = new double[width * width],
            block = ArrayPool<double>.Shared.Rent(width * Block);
        Array.Clear(block, 0, width * Block);
        foreach (var (from, to) in (ReadOnlySpan<(int, int)>)[(0, split.HeldStart), (split.HeldEnd, split.RowCount)])
        {
            for (int start = from; start < to; start += Block)
            {
                Deviance += FillBlock(data, terms, coefficients, start, Math.Min(Block, to - start), block);
                AddGram(block, width, gram);
            }
        }
        ArrayPool<double>.Shared.Return(block);

        Information = new double[Size * Size];
        Score = gram.AsSpan(Size * width, Size).ToArray();
        Target = [.. Score];
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j <= i; j++)
                Information[i * Size + j] = Information[j * Size + i] = gram[i * width + j];
        }
        for (int i = 0; i < Size; i++)
            Target[i] += Kernels.Dot(Information.AsSpan(i * Size, Size), coefficients);
    }

    public int Size { get; }

    public double Deviance { get; }

    /// <summary>X′WX, row-major.</summary>
    public double[] Information { get; }

    /// <summary>X′(y − μ).</summary>
    public double[] Score { get; }

    /// <summary>X′Wz for the working response z: the right side whose solution is the next iterate.</summary>
    public double[] Target { get; }

    /// <summary>The residual variance at other coefficients; one for a binary response.</summary>
    public double Dispersion(double[] coefficients, double degreesOfFreedom)
    {
        if (_isBinary)
            return 1;
        double[] step = [.. coefficients];
        Kernels.AddScaled(step, -1, _at);
        double squares = Deviance - 2 * Kernels.Dot(step, Score);
        for (int t = 0; t < Size; t++)
            squares += step[t] * Kernels.Dot(Information.AsSpan(t * Size, Size), step);
        return Math.Max(squares / Math.Max(1, _rows - degreesOfFreedom), 1e-10);
    }

    private static double FillBlock(
        PreparedData data,
        Term[] terms,
        double[] coefficients,
        int start,
        int count,
        double[] block
    )
    {
        Span<double> rootWeights = stackalloc double[Block],
            fitted = block.AsSpan(terms.Length * Block, Block);
        fitted.Clear();
        for (int t = 0; t < terms.Length; t++)
        {
            terms[t].Fill(data.Features, start, block.AsSpan(t * Block, Block));
            Kernels.AddScaled(fitted, coefficients[t], block.AsSpan(t * Block, Block));
        }

        double deviance;
        var response = data.Response.AsSpan(start, Block);
        if (data.IsBinary)
        {
            Kernels.Expit(fitted);
            deviance = BinomialDeviance(response[..count], fitted);
            ToPearsonResiduals(response, fitted, rootWeights);
        }
        else
        {
            for (int i = 0; i < count; i++)
                fitted[i] = response[i] - fitted[i];
            deviance = Kernels.Dot(fitted[..count], fitted);
            if (count == Block)
                return deviance;
            rootWeights.Fill(1);
        }
        rootWeights[count..].Clear();
        fitted[count..].Clear();
        ScaleColumns(block.AsSpan(0, terms.Length * Block), rootWeights);
        return deviance;
    }

    [MethodImpl(Kernels.Hot)]
    private static double BinomialDeviance(ReadOnlySpan<double> response, ReadOnlySpan<double> fitted)
    {
        // One logarithm for sixteen rows: their product cannot underflow.
        double logLikelihood = 0;
        for (int start = 0; start < response.Length; start += 16)
        {
            double product = 1;
            for (int i = start; i < Math.Min(start + 16, response.Length); i++)
                product *= Math.Abs(1 - response[i] - fitted[i]) + 1e-18;
            logLikelihood += Math.Log(product);
        }
        return -2 * logLikelihood;
    }

    [MethodImpl(Kernels.Hot)]
    private static void ToPearsonResiduals(Span<double> response, Span<double> fitted, Span<double> rootWeights)
    {
        Span<Vector<double>> y = response.Vectors(),
            mean = fitted.Vectors(),
            root = rootWeights.Vectors();
        for (int v = 0; v < mean.Length; v++)
        {
            root[v] = Vector.SquareRoot(mean[v] * (Vector<double>.One - mean[v]) + new Vector<double>(LeastVariance));
            mean[v] = (y[v] - mean[v]) / root[v];
        }
    }

    [MethodImpl(Kernels.Hot)]
    private static void ScaleColumns(Span<double> columns, Span<double> factors)
    {
        var scale = factors.Vectors();
        for (int start = 0; start < columns.Length; start += Block)
        {
            var column = columns.Slice(start, Block).Vectors()[..scale.Length];
            for (int v = 0; v < column.Length; v++)
                column[v] *= scale[v];
        }
    }

    /// <summary>Adds the lower triangle of the block's cross products, in 2 × 4 tiles that stay in registers.</summary>
    [MethodImpl(Kernels.Hot)]
    private static void AddGram(double[] block, int width, double[] gram)
    {
        var all = block.AsSpan().Vectors();
        int length = Block / Vector<double>.Count;
        for (int i = 0; i < width; i += 2)
        {
            Span<Vector<double>> upper = all.Slice(i * length, length),
                lower = all.Slice((i + 1) * length, length);
            for (int j = 0; j <= i + 1; j += Tile)
            {
                Span<Vector<double>> a = all.Slice(j * length, length),
                    b = all.Slice((j + 1) * length, length),
                    c = all.Slice((j + 2) * length, length),
                    d = all.Slice((j + 3) * length, length);
                Vector<double> ua = default,
                    ub = default,
                    uc = default,
                    ud = default,
                    la = default,
                    lb = default,
                    lc = default,
                    ld = default;
                for (int v = 0; v < length; v++)
                {
                    Vector<double> u = upper[v],
                        l = lower[v];
                    ua = Vector.MultiplyAddEstimate(u, a[v], ua);
                    la = Vector.MultiplyAddEstimate(l, a[v], la);
                    ub = Vector.MultiplyAddEstimate(u, b[v], ub);
                    lb = Vector.MultiplyAddEstimate(l, b[v], lb);
                    uc = Vector.MultiplyAddEstimate(u, c[v], uc);
                    lc = Vector.MultiplyAddEstimate(l, c[v], lc);
                    ud = Vector.MultiplyAddEstimate(u, d[v], ud);
                    ld = Vector.MultiplyAddEstimate(l, d[v], ld);
                }
                Span<double> top = gram.AsSpan(i * width + j, Tile),
                    bottom = gram.AsSpan((i + 1) * width + j, Tile);
                top[0] += Vector.Sum(ua);
                top[1] += Vector.Sum(ub);
                top[2] += Vector.Sum(uc);
                top[3] += Vector.Sum(ud);
                bottom[0] += Vector.Sum(la);
                bottom[1] += Vector.Sum(lb);
                bottom[2] += Vector.Sum(lc);
                bottom[3] += Vector.Sum(ld);
            }
        }
    }
}
