namespace Spillover.Reports.Pages;

/// <summary>What a screen shows of a run: in a terminal, in R or Python, or in a notebook.</summary>
internal static class Overview
{
    /// <summary>Where the tool chose the policy, each outcome's main findings in words.</summary>
    public static IEnumerable<string> Answers(AnalysisResult result) =>
        result.Settings.IsPolicyChosen ? result.Each.SelectMany(own => Report.Answer(own).Take(2)) : [];

    public static IEnumerable<Passage> Of(AnalysisResult result) =>
        [
            .. result.Each.SelectMany(own => OfOutcome(own).Prepend(new Prose(""))).Skip(Answers(result).Any() ? 0 : 1),
            .. Commands(result).Select(line => new Prose(line)),
        ];

    /// <summary>For a result in R or Python, which may be printed long after its warnings were raised.</summary>
    public static IEnumerable<Passage> ForClient(AnalysisResult result)
    {
        string outcomes = result.Each.Select(own => own.Settings.Outcome).Listed();
        string codes = string.Join(", ", result.Warnings.Select(warning => warning.Code).Distinct());
        return
        [
            new Prose($"Effects of {result.Settings.Treatment} on {outcomes}"),
            .. Answers(result).Select(sentence => new Prose(sentence)),
            .. Of(result),
            .. codes is "" ? [] : (Prose[])[new($"Warnings: {codes}. See summary().")],
        ];
    }

    public static string ForNotebook(AnalysisResult result) =>
        string.Concat(ForClient(result).Select(passage => AsHtml(passage).Markup));

    private static Html AsHtml(Passage passage) =>
        passage switch
        {
            TextTable table => Block.Table(table.Caption, table.Headings, table.Rows).Contents,
            Prose { Text: not "" } prose => Block.Paragraph(prose.Text).Html,
            _ => Html.Of($""),
        };

    private static IEnumerable<Passage> OfOutcome(AnalysisResult result)
    {
        var (_, settings, data, grids, _) = result.Run.Header;
        var (least, most) = (result.Run.Sizes.Min(), result.Run.Sizes.Max());
        string sizes =
            data.Clusters == data.Units ? ""
            : least == most ? $" of {most}"
            : $" of {least} to {most}";
        return
        [
            new Prose($"{data.Size}{sizes}. {Wording.Variables(settings, data)}"),
            .. result.Study.Descriptions.SelectMany(description =>
                description.Preamble(result.Run.Header, result.Diagnostics)
            ),
            .. grids is not [] && result.Study.Sampling.Averaging(result.Study.Design.Wording) is { } averaging
                ? [new Prose(averaging)]
                : Array.Empty<Prose>(),
            .. from set in Chapters.Presentations(result).SelectMany(presentation => presentation.Tables())
            // Of many horizons, the last stands for them all.
            where
                result.Layout.Horizons.Length <= Wording.ShortGrid
                || set.Rows.All(row => row.Horizon == result.MainFacet.Horizon)
            from passage in (Passage[])
                [
                    new Prose(""),
                    new Prose(set.Title),
                    EstimateTable.ForScreen(set.Rows, set.Lead, settings.Level),
                    .. set.Notes.Select(note => new Prose(note)),
                ]
            select passage,
        ];
    }

    /// <summary>A data frame from R or Python has no file for a command to name.</summary>
    private static string[] Commands(AnalysisResult result) =>
        result.Run.Header.Data.Source is { File: not "-" } source
        && CommandText.Chosen(result.Settings, source) is [_, ..] commands
            ?
            [
                "",
                "No --policy was named, so one was chosen without looking at the outcome. The same rows come from:",
                .. commands.Select(command => $"  {command}"),
            ]
            : [];
}
