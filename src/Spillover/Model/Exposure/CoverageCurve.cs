namespace Spillover.Model.Exposure;

/// <summary>A cluster's predicted mean outcome under type B, as a function of α.</summary>
internal sealed class CoverageCurve
{
    private const int ScanSteps = 200;
    private readonly double[] _byCount,
        _scan = new double[ScanSteps + 1];

    public CoverageCurve(Cluster cluster, OutcomeTable table)
    {
        int eligible = cluster.EligibleCount;
        int[] measured = [.. Enumerable.Range(0, table.Size).Where(cluster.IsMeasured)];
        _byCount = new double[eligible + 1];
        foreach (int j in measured)
        {
            for (int count = 0; count <= eligible; count++)
            {
                double own = cluster.IsEligible(j) ? (double)count / eligible : 0;
                _byCount[count] +=
                    ((own < 1 ? table[j, 0, count] * (1 - own) : 0) + (own > 0 ? table[j, 1, count - 1] * own : 0))
                    / measured.Length;
            }
        }

        for (int step = 0; step <= ScanSteps; step++)
            _scan[step] = At((double)step / ScanSteps);
    }

    /// <summary>The curve need not rise, so a scan finds the first crossing before bisection refines it.</summary>
    public double LeastReaching(double target)
    {
        int step = Array.FindIndex(_scan, value => value >= target);
        if (step <= 0)
            return step == 0 ? 0 : 1;
        double low = (step - 1.0) / ScanSteps,
            high = (double)step / ScanSteps;
        while (high - low > 1e-10)
        {
            double middle = (low + high) / 2;
            (low, high) = At(middle) >= target ? (low, middle) : (middle, high);
        }
        return high;
    }

    /// <summary>Binomial weights are built outwards from the mode, so none overflows.</summary>
    private double At(double coverage)
    {
        int size = _byCount.Length - 1,
            mode = (int)Math.Round(coverage * size);
        double sum = _byCount[mode],
            total = 1,
            weight = 1;
        for (int n = mode + 1; n <= size && weight > 1e-18; n++)
        {
            weight *= (size - n + 1) * coverage / (n * (1 - coverage));
            sum += weight * _byCount[n];
            total += weight;
        }
        weight = 1;
        for (int n = mode - 1; n >= 0 && weight > 1e-18; n--)
        {
            weight *= (n + 1) * (1 - coverage) / ((size - n) * coverage);
            sum += weight * _byCount[n];
            total += weight;
        }
        return sum / total;
    }
}
