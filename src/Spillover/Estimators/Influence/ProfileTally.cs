namespace Spillover.Estimators.Influence;

/// <summary>One fold's part of the share profile.</summary>
internal sealed class ProfileTally
{
    // The fitted curve is an average over units, and this many in a fold are plenty.
    private const int MostAveraged = 2000;
    private const int FineSteps = 1000;
    private const double Outermost = 0.01;

    private readonly double[][] _sums = [new double[ShareProfile.Steps + 1], new double[ShareProfile.Steps + 1]];
    private readonly int[] _observed = new int[FineSteps + 1];
    private int _averaged;

    public static ShareProfile? Summarise(IReadOnlyList<ProfileTally> folds)
    {
        int averaged = folds.Sum(fold => fold._averaged);
        if (averaged == 0)
            return null;

        int[] observed = Observed(folds);
        int[] units = new int[ShareProfile.Steps + 1];
        foreach (var (step, count) in observed.Index())
            units[(int)Math.Round((double)step * ShareProfile.Steps / FineSteps)] += count;

        double[] Curve(int own) => Arrays.Of(units.Length, step => folds.Sum(fold => fold._sums[own][step]) / averaged);
        return new ShareProfile(Curve(0), Curve(1), units, Inwards(observed), 1 - Inwards(observed.Reverse()));
    }

    /// <summary>Whether units were seen with shares treated on either side of this one.</summary>
    public static bool Holds(IReadOnlyList<ProfileTally> folds, double share) =>
        Observed(folds) is var observed
        && (observed.Sum() == 0 || (share >= Inwards(observed) && share <= 1 - Inwards(observed.Reverse())));

    /// <summary>With no table, only the shares that were observed are counted.</summary>
    public void Add(Exposures exposures, OutcomeTable? table)
    {
        for (int unit = 0; unit < exposures.Units.Size; unit++)
        {
            int neighbours = exposures.Neighbours(unit);
            if (neighbours == 0)
                continue;
            _observed[(int)Math.Round((double)FineSteps * exposures.TreatedNeighbours(unit) / neighbours)]++;

            // Of a large cluster only a few, so that many clusters have their say.
            if (table is { } known && _averaged < MostAveraged && unit % (1 + exposures.Units.Size / 20) == 0)
                AddCurves(known, unit, neighbours);
        }
    }

    private static int[] Observed(IReadOnlyList<ProfileTally> folds) =>
        Arrays.Of(FineSteps + 1, step => folds.Sum(fold => fold._observed[step]));

    private static double Inwards(IEnumerable<int> counts)
    {
        double left = Outermost * counts.Sum();
        return (double)counts.TakeWhile(count => (left -= count) > 0).Count() / FineSteps;
    }

    private void AddCurves(OutcomeTable table, int unit, int neighbours)
    {
        _averaged++;
        for (int step = 0; step <= ShareProfile.Steps; step++)
        {
            double count = (double)step * neighbours / ShareProfile.Steps;
            int below = Math.Min((int)count, neighbours - 1);
            for (int own = 0; own <= 1; own++)
                _sums[own][step] += double.Lerp(table[unit, own, below], table[unit, own, below + 1], count - below);
        }
    }
}
