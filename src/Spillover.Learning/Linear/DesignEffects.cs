using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Linear;

/// <summary>
/// How far the likeness of a group's residuals inflates the evidence for a term, by Moulton's formula. Without it, a
/// hinge that fits one odd cluster passes for the evidence of twenty units.
/// </summary>
internal sealed class DesignEffects
{
    /// <summary>No more than any search has.</summary>
    public const int MostRows = 10_000;

    private readonly PreparedData _data;
    private readonly Scratch _scratch;
    private readonly Split _split;
    private readonly int _rows;
    private readonly List<int> _ends;
    private readonly Memory<double> _spreads;
    private readonly double _thinning;
    private readonly double _fellows;
    private readonly double _correlation;

    /// <summary>From the misfit of the first so many training rows.</summary>
    public DesignEffects(
        PreparedData data,
        Split split,
        ReadOnlySpan<double> residuals,
        ReadOnlySpan<double> variances,
        Scratch scratch
    )
    {
        _data = data;
        _split = split;
        _scratch = scratch;
        _rows = Math.Min(residuals.Length, MostRows);
        _thinning = (double)split.TrainingCount / _rows;
        _ends = GroupEnds(data.GroupStarts, split, _rows);
        _spreads = scratch.Copy(variances[.._rows]);
        Kernels.SquareRoot(_spreads.Span);
        _fellows = Fellows(_spreads.Span);
        _correlation = Correlation(residuals[.._rows]);
    }

    /// <summary>By feature, for a term in it that multiplies a parent with these weighted values.</summary>
    public double[] Under(ReadOnlySpan<double> parent)
    {
        double shared = _correlation > 0 ? _correlation * Fellows(parent[.._rows]) : 0;
        return Array.ConvertAll(_data.FeatureCorrelations, correlation => 1 + shared * correlation);
    }

    /// <summary>Gives the variances, over the dispersion, of any of the terms from the factor of their information.</summary>
    public Func<Cholesky, int[], double[]> Variances(Term[] terms)
    {
        Memory<double>[] sums = Array.ConvertAll(terms, term =>
        {
            Span<double> values = _scratch.Unset(_split.TrainingRow(_rows - 1) + 1).Span;
            new TermModel([term], [1], logistic: false).PredictLink(_data.Features, 0, values);
            return GroupSums(Weighted(values));
        });
        double[][] between = Array.ConvertAll(sums, one =>
            Array.ConvertAll(sums, other => Kernels.Dot(one.Span, other.Span))
        );
        return (factor, kept) =>
            Sandwich(factor, Array.ConvertAll(kept, term => FeatureMatrix.Gather(between[term], kept)));
    }

    /// <summary>Where each training group ends among the first so many training rows.</summary>
    private static List<int> GroupEnds(int[] starts, Split split, int count)
    {
        List<int> ends = new(starts.Length + 1);
        foreach (int end in starts)
        {
            int place = end <= split.HeldStart ? end : Math.Max(split.HeldStart, end - split.HeldCount);
            if (place >= count)
                break;
            ends.Add(place);
        }
        ends.Add(count);
        return ends;
    }

    /// <summary><paramref name="between"/> has the terms' cross products, were each group one row of their sums.</summary>
    private double[] Sandwich(Cholesky factor, double[][] between)
    {
        double[] variances = new double[between.Length];
        double[] unit = new double[between.Length];
        for (int t = 0; t < variances.Length; t++)
        {
            Array.Clear(unit);
            unit[t] = 1;
            double[] column = factor.Solve(unit);
            double shared = 0;
            for (int other = 0; other < column.Length; other++)
                shared += _thinning * column[other] * Kernels.Dot(between[other], column);
            variances[t] = column[t] + _correlation * Math.Max(0, shared - column[t]);
        }
        return variances;
    }

    /// <summary>Within groups, of centred values that have the residuals' spreads.</summary>
    private double Correlation(ReadOnlySpan<double> values) =>
        _fellows > 1e-6 ? Math.Min(1, Fellows(values) / _fellows) : 0;

    /// <summary>The products of pairs in a group, over the squares: for a constant, the number of a row's fellows.</summary>
    private double Fellows(ReadOnlySpan<double> values)
    {
        Span<double> sums = GroupSums(values).Span;
        double squares = Kernels.Dot(values, values);
        return squares > 0 ? Math.Max(0, Kernels.Dot(sums, sums) / squares - 1) : 0;
    }

    private Span<double> Weighted(ReadOnlySpan<double> byRow)
    {
        Span<double> values = _scratch.Unset(_rows).Span;
        _split.Multiply(values, _spreads.Span, byRow);
        return values;
    }

    [MethodImpl(Kernels.Hot)]
    private Memory<double> GroupSums(ReadOnlySpan<double> values)
    {
        // Running sums spare a mispredicted branch at the end of every group.
        using var scratch = new Scratch();
        Span<double> running = scratch.Unset(values.Length + 1).Span;
        double sum = running[0] = 0;
        for (int i = 1; i < values.Length; i += 2)
        {
            // Two at a time, so that each addition need not wait for the last.
            running[i] = sum + values[i - 1];
            running[i + 1] = sum += values[i - 1] + values[i];
        }
        if (values.Length % 2 == 1)
            running[^1] = sum + values[^1];

        Memory<double> result = _scratch.Unset(_ends.Count);
        Span<double> sums = result.Span;
        double before = 0;
        ReadOnlySpan<int> ends = CollectionsMarshal.AsSpan(_ends);
        for (int group = 0; group < sums.Length; group++)
        {
            sums[group] = running[ends[group]] - before;
            before = running[ends[group]];
        }

        return result;
    }
}
