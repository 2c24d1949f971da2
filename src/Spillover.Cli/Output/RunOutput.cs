using Spillover.Cli.Help;
using Spillover.Cli.Options;
using Spillover.Files;
using Spillover.Files.Saving;
using Spillover.Reports;
using Spillover.Reports.Pages;

namespace Spillover.Cli.Output;

/// <summary>Prints an analysis, and saves it.</summary>
internal static class RunOutput
{
    public static void Deliver(
        AnalysisResult result,
        OutputFormat format,
        string? folder,
        bool drawsReport,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        // Printed first, so that a full disk does not cost the result too; saved even if printing fails.
        try
        {
            Show(result, format, terminal);
        }
        finally
        {
            if (folder is not null)
                Save(result, folder, drawsReport, terminal, cancellation);
        }
    }

    public static void Show(AnalysisResult result, OutputFormat format, Terminal terminal)
    {
        if (format == OutputFormat.Json)
            terminal.Output.Write(SavedRun.ToJson(result));
        else if (format == OutputFormat.Csv)
            Csv.WriteEstimates(terminal.Output, result.Estimates);
        else if (format == OutputFormat.Latex)
            terminal.Output.Write(Report.LatexTables(result));
        else if (format == OutputFormat.Markdown)
            terminal.Output.Write(Report.MarkdownTables(result));
        else
            PrintOverview(result, terminal);
        terminal.Tell(result.Notices, result.Warnings);
    }

    private static void Save(
        AnalysisResult result,
        string folder,
        bool drawsReport,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        // Drawn from what is saved, so that it is the very report that can be drawn again.
        result = result.Shareable();
        var report = drawsReport ? Report.Render(result) : null;
        cancellation.ThrowIfCancellationRequested();
        SavedRun.Save(result, folder, report);
        terminal.Say(drawsReport ? $"Saved. The report is {Path.Combine(folder, "report.html")}" : "Saved.");
    }

    private static void PrintOverview(AnalysisResult result, Terminal terminal)
    {
        foreach (string line in Overview.Answers(result).SelectMany(sentence => PlainText.Wrapped(sentence, 0)))
            terminal.Print(line);
        foreach (Passage passage in Overview.Of(result))
            terminal.Print(passage);
    }
}
