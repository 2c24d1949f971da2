using Spillover.Reports.Figures;
using Spillover.Reports.Pages;
using Spillover.Simulation;

namespace Spillover.Reports;

/// <summary>The report of a simulation study: bias, coverage and power for each policy.</summary>
internal static class StudyReport
{
    private const int MostLines = 4;

    public static IReadOnlyDictionary<string, string> Render(StudyResult study) =>
        new Page(
            $"A simulation study of {Path.GetFileName(study.Settings.Design)}",
            $"{study.Replicates.Counted("replicate")} of "
                + $"{study.Settings.Clusters.Select(Phrases.Grouped).Listed(20)} clusters. "
                + $"Spillover {Product.Version}.",
            [
                new(
                    "What was found",
                    [
                        Block.List(
                            study
                                .Rows.Where(row => !double.IsNaN(row.Coverage))
                                .GroupBy(row => row.Clusters)
                                .Select(rows => Finding(rows, study))
                        ),
                    ]
                ),
                new(
                    "Warnings",
                    [
                        .. study
                            .Warnings()
                            .Concat(study.Notices())
                            .Select(Block.Warning)
                            .DefaultIfEmpty(Block.Paragraph("None.")),
                    ]
                ),
                .. study.Rows.Where(row => row.Estimand.Kind.IsCoefficient).ToArray() is [_, ..] slopes
                    ? [new Section("Slopes", [Table(study, "Results for the slopes", slopes, row => "")])]
                    : Array.Empty<Section>(),
                .. study.Settings.Grids.Select(
                    (grid, index) =>
                        new Section(
                            $"Policy {grid.Policy}",
                            [.. Figures(study, grid, index + 1).Select(Block.Of), Table(study, grid)]
                        )
                ),
                new(
                    "Methods",
                    [
                        Block.Paragraph(
                            "Each data set was drawn from the design below and analysed "
                                + (
                                    study.Settings.Grids is []
                                        ? "by least squares. True values are the same regression's on each unit's true effect, "
                                        : $"by the method of {Product.Citation}. True values are exact sums averaged over the design's covariates, "
                                )
                                + $"good to about {study.TruthError.Rounded(1)}."
                        ),
                        Block.Code(study.Command()),
                        Block.Code(study.Settings.DesignText),
                    ]
                ),
            ]
        ).Files();

    private static string Finding(IGrouping<int, StudyRow> rows, StudyResult study) =>
        $"With {rows.Key.Counted("cluster")}, {study.Settings.Analysis.Level.Percent()} intervals held the truth "
        + $"{rows.Average(row => row.Coverage).Percent()} of the time on average, "
        + $"and {rows.Min(row => row.Coverage).Percent()} at worst. The largest bias was "
        + $"{rows.Max(row => Math.Abs(row.Bias)).Rounded(2)}.";

