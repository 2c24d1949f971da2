using System.CommandLine;
using Spillover.Cli.Options;
using Spillover.Files;
using Spillover.Files.Saving;
using Spillover.Reports;

namespace Spillover.Cli.Commands;

internal sealed class ReportCommand : ToolCommand
{
    private readonly Func<ParseResult, string> _folder;

    public ReportCommand()
        : base("report", "Draw a saved run's or study's report again", "  spillover report results") =>
        _folder = this.Argument("DIR", "A folder that 'estimate', 'study' or 'merge' wrote");

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        string folder = _folder(parsed);
        new OutputFolder(folder).Recover();
        SavedRun.ReplaceReport(
            folder,
            SavedStudy.Exists(folder)
                ? StudyReport.Render(SavedStudy.Load(folder))
                : Report.Render(SavedRun.Load(folder))
        );
        terminal.Say($"Wrote {Path.Combine(folder, "report.html")}");
    }
}
