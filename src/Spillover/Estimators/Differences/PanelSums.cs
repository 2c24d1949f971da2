using System.Runtime.CompilerServices;

namespace Spillover.Estimators.Differences;

/// <summary>The sums of all the rows of one repeat.</summary>
internal sealed class PanelSums(PanelTask task, Func<PanelCell, Facet, IEnumerable<SeriesKey>> keysOf)
{
    private readonly OrderedDictionary<SeriesKey, RowSums> _rows = [];
    private readonly SortedSet<int>[] _compared = Array.ConvertAll(task.Sets, _ => new SortedSet<int>());

    /// <summary>A row that has nobody to compare is not among them.</summary>
    public RowSums[] Rows => [.. _rows.Values];

    public RowSums? Find(SeriesKey key) => _rows.GetValueOrDefault(key);

    /// <summary>Each row takes its cells in their order, and then their arrays are given back.</summary>
    public void Add(ComparedCell[] cells, Workers workers)
    {
        var byRow = (
            from compared in cells
            from key in keysOf(compared.Cell, task.Sets[compared.Set])
            group compared by key
        ).ToArray();
        foreach (var row in byRow.Where(row => !_rows.ContainsKey(row.Key)))
            _rows[row.Key] = new RowSums(row.Key, task.PsuCount);
        workers.Map(byRow.Length, row => _rows[byRow[row].Key].Add(byRow[row]));
        foreach (ComparedCell compared in cells)
        {
            if (compared.Cell.Since >= 0)
                _compared[compared.Set].Add(compared.Period);
            compared.Dispose();
        }
    }

    /// <summary>
    /// The overall effect is each of the two effects times its share of the unit-periods that are present. The
    /// unexposed count as zero.
    /// </summary>
    public void AddOverall()
    {
        foreach (var (set, facet) in task.Sets.Index().Where(set => _compared[set.Index].Count > 0))
        {
            var overall = new RowSums(new SeriesKey(Estimand.Overall, facet), task.PsuCount)
            {
                Exposed = new double[task.PsuCount],
            };
            RowSums?[] effects = [.. PanelLayout.Effects[1..].Select(effect => Find(new SeriesKey(effect, facet)))];
            foreach (var (row, present) in effects.Zip(Present(set, overall, effects)))
            {
                if (row is not null)
                    overall.AddStandingFor(row, present);
            }

            _rows[overall.Key] = overall;
        }
    }

    /// <summary>
    /// Fills in the overall row's weights and outcomes, and returns by PSU the weights of the treated and of the
    /// exposed. Units that were exposed from the first period are in no row.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    private double[][] Present(int set, RowSums overall, RowSums?[] effects)
    {
        Rollout rollout = task.Design.Rollout;
        double[][] present = [new double[task.PsuCount], new double[task.PsuCount]];
        double[] seen = new double[task.PsuCount];
        foreach (int period in _compared[set])
        {
            for (int unit = 0; unit < rollout.Starts.Length; unit++)
            {
                int exposure = rollout.Exposures[unit];
                int kind = rollout.Starts[unit] <= period ? 0 : 1;
                if (exposure == 0 || !task.IsIn(set, unit) || (exposure <= period && effects[kind] is null))
                    continue;
                double outcome = task.Design.Outcome.ByPeriod[period][unit];
                if (double.IsNaN(outcome) && !rollout.IsPresent(unit, period))
                    continue;
                int psu = task.PsuOf[unit];
                double weight = task.Design.Outcome.Weights.Of(Math.Min(exposure, period) - 1, period)[unit];
                overall.Weights[psu] += weight;
                present[kind][psu] += exposure <= period ? weight : 0;
                seen[psu] += double.IsNaN(outcome) ? 0 : weight;
                overall.Outcomes[psu] += double.IsNaN(outcome) ? 0 : weight * outcome;
            }
        }

        // Blank outcomes take the mean of the others, which only a ratio's level depends on.
        double mean = Kernels.Sum(overall.Outcomes) / Kernels.Sum(seen);
        for (int psu = 0; psu < seen.Length; psu++)
            overall.Outcomes[psu] += (overall.Weights[psu] - seen[psu]) * mean;
        return present;
    }
}
