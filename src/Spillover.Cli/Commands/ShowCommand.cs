using System.CommandLine;
using Spillover.Cli.Options;
using Spillover.Cli.Output;
using Spillover.Files;
using Spillover.Files.Saving;
using Spillover.Reports;
using Spillover.Reports.Pages;

namespace Spillover.Cli.Commands;

internal sealed class ShowCommand : ToolCommand
{
    private readonly Func<ParseResult, string> _folder;
    private readonly Func<ParseResult, OutputFormat> _format;
    private readonly Func<ParseResult, string[]?> _summary;
    private readonly Func<ParseResult, string[]?> _covariances;

    private readonly Func<ParseResult, ClientScreen?> _screen;

    private enum ClientScreen
    {
        Console,
        Notebook,
    }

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
        _covariances = this.Arguments(
            "--covariances",
            "",
            Arity.Switch,
            "Print the covariances of a run's rows as CSV, in their order"
        );
        _screen = this.Option("--screen", Syntax.Choice<ClientScreen>(), "Print a run as R and Python do");
        Options[^1].Hidden = true;
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        string folder = _folder(parsed);
        OutputFormat format = _format(parsed);
        new OutputFolder(folder).Recover();
        bool hasForm = format != OutputFormat.Table || _summary(parsed) is not null;
        if (_screen(parsed) is not null && (hasForm || _covariances(parsed) is not null))
        {
            throw new InputException(
                "--screen has no effect with --format, --summary or --covariances. Leave one out."
            );
        }
        if (_screen(parsed) is { } screen)
            PrintForClient(SavedRun.Load(folder), screen, terminal);
        else if (_covariances(parsed) is not null)
            PrintCovariances(folder, hasForm, terminal);
        else if (_summary(parsed) is not null)
            Summarise(folder, format, terminal);
        else if (SavedStudy.Exists(folder))
            StudyOutput.Show(SavedStudy.Load(folder), format, terminal);
        else
            RunOutput.Show(SavedRun.Load(folder), format, terminal);
    }

    private static void PrintForClient(AnalysisResult result, ClientScreen screen, Terminal terminal)
    {
        if (screen == ClientScreen.Notebook)
            terminal.Output.Write(Overview.ForNotebook(result));
        else
            Overview.ForClient(result).ToList().ForEach(terminal.Print);
    }

    private static void PrintCovariances(string folder, bool hasOtherForm, Terminal terminal)
    {
        if (hasOtherForm)
        {
            throw new InputException(
                "--format and --summary have no effect with --covariances, which are CSV. Leave one out."
            );
        }
        AnalysisResult result = SavedRun.Load(folder);
        double[][] matrix = result.Covariances(result.Estimates);
        Csv.Write(
            terminal.Output,
            matrix.Select((_, row) => $"row_{row + 1}"),
            matrix.Select(row => row.Cast<object?>())
        );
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
