namespace Spillover.Estimators.Regression;

/// <summary>
/// The units of one regression, with those of each independent PSU together. Its columns are
/// all scaled by the roots of the weights.
/// </summary>
internal sealed record RegressionRows
{
    public RegressionRows(Predicate<int> isUsed, double[] weights, int[] psuOf)
    {
        int[] next = new int[psuOf.Max() + 2];
        bool[] used = new bool[psuOf.Length];
        for (int unit = 0; unit < used.Length; unit++)
        {
            used[unit] = weights[unit] > 0 && isUsed(unit);
            next[psuOf[unit] + 1] += used[unit] ? 1 : 0;
        }

        for (int psu = 1; psu < next.Length; psu++)
            next[psu] += next[psu - 1];
        Starts = [.. next.Where((start, psu) => psu == 0 || start > next[psu - 1])];
        Units = new int[next[^1]];
        for (int unit = 0; unit < used.Length; unit++)
        {
            if (used[unit])
                Units[next[psuOf[unit]]++] = unit;
        }

        Psus = Array.ConvertAll(Starts[..^1], start => psuOf[Units[start]]);
        double[] own = FeatureMatrix.Gather(weights, Units);
        if (own is [var first, ..] && own.ContainsAnyExcept(first))
        {
            Kernels.Scale(own, own.Length / Kernels.Sum(own));
            Kernels.SquareRoot(own);
            Roots = own;
        }
    }

    public int[] Units { get; }

    public int Count => Units.Length;

    /// <summary>Where each PSU begins, and where the last one ends.</summary>
    public int[] Starts { get; private init; }

    /// <summary>Each one's number in the whole study.</summary>
    public int[] Psus { get; private init; }

    public int PsuCount => Starts.Length - 1;

    /// <summary>The roots of the weights; null where those are equal.</summary>
    public double[]? Roots { get; private init; }

    public double[] Column(double[] byUnit)
    {
        double[] column = FeatureMatrix.Gather(byUnit, Units);
        if (Roots is not null)
            Kernels.Multiply(column, column, Roots);
        return column;
    }

    public double[] Column(SlopeTerm term, double[][] columns)
    {
        double[] column = FeatureMatrix.Gather(columns[term.Column], Units);
        for (int row = 0; term.Side is { } side && row < column.Length; row++)
            column[row] *= columns[0][Units[row]] == side ? 1 : 0;
        for (int row = 0; term.Modifier is { } modifier && row < column.Length; row++)
        {
            column[row] =
                (column[row] - (modifier.Chances?[Units[row]] ?? 0)) * (modifier.Values[Units[row]] - modifier.Centre);
        }

        if (Roots is not null)
            Kernels.Multiply(column, column, Roots);
        return column;
    }

    /// <summary>The same rows in larger PSUs, given by unit, each of which holds a run of the present ones.</summary>
    public RegressionRows Within(int[] psuOf)
    {
        int[] starts = Array.FindAll(Starts, start =>
            start == 0 || start == Count || psuOf[Units[start]] != psuOf[Units[start - 1]]
        );
        return this with { Starts = starts, Psus = Array.ConvertAll(starts[..^1], start => psuOf[Units[start]]) };
    }

    /// <summary>The same rows, counting equally.</summary>
    public RegressionRows Unweighted() => this with { Roots = null };

    /// <summary>By PSU, the sum of the products of two columns.</summary>
    public double[] Products(double[] left, double[] right)
    {
        double[] sums = new double[PsuCount];
        for (int psu = 0; psu < sums.Length; psu++)
            sums[psu] = Kernels.Dot(left.AsSpan(Starts[psu]..Starts[psu + 1]), right.AsSpan(Starts[psu]));
        return sums;
    }
}
