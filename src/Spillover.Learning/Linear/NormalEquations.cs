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
        : this(data, [(0, split.HeldStart), (split.HeldEnd, split.RowCount)], terms, coefficients) { }

    private NormalEquations(NormalEquations whole, NormalEquations part)
    {
        Size = whole.Size;
        _at = whole._at;
        _isBinary = whole._isBinary;
        _rows = whole._rows - part._rows;
        Deviance = whole.Deviance - part.Deviance;
        Information = Less(whole.Information, part.Information);
        Score = Less(whole.Score, part.Score);
        Target = Less(whole.Target, part.Target);
    }

    private NormalEquations(
        PreparedData data,
        ReadOnlySpan<(int From, int To)> runs,
        Term[] terms,
        double[] coefficients
    )
    {
        Size = terms.Length;
        _at = [.. coefficients];
        _isBinary = data.IsBinary;
        // The residual rides along as one more column, so a single Gram matrix holds both sides of the equations.
        int width = (Size + Tile) / Tile * Tile;
        using var scratch = new Scratch();
        Span<double> gram = scratch.Zeros(width * width).Span;
        Span<double> block = scratch.Unset(width * Block).Span;
        block[(Size * Block)..].Clear();
        foreach (var (from, to) in runs)
        {
            _rows += to - from;
            for (int start = from; start < to; start += Block)
            {
                int count = Math.Min(Block, to - start);
                Deviance += FillBlock(data, terms, coefficients, start, count, block);
                AddGram(block, count, width, gram);
            }
        }

        Information = new double[Size * Size];
        Score = gram.Slice(Size * width, Size).ToArray();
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

    /// <summary>These equations, of all rows, less the rows that a split holds out.</summary>
    public NormalEquations Without(PreparedData data, Split split, Term[] terms) =>
        new(this, new NormalEquations(data, [(split.HeldStart, split.HeldEnd)], terms, _at));

    /// <summary>The mean squared change of the link from here to other coefficients, weighted as the rows are.</summary>
    public double Distance(double[] coefficients) => Curvature(Less(coefficients, _at)) / Information[0];

    /// <summary>The variance of the link over the weighted rows. The first term is the intercept.</summary>
    public double LinkVariance(double[] coefficients) =>
        Curvature(coefficients) / Information[0]
        - Math.Pow(Kernels.Dot(coefficients, Information.AsSpan(0, Size)) / Information[0], 2);

    /// <summary>The residual variance at other coefficients; one for a binary response.</summary>
    public double Dispersion(double[] coefficients, double degreesOfFreedom)
    {
        if (_isBinary)
            return 1;
        double[] step = Less(coefficients, _at);
        double squares = Deviance - 2 * Kernels.Dot(step, Score) + Curvature(step);
        return Math.Max(squares / Math.Max(1, _rows - degreesOfFreedom), 1e-10);
    }

    public double Curvature(double[] step)
    {
        double sum = 0;
        for (int t = 0; t < Size; t++)
            sum += step[t] * Kernels.Dot(Information.AsSpan(t * Size, Size), step);
        return sum;
    }

    private static double[] Less(double[] whole, double[] part)
    {
        double[] rest = [.. whole];
        Kernels.AddScaled(rest, -1, part);
        return rest;
    }

    private static double FillBlock(
        PreparedData data,
        Term[] terms,
        double[] coefficients,
        int start,
        int count,
        Span<double> block
    )
    {
        Span<double> rootWeights = stackalloc double[Block],
            fitted = block.Slice(terms.Length * Block, Block);
        fitted.Clear();
        for (int t = 0; t < terms.Length; t++)
        {
            terms[t].Fill(data.Features, start, block.Slice(t * Block, Block));
            if (coefficients[t] != 0)
                Kernels.AddScaled(fitted, coefficients[t], block.Slice(t * Block, Block));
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
        ScaleColumns(block[..(terms.Length * Block)], rootWeights);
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
    private static void AddGram(Span<double> block, int rows, int width, Span<double> gram)
    {
        int length = Block / Vector<double>.Count;
        int filled = (rows + Vector<double>.Count - 1) / Vector<double>.Count;
        var all = block.Vectors()[..(width * length)];
        for (int i = 0; i < width; i += 2)
        {
            for (int j = 0; j <= i + 1; j += Tile)
            {
                // The width is a whole number of tiles, so every column read lies within the block.
                ref Vector<double> pair = ref all[i * length];
                ref Vector<double> tile = ref all[j * length];
                Vector<double> ua = default,
                    ub = default,
                    uc = default,
                    ud = default,
                    la = default,
                    lb = default,
                    lc = default,
                    ld = default;
                for (int v = 0; v < filled; v++)
                {
                    Vector<double> upper = pair,
                        lower = Unsafe.Add(ref pair, length),
                        a = tile,
                        b = Unsafe.Add(ref tile, length),
                        c = Unsafe.Add(ref tile, 2 * length),
                        d = Unsafe.Add(ref tile, 3 * length);
                    ua = Vector.MultiplyAddEstimate(upper, a, ua);
                    la = Vector.MultiplyAddEstimate(lower, a, la);
                    ub = Vector.MultiplyAddEstimate(upper, b, ub);
                    lb = Vector.MultiplyAddEstimate(lower, b, lb);
                    uc = Vector.MultiplyAddEstimate(upper, c, uc);
                    lc = Vector.MultiplyAddEstimate(lower, c, lc);
                    ud = Vector.MultiplyAddEstimate(upper, d, ud);
                    ld = Vector.MultiplyAddEstimate(lower, d, ld);
                    pair = ref Unsafe.Add(ref pair, 1);
                    tile = ref Unsafe.Add(ref tile, 1);
                }
                Span<double> top = gram.Slice(i * width + j, Tile),
                    bottom = gram.Slice((i + 1) * width + j, Tile);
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
