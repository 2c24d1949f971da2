using System.CommandLine;
using Spillover.Cli.Options;
using Spillover.Files;
using Spillover.Files.Format;
using Spillover.Files.Saving;
using Spillover.Reports;
using Spillover.Reports.Pages;
using Spillover.Reports.Tables;

namespace Spillover.Cli.Commands;

internal sealed class ContrastCommand : ToolCommand
{
    private readonly Func<ParseResult, string> _folder,
        _policy,
        _reference;
    private readonly Func<ParseResult, OutputFormat> _format;

    public ContrastCommand()
        : base(
            "contrast",
            "Effects between two policies of a saved run, with no refit",
            """
              spillover contrast results cips:2 tpb:0.5
              spillover contrast results cms:0.5:target=urban cips:1 --format csv
            """
        )
    {
        _folder = this.Argument("DIR", "A folder that 'spillover estimate --out' wrote");
        _policy = this.Argument("POLICY", "One of its policy values, as NAME:VALUE[:OPTION=VALUE]");
        _reference = this.Argument("REFERENCE", "Another, to compare it with");
        _format = this.Format();
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        OutputFormat format = _format(parsed);
        var policy = PolicyParser.Point(_policy(parsed));
        var reference = PolicyParser.Point(_reference(parsed));
        AnalysisResult result = SavedRun.Load(_folder(parsed));
        IReadOnlyList<Estimate> effects = result.Contrast(policy.Name, policy.Value, reference.Name, reference.Value);
        Notice[] warnings = [.. result.WarningsOf(effects)];
        Notice[] notices = [.. result.Notices.Where(notice => notice.Code == RunNotices.InterceptCode)];

        if (format == OutputFormat.Json)
        {
            terminal.Output.Write(Json.Text(Records.OfContrast(reference.Name, effects, warnings, notices)));
        }
        else if (format == OutputFormat.Csv)
        {
            Csv.WriteEstimates(terminal.Output, effects);
        }
        else if (format is OutputFormat.Latex or OutputFormat.Markdown)
        {
            var tables = PaperTables.OfContrast(result, effects, $"{_policy(parsed)} against {_reference(parsed)}");
            terminal.Output.Write(format == OutputFormat.Latex ? Latex.Of(tables) : Markdown.Of(tables));
        }
        else
        {
            terminal.Print($"{_policy(parsed)} against {_reference(parsed)}");
            terminal.Print();
            terminal.Print(
                EstimateTable.ForScreen(
                    effects,
                    row => (row.Outcome + result.Settings.Within(row.Facet)).TrimStart(';', ' '),
                    result.Settings.Level
                )
            );
        }
        terminal.Tell(notices, warnings);
    }
}
