using OxyPlot;

namespace Spillover.Reports.Figures;

/// <summary>The figures that describe the data and the fits.</summary>
internal sealed class SupplementFigures(AnalysisResult result)
{
    private const int MostVariables = 24,
        MostSizeBars = 40;
    private readonly FittedRun _run = result.Run;

    public Figure ClusterSizes()
    {
        int least = _run.Sizes.Min(),
            width = (_run.Sizes.Max() - least) / MostSizeBars + 1;
        var bars = _run
            .Sizes.Order()
            .CountBy(size => least + (size - least) / width * width)
            .Select(bin => (bin.Key - 0.5, bin.Key + width - 0.5, (double)bin.Value));
        return new Figure(
            "cluster-sizes",
            "The number of units in each cluster.",
            [new Panel("Cluster sizes", "units", "clusters") { Counts = true }.Bars(bars, Style.Series(0))]
        );
    }

    public Figure ClusterMeans()
    {
        var variables = _run.Header.Data.Variables;
        return new Figure(
            "cluster-means",
            "Each variable's average within "
                + $"clusters{(variables.Count > MostVariables ? $", for the first {MostVariables} of {variables.Count}" : "")}.",
            [
                .. variables
                    .Take(MostVariables)
                    .Select(variable =>
                    {
                        double step =
                            variable.High > variable.Low
                                ? (variable.High - variable.Low) / variable.Clusters.Length
                                : 0.05;
                        return new Panel(variable.Name, "cluster average", "clusters").Bars(
                            variable.Clusters.Select(
                                (count, bin) =>
                                    (variable.Low + bin * step, variable.Low + (bin + 1) * step, (double)count)
                            ),
                            Style.Series(0)
                        );
                    }),
            ]
        );
    }

    public Figure ShareTreated()
    {
        var grids = _run.Header.Grids;
        Panel[] panels = Array.ConvertAll(
            [
                .. Estimands.OfMeans.Intersect(
                    result.Estimates.Where(row => !double.IsNaN(row.Value)).Select(row => row.Estimand)
                ),
            ],
            estimand =>
            {
                var panel = new Panel(estimand.Title(), "expected share treated", PolicyFigure.OutcomeLabel(result));
                var points = result
                    .Support.Zip(result.Estimates.Where(row => row.Estimand == estimand), (point, row) =>
                        (point.Policy, point.ShareTreated, Row: row)
                    )
                    .ToArray();
                foreach (var (index, grid) in grids.Index())
                {
                    panel.Line(
                        points
                            .Where(point => point.Policy == grid.Policy)
                            .Select(point => (point.ShareTreated, point.Row.Value)),
                        Style.Series(index)
                    );
                }

                return panel.Line(
                    points.Where(point => point.Row.IsMarked).Select(point => (point.ShareTreated, point.Row.Value)),
                    Style.Unsupported
                );
            }
        );
        return new Figure(
            "share-treated",
            result.Study.Design.Wording.ComparisonCaption,
            panels,
            [
                .. grids.Select((grid, index) => (grid.Policy, Style.Series(index))),
                .. PolicyFigure.UnsupportedKey(result.Estimates),
            ]
        );
    }

    public IEnumerable<Figure> Diagnostics()
    {
        if (result.Diagnostics.Propensity is { } propensity)
            yield return Propensities(propensity);
        if (result.Diagnostics.Profile is { } profile)
            yield return ShareFigure.Of(result, profile);
        if (result.Learners.DistinctBy(fit => fit.Learner).Count() > 1)
            yield return EnsembleWeights();
    }

