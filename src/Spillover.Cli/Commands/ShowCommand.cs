using System.CommandLine;
using Spillover.Cli.Options;
using Spillover.Cli.Output;
using Spillover.Files;
using Spillover.Files.Saving;
using Spillover.Options;
using Spillover.Reports;

namespace Spillover.Cli.Commands;

internal sealed class ShowCommand : ToolCommand
{
    private readonly Func<ParseResult, string> _folder;
    private readonly Func<ParseResult, OutputFormat> _format;
    private readonly Func<ParseResult, string[]?> _summary;

    public ShowCommand()
        : base(
            "show",
            "Print a saved run or study again",
            """
              spillover show results --format csv
              spillover show results --summary
            """
        )
    {
        _folder = this.Argument("DIR", "A folder that 'estimate', 'study' or 'merge' wrote");
        _format = this.Format();
        _summary = this.Arguments(
            "--summary",
            "",
            Arity.Switch,
            "Print a run's findings, warnings, assumptions and methods in words"
        );
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        string folder = _folder(parsed);
        OutputFormat format = _format(parsed);
        new OutputFolder(folder).Recover();
        if (_summary(parsed) is not null)
            Summarise(folder, format, terminal);
        else if (SavedStudy.Exists(folder))
            StudyOutput.Show(SavedStudy.Load(folder), format, terminal);
        else
            RunOutput.Show(SavedRun.Load(folder), format, terminal);
    }

    private static void Summarise(string folder, OutputFormat format, Terminal terminal)
    {
        if (format != OutputFormat.Table)
            throw new InputException("--format has no effect with --summary, which is plain text. Leave one out.");
        if (SavedStudy.Exists(folder))
            throw new InputException($"'{folder}' holds a study, and --summary is for a run. Leave it out.");
        foreach (string line in Report.Summary(SavedRun.Load(folder)))
            terminal.Print(line);
    }
}
