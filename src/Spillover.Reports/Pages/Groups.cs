using Spillover.Reports.Figures;

namespace Spillover.Reports.Pages;

/// <summary>
/// The section on the groups of --by: all of them in one figure, their estimates, and their differences.
/// </summary>
internal static class Groups
{
    public static IEnumerable<Section> Sections(AnalysisResult result)
    {
        if (result.Study.Sampling.Groups is not [var first, ..] groups)
            yield break;

        AnalysisResult[] own =
        [
            .. result
                .Layout.Facets.Where(facet => facet.Group is not null && facet.Horizon == result.MainFacet.Horizon)
                .Select(result.Only),
        ];
        List<Block> blocks =
        [
            Block.Paragraph(
                "Each group's estimates average over its own units. All units stay "
                    + $"neighbours{(result.Run.Header.Grids is [] ? "" : ", and the policies apply to all of them")}."
            ),
            Block.Table(
                "The groups",
                ["Group", "Units", "Clusters"],
                [.. groups.Select(group => new[] { group.Group, group.Units.Grouped(), group.Clusters.Grouped() })]
            ),
        ];
        foreach (var (index, grid) in result.Run.Header.Grids.Index())
        {
            blocks.Add(Block.Heading(grid.Policy + result.Settings.Within(new Facet(null, result.MainFacet.Horizon))));
            blocks.Add(Block.List(new Findings(own[0]).GroupSentences(grid, first.Group)));
            blocks.Add(Block.Of(Together(own, grid, index + 1)));
            blocks.AddRange(
                own.Select(group =>
                    RunTables
                        .Table(
                            $"Estimates where {result.Settings.By} is {group.MainFacet.Group}",
                            group.Estimates,
                            grid,
                            result.Settings.Level
                        )
                        .Folded()
                )
            );
            blocks.AddRange(
                own[0]
                    .GroupDifferences.GroupBy(row => row.Group)
                    .Select(rows =>
                        RunTables
                            .Table(
                                $"Differences: where {result.Settings.By} is {rows.Key}, minus where it is {first.Group}",
                                rows,
                                grid,
                                result.Settings.Level
                            )
                            .Folded()
                    )
            );
        }
        yield return new Section($"Groups by {result.Settings.By}", blocks);
    }

    private static Figure Together(AnalysisResult[] groups, GridDescription grid, int number)
    {
        // Each group is set a little to one side, so that their intervals do not hide each other.
        bool isLog = grid.Traits.Axis == PolicyAxis.Log;
        double span =
            grid.Values.Count == 1 ? 1
            : isLog ? Math.Log(grid.Values[^1] / grid.Values[0])
            : grid.Values[^1] - grid.Values[0];
        double step = Math.Min(0.03, 0.5 / grid.Values.Count / groups.Length) * span;
        double Position(Estimate row, int group) =>
            (group - (groups.Length - 1) / 2.0) * step is var aside && isLog
                ? row.Parameter * Math.Exp(aside)
                : row.Parameter + aside;

        Panel[] panels = Array.ConvertAll(
            [
                .. groups
                    .SelectMany(group => group.Estimates)
                    .Where(row => row.Policy == grid.Policy && !double.IsNaN(row.Value))
                    .Select(row => row.Estimand)
                    .Distinct(),
            ],
            estimand =>
            {
                var panel = new Panel(
                    estimand.Title(),
                    grid.Traits.ParameterName,
                    PolicyFigure.AxisLabel(groups[0], estimand),
                    isLog ? PolicyAxis.Log : PolicyAxis.Linear
                );
                foreach (var (index, group) in groups.Index())
                {
                    Estimate[] curve =
                    [
                        .. group.Estimates.Where(row =>
                            row.Policy == grid.Policy && row.Estimand == estimand && row.Scale == EffectScale.Difference
                        ),
                    ];
                    panel
                        .Ribbon(
                            curve.Select(row => (Position(row, index), row.ConfLow, row.ConfHigh)),
                            Style.Series(index),
                            barWidth: 1
                        )
                        .Line(curve.Select(row => (Position(row, index), row.Value)), Style.Series(index))
                        .Line(
                            curve.Where(row => row.IsMarked).Select(row => (Position(row, index), row.Value)),
                            Style.Unsupported
                        );
                }
                return estimand.IsEffect ? panel.Guide(0) : panel;
            }
        );
        return new Figure(
            $"groups-{number}-{PolicyFigure.Family(grid)}",
            $"Means and effects under {grid.Policy} in each group, with "
                + $"{groups[0].Settings.Level.Percent()} intervals. Groups are set slightly apart.",
            panels,
            [
                .. groups.Select(
                    (group, index) => ($"{group.Settings.By} is {group.MainFacet.Group}", Style.Series(index))
                ),
                .. PolicyFigure.UnsupportedKey(groups.SelectMany(group => group.Estimates)),
            ]
        );
    }
}
