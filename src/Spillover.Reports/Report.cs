using Spillover.Reports.Figures;
using Spillover.Reports.Pages;
using Spillover.Reports.Tables;
using Spillover.Results;

namespace Spillover.Reports;

/// <summary>The report of an analysis.</summary>
public static class Report
{
    /// <summary>
    /// The text of <c>report.html</c>, which needs no other file, and of each SVG in <c>figures/</c>, by path.
    /// </summary>
    public static IReadOnlyDictionary<string, string> Render(AnalysisResult result)
    {
        var (version, settings, data, grids, _) = result.Run.Header;
        AnalysisResult main = result.Only(result.MainSlice);
        StudyDescription study = result.Study;
        var supplement = new SupplementFigures(main);
        return new Page(
            $"The effect of {settings.Treatment} on {settings.Outcome}",
            $"{data.Size}{(data.Source is { } source ? $", from {Path.GetFileName(source.File)}" : "")}. "
                + $"Spillover {version}.",
            [
                .. Opening(result, main),
                .. study.Design.ComparesPolicies ? [] : Breakdowns.Sections(result),
                .. grids.Select(
                    (grid, index) =>
                        new Section(
                            study.Design.Wording.PolicyTitle(grid),
                            [
                                .. study.Design.ComparesPolicies
                                    ? PolicyFigure.All(main, grid, index + 1).Select(Block.Of)
                                    : [],
                                .. RunTables.Estimates(result, grid),
                            ]
                        )
                ),
                .. study.Design.ComparesPolicies ? Breakdowns.Sections(result) : [],
                .. Chapters.Of(result, study.Response),
                .. Groups.Sections(result),
                .. Chapters.Of(result, study.Design, study.Neighbours, study.Sampling),
                .. Confounding.Sections(main),
                .. study.Design.ComparesPolicies
                    ? [new Section(study.Design.Wording.ComparisonTitle, [Block.Of(supplement.ShareTreated())])]
                    : Array.Empty<Section>(),
                new(
                    "Diagnostics",
                    [.. RunTables.Diagnostics(main, result), .. supplement.Diagnostics().Select(Block.Of)]
                ),
                new(
                    "The data",
                    [
                        RunTables.Rows(data),
                        Block.List(result.Notices.Select(notice => notice.Message)),
                        .. result.Run.Sizes.Min() < result.Run.Sizes.Max()
                            ? [Block.Of(supplement.ClusterSizes())]
                            : Array.Empty<Block>(),
                        Block.Of(supplement.ClusterMeans()),
                    ]
                ),
                Closing(result),
            ]
        ).Files();
    }

    /// <summary>The estimates as LaTeX tables that need no package, rounded by their standard errors, with doubts as footnotes.</summary>
    public static string LatexTables(AnalysisResult result) => Latex.Of(PaperTables.OfRun(result));

    /// <summary>The tables of <see cref="LatexTables"/> in Markdown.</summary>
    public static string MarkdownTables(AnalysisResult result) => Markdown.Of(PaperTables.OfRun(result));

    /// <summary>The report's findings, warnings, assumptions and methods as plain text, a line to a paragraph.</summary>
    internal static IEnumerable<string> Summary(AnalysisResult result) =>
        Opening(result, result.Only(result.MainSlice))
            .Append(Closing(result))
            .SelectMany(section =>
                (string[])["", $"# {section.Title}", .. section.Blocks.SelectMany(block => block.Lines)]
            )
            .Skip(1);

    private static Section[] Opening(AnalysisResult result, AnalysisResult main) =>
        [
            new("What was found", [.. new Findings(main).Blocks()]),
            new(
                "Warnings",
                result.Warnings.Count == 0 ? [Block.Paragraph("None.")] : [.. result.Warnings.Select(Block.Warning)]
            ),
            new("What a causal reading needs", [Block.List(Methods.Assumptions(result))]),
        ];

    private static Section Closing(AnalysisResult result) => new("Methods", [.. Methods.Blocks(result)]);
}
