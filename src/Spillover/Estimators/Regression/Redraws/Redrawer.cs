using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Spillover.Estimators.Regression.Redraws;

/// <summary>
/// Something that is summed over the redraws. They come in independent pairs, with a pair in
/// each lane.
/// </summary>
internal interface IRedrawTally
{
    /// <summary>How many sums it keeps.</summary>
    int Width { get; }

    /// <summary>Each argument has the base columns of one redraw of each pair.</summary>
    void Add(DrawnLanes first, DrawnLanes second, int lanes, Span<double> sums);
}

/// <summary>
/// Draws a lottery again, several times at once. A redraw depends only on its number, and sums
/// are taken in a fixed order, so threads change nothing.
/// </summary>
internal sealed class Redrawer(SlopeTerms terms, int redraws, Workers workers)
{
    private const int Tasks = 10;

    private readonly int _units = terms.Columns[0].Length;

    public int Count => redraws / 2 * 2;

    /// <summary>Each tally's sums.</summary>
    public double[][] Run(
        ILottery lottery,
        ulong seed,
        IReadOnlyList<IRedrawTally> tallies,
        IProgress<double>? progress = null
    )
    {
        double[][][] batches = workers.Map(
            Tasks,
            task =>
                Run(
                    lottery,
                    seed,
                    tallies,
                    (int)((long)redraws / 2 * task / Tasks),
                    (int)((long)redraws / 2 * (task + 1) / Tasks)
                ),
            progress
        );
        return
        [
            .. tallies.Select(
                (_, tally) =>
                    TermAlgebra.Combine(
                        Array.ConvertAll(batches, batch => batch[tally]),
                        [.. Enumerable.Repeat(1.0, Tasks)]
                    )
            ),
        ];
    }

    /// <summary>The base columns of the assignment that was observed, in every lane.</summary>
    public DrawnLanes Observed(double[] treatment, LaneStore store)
    {
        Vector<double>[] assigned = store.Rent(_units);
        for (int unit = 0; unit < _units; unit++)
            assigned[unit] = new Vector<double>(treatment[unit]);
        return Columns(assigned, store);
    }

    private double[][] Run(
        ILottery lottery,
        ulong seed,
        IReadOnlyList<IRedrawTally> tallies,
        int firstPair,
        int endPair
    )
    {
        double[][] sums = [.. tallies.Select(tally => new double[tally.Width])];
        double[] treatment = new double[_units];
        for (int pair = firstPair; pair < endPair; pair += Vector<double>.Count)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            int lanes = Math.Min(Vector<double>.Count, endPair - pair);
            using var store = new LaneStore();
            DrawnLanes Drawn(int side)
            {
                Vector<double>[] assigned = store.Rent(_units);
                Array.Clear(assigned, 0, lanes < Vector<double>.Count ? _units : 0);
                for (int lane = 0; lane < lanes; lane++)
                {
                    int redraw = 2 * (pair + lane) + side;
                    lottery.Draw(redraw, new RandomStream(RandomStream.Derive(seed, "redraw", redraw)), treatment);
                    WriteLane(treatment, assigned, lane);
                }

                return Columns(assigned, store, pair);
            }
            var (first, second) = (Drawn(0), Drawn(1));
            foreach (var (tally, own) in tallies.Zip(sums))
                tally.Add(first, second, lanes, own);
        }

        return sums;
    }

    [MethodImpl(Kernels.Hot)]
    private static void WriteLane(double[] values, Vector<double>[] column, int lane)
    {
        Span<double> cells = MemoryMarshal.Cast<Vector<double>, double>(column.AsSpan());
        for (int unit = 0; unit < values.Length; unit++)
            cells[unit * Vector<double>.Count + lane] = values[unit];
    }

    private DrawnLanes Columns(Vector<double>[] assigned, LaneStore store, int pair = 0)
    {
        var columns = new Vector<double>[terms.Drawn][];
        Vector<double>[] scratch = store.Rent(_units);
        for (int level = 0; level < terms.Levels; level++)
        {
            columns[level] = terms.HasNamedLevels ? store.Rent(_units) : assigned;
            for (int unit = 0; terms.HasNamedLevels && unit < _units; unit++)
            {
                columns[level][unit] =
                    Vector.Equals(assigned[unit], new Vector<double>(level + 1)).As<long, double>()
                    & Vector<double>.One;
            }
            foreach (var (place, rule) in terms.Rules.Index())
                rule.Of(columns[level], scratch, columns[terms.ExposureColumn(level, place)] = store.Rent(_units));
        }

        return new DrawnLanes(columns, store) { Pair = pair };
    }
}
