using Spillover.Learning.Stacking;

namespace Spillover.Estimators.Differences;

/// <summary>Difference in differences with spillover, cell by cell.</summary>
internal sealed class DifferenceEstimator : IEstimator
{
    // Enough to be worth sharing among threads, and few enough that their controls' weights stay small in memory.
    private const int UnitsAtOnce = 1 << 18;

    private readonly PanelQuestion _question;
    private readonly Nuisances _shared;
    private readonly PanelTask _task;
    private readonly PanelLayout _layout;
    private readonly TimeBins _bins;
    private readonly TimeBins? _figureBins;

    public DifferenceEstimator(PanelQuestion question, Nuisances shared, PanelDesign design, EffectScale[] ratios)
    {
        _question = question;
        _shared = shared;
        _task = new PanelTask(shared.Units, design);
        PanelCell[] cells = [.. design.Cells.Comparisons.SelectMany(comparison => comparison.Cells)];
        int[] times = [.. cells.Select(cell => cell.Since).Distinct()];
        _bins = TimeBins.Of(question.SinceBins, times);
        _figureBins = _bins.ForFigure(times);
        _layout = new PanelLayout(
            _task.Sampling.GroupNames,
            [.. OverAllPeriods(cells, design.Rollout.RingEnds), .. ByTime(cells, _bins)],
            ratios
        )
        {
            Pooled = _figureBins is null ? [] : [.. ByTime(cells, _figureBins)],
        };
    }

    public ILayout Layout => _layout;

    public RepeatFit[] Fit(int[] repeats, Workers workers, IProgress<double>? progress)
    {
        var (units, design) = _task;
        PanelBaseline other = _question.Baseline == PanelBaseline.Last ? PanelBaseline.Mean : PanelBaseline.Last;
        PanelCells? otherCells = design.Cells.Comparisons.Any(comparison => comparison.Base > 0)
            ? new(design.Rollout, design.Outcome, _question.Comparison, other, withPlacebos: false)
            : null;
        List<RepeatFit> fits = [];
        Func<int[], int[]> order = units.Order.ForTraining(design.Outcome.Column);

        foreach (int index in repeats)
        {
            // With no covariates nothing depends on the folds.
            if (fits is [var first, ..] && units.Roles.Covariates is [])
            {
                fits.Add(first with { Index = index });
                continue;
            }

            Split split = _shared.Split(index);
            var models = new PanelModels(_task, _shared, split, order);
            var sums = new PanelSums(_task, Rows);
            var learners = Compare(
                design.Cells,
                models,
                sums,
                workers,
                StageProgress.Of(progress, fits.Count, repeats.Length)
            );
            var said = Messages.Warning(Overlap.Explain(sums.Rows));
            var scores = new PanelScores(_task);
            Score[] gaps = [];
            if (otherCells is not null)
            {
                var fromOther = new PanelSums(_task, (cell, facet) =>
                    facet.Group is null ? [new SeriesKey(cell.Effect, facet)] : []
                );
                Compare(otherCells, models, fromOther, workers, null);
                gaps = [.. fromOther.Rows.SelectMany(row => scores.Gap(row, sums.Find(row.Key)))];
            }

            sums.AddOverall();
            RowSums[] rows = sums.Rows;
            var table = new ScoreTable(
                workers.Map(rows.Length, row => scores.Consume(rows[row])).SelectMany(pair => pair).Concat(gaps)
            );
            fits.Add(
                new RepeatFit(
                    index,
                    split.FoldOf,
                    table,
                    new NuisanceFit(null, null, null, 0, [.. LearnerFit.ByModel(learners)])
                )
                {
                    Messages = said,
                }
            );
        }

        return [.. fits];
    }

    /// <summary>Comparisons are added in their order, so that threads change nothing.</summary>
    private List<(string, IReadOnlyList<LearnerOutcome>)> Compare(
        PanelCells cells,
        PanelModels models,
        PanelSums sums,
        Workers workers,
        StageProgress? progress
    )
    {
        List<(string, IReadOnlyList<LearnerOutcome>)> learners = [];
        int done = 0;
        int atOnce = Math.Clamp(UnitsAtOnce / _task.PsuOf.Length / _task.Sets.Length, 8, 128);
        foreach (CohortPeriod[] batch in cells.Comparisons.Chunk(atOnce))
        {
            var compared = workers.Map(batch.Length, place =>
                new CellComparer(_task, batch[place], models.Fit(batch[place])).Compare()
            );
            sums.Add([.. compared.SelectMany(own => own.Cells)], workers);
            learners.AddRange(compared.SelectMany(own => own.Learners));

            progress?.Report((double)(done += batch.Length) / cells.Comparisons.Count);
        }

        return learners;
    }

    /// <summary>The rows that a cell counts in, for all units or one group.</summary>
    private IEnumerable<SeriesKey> Rows(PanelCell cell, Facet facet)
    {
        double[] ends = _task.Design.Rollout.RingEnds;
        yield return new SeriesKey(cell.Effect, facet with { Since = _bins.LowerEdge(cell.Since) });
        if (_figureBins is not null && facet.Group is null)
        {
            yield return new SeriesKey(cell.Effect, facet with { Since = _figureBins.LowerEdge(cell.Since) })
            {
                IsPooled = true,
            };
        }
        if (cell.Since >= 0)
            yield return new SeriesKey(cell.Effect, facet);
        if (cell.Ring >= 0 && cell.Ring < ends.Length)
            yield return new SeriesKey(cell.Effect, facet with { Ring = ends[cell.Ring] });
    }

    private static Estimand[] EffectsOf(IEnumerable<PanelCell> cells) =>
        [.. cells.Select(cell => cell.Effect).Distinct().Order()];

    private static IEnumerable<PanelBreakdown> OverAllPeriods(PanelCell[] cells, double[] ringEnds) =>
        [
            new PanelBreakdown(null, null, [.. EffectsOf(cells.Where(cell => cell.Since >= 0)), Estimand.Overall]),
            .. ringEnds
                .Where((_, ring) => Array.Exists(cells, cell => cell.Ring == ring))
                .Select(outer => new PanelBreakdown(outer, null, [Estimand.SpilloverOnExposed])),
        ];

    private static IEnumerable<PanelBreakdown> ByTime(PanelCell[] cells, TimeBins bins) =>
        cells
            .GroupBy(cell => bins.LowerEdge(cell.Since))
            .OrderBy(bin => bin.Key)
            .Select(bin => new PanelBreakdown(null, bin.Key, EffectsOf(bin)));
}
