using Spillover.Reports.Figures;
using Spillover.Reports.Pages;
using Spillover.Reports.Tables;

namespace Spillover.Reports;

/// <summary>The report of an analysis.</summary>
public static class Report
{
    /// <summary>
    /// The text of <c>report.html</c>, which needs no other file, and of each SVG in <c>figures/</c>, by path.
    /// </summary>
    public static IReadOnlyDictionary<string, string> Render(AnalysisResult result)
    {
        var (version, settings, data, _, _) = result.Run.Header;
        return new Page(
            $"The effect of {settings.Treatment} on {result.Each.Select(own => own.Settings.Outcome).Listed()}",
            $"{data.Size}{(data.Source is { } source ? $", from {Path.GetFileName(source.File)}" : "")}. Spillover {version}.",
            [.. Opening(result), .. result.ByOutcome is [] ? Body(result) : Bodies(result), Closing(result)]
        ).Files();
    }

    /// <summary>
    /// The main results, a sentence each. A policy's come before slopes, and stand for them.
    /// </summary>
    internal static IEnumerable<string> Answer(AnalysisResult result) => Chapters.Presentations(result).Last().Answer();

    /// <summary>All outcomes side by side, and then a section for each.</summary>
    private static IEnumerable<Section> Bodies(AnalysisResult result) =>
        [
            new("All outcomes", [.. PaperTables.OfRun(result).SelectMany(SideBySide)]),
            .. result.ByOutcome.Select(
                (own, place) =>
                    new Section(
                        own.Settings.Outcome,
                        [
                            .. Body(own)
                                .SelectMany(section => section.Blocks.Prepend(Block.Heading(section.Title)))
                                .Select(block =>
                                    block.Figure is { } figure
                                        ? Block.Of(figure.Prefixed($"outcome-{place + 1}"))
                                        : block
                                ),
                        ]
                    )
            ),
        ];

    private static Block[] SideBySide(PaperTable table) =>
        [
            Block.Table(
                table.Caption,
                table.Headings,
                Array.ConvertAll(table.Rows, row =>
                    (string[])
                        [
                            .. row.Words,
                            .. row.Numbers.Select(
                                (number, place) =>
                                    row.Marks.ElementAtOrDefault(place) is [_, ..] ? $"{number} (!)" : number
                            ),
                        ]
                ),
                table.Rows[0].Words.Length
            ),
            Block.Paragraph(table.Note),
        ];

    private static Section[] Body(AnalysisResult result)
    {
        DataSummary data = result.Run.Header.Data;
        AnalysisResult main = result.Only(result.MainFacet);
        StudyDescription study = result.Study;
        IPresentation[] shown = [.. Chapters.Presentations(result)];
        var supplement = new SupplementFigures(main);
        return
        [
            .. shown.SelectMany(presentation => presentation.Estimates()),
            .. Chapters.Of(result, study.Response),
            .. Groups.Sections(result),
            .. Chapters.Of(result, study.Design, study.Neighbours, study.Sampling),
            .. shown.SelectMany(presentation => presentation.Comparisons()),
            new(
                "Diagnostics",
                [
                    Block.Paragraph(study.Design.Wording.Support),
                    .. shown.SelectMany(presentation => presentation.Support()),
                    .. RunTables.Diagnostics(main, result),
                    .. supplement
                        .Diagnostics()
                        .Concat(shown.SelectMany(presentation => presentation.Diagnostics()))
                        .Select(Block.Of),
                ]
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
        ];
    }

    /// <summary>The estimates as LaTeX tables that need no package, rounded by their standard errors, with doubts as footnotes.</summary>
    public static string LatexTables(AnalysisResult result) => Latex.Of(PaperTables.OfRun(result));

    /// <summary>The tables of <see cref="LatexTables"/> in Markdown.</summary>
    public static string MarkdownTables(AnalysisResult result) => Markdown.Of(PaperTables.OfRun(result));

    /// <summary>The report's findings, warnings, assumptions and methods as plain text, a line to a paragraph.</summary>
    internal static IEnumerable<string> Summary(AnalysisResult result) =>
        Opening(result)
            .Append(Closing(result))
            .SelectMany(section =>
                (string[])["", $"# {section.Title}", .. section.Blocks.SelectMany(block => block.Lines)]
            )
            .Skip(1);

    private static Section[] Opening(AnalysisResult result) =>
        [
            new("What was found", [.. Found(result)]),
            new(
                "Warnings",
                result.Warnings.Count == 0 ? [Block.Paragraph("None.")] : [.. result.Warnings.Select(Block.Warning)]
            ),
            new("What a causal reading needs", [Block.List(result.Each.SelectMany(Methods.Assumptions).Distinct())]),
        ];

    private static IEnumerable<Block> Found(AnalysisResult result)
    {
        foreach (AnalysisResult own in result.Each)
            yield return Block.Answer(string.Join(' ', Answer(own)));
        if (!result.Run.Header.Data.IsDose)
        {
            yield return Block.Paragraph(
                $"A unit is treated where {result.Settings.Treatment} is {result.Run.Header.Data.TreatedLevel}."
            );
        }
        if (result.Warnings.Count > 0)
        {
            yield return Block.Paragraph(
                $"Read the {(result.Warnings.Count == 1 ? "warning" : "warnings")} below before relying on these results."
            );
        }

        foreach (
            Block block in result.ByOutcome is []
                ? Chapters.Presentations(result).SelectMany(presentation => presentation.Findings())
                : []
        )
        {
            yield return block;
        }
    }

    private static Section Closing(AnalysisResult result) => new("Methods", [.. Methods.Blocks(result)]);
}
