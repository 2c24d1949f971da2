using Spillover.Reports.Networks;
using Spillover.Reports.Panels;
using Spillover.Reports.Slopes;
using Spillover.Reports.Survival;
using Spillover.Reports.Trials;

namespace Spillover.Reports.Pages;

/// <summary>Sets the sections that a study's descriptions bring with them.</summary>
internal static class Chapters
{
    public static IEnumerable<Section> Of(AnalysisResult result, params IDescription[] descriptions) =>
        from description in descriptions
        from chapter in description.Chapters
        select new Section(chapter.Title, [.. chapter.Passages.SelectMany(passage => Blocks(result, passage))]);

    /// <summary>One for each of the run's estimators.</summary>
    public static IEnumerable<IPresentation> Presentations(AnalysisResult result) =>
        result.Layout.ByEstimator.Select(
            IPresentation (layout) =>
                layout switch
                {
                    PolicyLayout => new PolicyPresentation(result),
                    PanelLayout => new PanelPresentation(result),
                    SlopeLayout => new SlopePresentation(result),
                    _ => throw new ArgumentException($"Nothing shows {layout}.", nameof(result)),
                }
        );

    private static IEnumerable<Block> Blocks(AnalysisResult result, Passage passage) =>
        passage switch
        {
            Prose prose => [Block.Paragraph(prose.Text)],
            TextTable table => [Block.Table(table.Caption, table.Headings, table.Rows, Math.Max(1, table.TextColumns))],
            BalanceDrawing balance => [Block.Of(BalanceFigure.Of(balance.Trial))],
            NetworkDrawing network => RangeFigures
                .Map(network.Network)
                .Prepend(NetworkFigures.Of(network.Network))
                .Select(Block.Of),
            RangesDrawing ranges => [Block.Of(RangeFigures.Ranges(result, ranges.Unit))],
            RolloutDrawing rollout => [Block.Of(RolloutFigure.Of(rollout.Panel))],
            HorizonsDrawing => HorizonFigures.Of(result).Select(Block.Of),
            _ => throw new ArgumentException($"Nothing draws {passage}.", nameof(passage)),
        };
}