    private static Figure Propensities(PropensitySummary propensity)
    {
        Style treated = Style.Series(0),
            untreated = Style.Series(1),
            observed = Style.Series(3) with { Line = LineStyle.None };
        var overlap = new Panel("Overlap", "propensity", "units")
            .Line(propensity.Bins.Select(bin => ((bin.Low + bin.High) / 2, (double)bin.Treated)), treated)
            .Line(propensity.Bins.Select(bin => ((bin.Low + bin.High) / 2, (double)bin.Untreated)), untreated);
        var filled = propensity
            .Bins.Where(bin => bin.Treated + bin.Untreated >= 20)
            .Select(bin => (X: bin.MeanPropensity ?? 0, Units: (double)bin.Treated + bin.Untreated, bin.Treated))
            .ToArray();
        var calibration = new Panel("Calibration", "propensity", "share treated")
            .Line([(0, 0), (1, 1)], Style.Guide)
            .Line(filled.Select(bin => (bin.X, bin.Treated / bin.Units)), observed);
        return new Figure(
            "propensities",
            "Propensities in bins of 0.05. Treated and untreated units should overlap, "
                + "and the share treated should follow the diagonal; "
                + "bins of under 20 units are left off that panel.",
            [overlap, calibration],
            [
                ("treated", treated),
                ("untreated", untreated),
                ("share treated in a bin", observed),
                ("perfect calibration", Style.Guide),
            ]
        );
    }

    private Figure EnsembleWeights()
    {
        string[] learners = [.. result.Learners.Select(fit => fit.Learner).Distinct()];
        return new Figure(
            "ensemble-weights",
            "Each learner's weight in each repeat, averaged over its folds.",
            [
                .. result
                    .Learners.GroupBy(fit => fit.Model)
                    .Select(model =>
                        model.Aggregate(
                            new Panel($"The {model.Key} model", "repeat", "weight") { Counts = true },
                            (panel, fit) =>
                                panel.Line(
                                    _run.Repeats.Select(repeat => (repeat.Index + 1.0, Weight(repeat, fit))),
                                    Style.Series(Array.IndexOf(learners, fit.Learner))
                                )
                        )
                    ),
            ],
            learners.Select((learner, index) => (learner, Style.Series(index)))
        );

        static double Weight(RepeatFit repeat, LearnerFit fit) =>
            repeat
                .Nuisance?.Learners.FirstOrDefault(own => own.Model == fit.Model && own.Learner == fit.Learner)
                ?.Weight
            ?? 0;
    }

    public Figure Repeats()
    {
        var estimator = new PointEstimator(_run);

        Style single = Style.Series(3) with { Line = LineStyle.None, Marker = MarkerType.Circle };
        Panel[] panels =
        [
            .. _run
                .Header.Grids.Take(MostVariables / 2)
                .SelectMany(grid =>
                {
                    int index = grid.Values[^1] == grid.Reference ? 0 : grid.Values.Count - 1;
                    Estimand[] wanted = [Estimand.Direct, grid.Values.Count > 1 ? Estimand.Overall : Estimand.Mean];
                    return wanted
                        .Where(estimand =>
                            result.TryFind(grid.Policy, grid.Values[index], estimand) is { Value: not double.NaN }
                        )
                        .Select(estimand =>
                        {
                            RowDefinition place = result.Layout.Rows.First(row =>
                                row.Facet == result.MainFacet
                                && row.Estimand == estimand
                                && (row.Label.Policy, row.Label.Parameter) == (grid.Policy, grid.Values[index])
                            );
                            double Margin(Moments moments) =>
                                estimator.Margin(place, moments, 1 - result.Settings.Level);
                            Moments[] repeats = estimator.ByRepeat(place);
                            var pooled = Enumerable
                                .Range(1, repeats.Length)
                                .Select(count => (X: (double)count, Moments: Moments.Pool(repeats[..count])))
                                .ToArray();
                            return new Panel(
                                $"{estimand.Title()}, {PolicyFigure.Family(grid)} {grid.Label(grid.Values[index])}",
                                "repeats",
                                "estimate"
                            )
                            {
                                Counts = true,
                            }
                                .Ribbon(
                                    pooled.Select(at =>
                                        (
                                            at.X,
                                            at.Moments.Estimate - Margin(at.Moments),
                                            at.Moments.Estimate + Margin(at.Moments)
                                        )
                                    ),
                                    Style.Interval
                                )
                                .Line(pooled.Select(at => (at.X, at.Moments.Estimate)), Style.Estimate)
                                .Line(repeats.Select((repeat, count) => (count + 1.0, repeat.Estimate)), single);
                        });
                }),
        ];
        return new Figure(
            "repeats",
            "Estimates as repeats accumulate, at each policy's furthest value. A "
                + "line that still wanders calls for more repeats.",
            panels,
            [("median so far", Style.Estimate), ("its interval", Style.Interval), ("one repeat", single)]
        );
    }
}