    private static IEnumerable<Figure> Figures(StudyResult study, GridDescription grid, int number)
    {
        StudyRow[] rows =
        [
            .. study.Rows.Where(row =>
                row.Policy == grid.Policy
                && row is { Group: null, Scale: EffectScale.Difference }
                && row.Horizon == study.Rows[^1].Horizon
                && !row.Facet.IsBreakdown
            ),
        ];
        // With several numbers of clusters those are the axis, and a few of the policy's values are the lines.
        bool byClusters = study.Settings.Clusters.Count > 1;
        double[] lines = !byClusters
            ? [double.NaN]
            :
            [
                .. Enumerable
                    .Range(0, MostLines)
                    .Select(step => grid.Values[(int)Math.Round(step * (grid.Values.Count - 1.0) / (MostLines - 1))])
                    .Distinct(),
            ];
        string level = study.Settings.Analysis.Level.Percent();

        Estimand[] estimands = [.. study.Rows.Select(row => row.Estimand).Distinct()];
        yield return Draw(
            "bias",
            $"Bias under {grid.Policy}",
            estimands,
            row => (row.Bias, row.BiasMcse),
            0,
            "no bias"
        );
        yield return Draw(
            "coverage",
            $"How often the {level} interval held the truth under {grid.Policy}",
            estimands,
            row => (row.Coverage, row.CoverageMcse),
            study.Settings.Analysis.Level,
            level
        );
        yield return Draw(
            "power",
            $"How often the {level} interval excluded zero under {grid.Policy}",
            Array.FindAll(estimands, estimand => estimand.IsEffect),
            row => (row.Power, row.PowerMcse),
            0.8,
            "80% power"
        );

        Figure Draw(
            string measure,
            string caption,
            Estimand[] estimands,
            Func<StudyRow, (double Value, double Error)> read,
            double guide,
            string guideLabel
        ) =>
            new(
                $"study-{number}-{measure}",
                $"{caption}. Bars span two Monte Carlo errors either way.",
                Array.ConvertAll(estimands, estimand =>
                {
                    var panel = new Panel(
                        estimand.Title(),
                        byClusters ? "clusters" : grid.Traits.ParameterName,
                        measure,
                        byClusters || grid.Traits.Axis == PolicyAxis.Steps ? PolicyAxis.Linear : grid.Traits.Axis
                    );
                    foreach (var (index, line) in lines.Index())
                    {
                        var points = rows.Where(row =>
                                row.Estimand == estimand && (!byClusters || row.Parameter == line)
                            )
                            .Select(row =>
                                (X: byClusters ? row.Clusters : row.Parameter, read(row).Value, read(row).Error)
                            )
                            .ToArray();
                        panel
                            .Ribbon(
                                points.Select(point =>
                                    (
                                        point.X,
                                        Bounded(point.Value - 2 * point.Error),
                                        Bounded(point.Value + 2 * point.Error)
                                    )
                                ),
                                Style.Series(index),
                                1
                            )
                            .Line(points.Select(point => (point.X, point.Value)), Style.Series(index));
                    }
                    return panel.Guide(guide);

                    double Bounded(double value) => measure == "bias" ? value : Math.Clamp(value, 0, 1);
                }),
                [
                    .. lines.Select(
                        (line, index) =>
                            (
                                byClusters ? $"{PolicyFigure.Family(grid)} {grid.Label(line)}" : measure,
                                Style.Series(index)
                            )
                    ),
                    (guideLabel, Style.Guide),
                ]
            );
    }

    private static TableBlock Table(StudyResult study, GridDescription grid) =>
        Table(
            study,
            $"Results for {grid.Policy}, against {grid.Label(grid.Reference)}",
            [.. study.Rows.Where(row => row.Policy == grid.Policy && row.Reference != row.Parameter)],
            row => grid.Label(row.Parameter)
        );

    private static TableBlock Table(StudyResult study, string caption, StudyRow[] rows, Func<StudyRow, string> value)
    {
        var digits = Digits.For(rows.Select(row => row.Rmse));
        return Block.Table(
            caption,
            [
                "Clusters",
                "Value",
                "Estimand",
                "Truth",
                "Bias",
                "RMSE",
                "Mean SE",
                "Actual SE",
                "Coverage %",
                "Band %",
                "Power %",
                "Failed",
            ],
            [
                .. rows.Select(row =>
                    new[]
                    {
                        row.Clusters.Grouped(),
                        value(row),
                        row.Estimand.Title(row.Scale) + study.Settings.Analysis.Within(row.Facet),
                        digits.Of(row.Truth),
                        $"{digits.Of(row.Bias)} ±{digits.Of(row.BiasMcse)}",
                        digits.Of(row.Rmse),
                        digits.Of(row.MeanStdError),
                        digits.Of(row.EmpiricalStdError),
                        Digits.Share(row.Coverage, row.CoverageMcse),
                        Digits.Share(row.BandCoverage),
                        Digits.Share(row.Power, row.PowerMcse),
                        row.Failed.Grouped(),
                    }
                ),
            ],
            textColumns: 3
        );
    }
}
