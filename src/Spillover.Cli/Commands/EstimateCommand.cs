using System.CommandLine;
using Spillover.Cli.Options;
using Spillover.Cli.Output;
using Spillover.Files;
using Spillover.Files.Reading;
using Spillover.Files.Saving;

namespace Spillover.Cli.Commands;

internal sealed class EstimateCommand : ToolCommand
{
    private readonly MethodOptions _method;
    private readonly DataOptions _data;
    private readonly Destination _destination;
    private readonly Func<ParseResult, string[]?> _noReport;

    public EstimateCommand()
        : base(
            "estimate",
            "Estimate the effects of own and neighbours' treatment",
            """
              spillover estimate households.dta --cluster village --treatment wash --outcome healthy,stunted --covariates size,urban
              spillover estimate households.dta --cluster village --treatment wash --outcome healthy \
                --covariates size,mother_age,urban --policy cips:0.5..2 --policy tpb:0,0.25,0.5 --out results
              spillover estimate trial.csv --cluster household --treatment transfer --outcome attendance \
                --propensity-column lottery --policy typeb:0.25,0.5,0.75:ref=0.5 --format csv
            """
        )
    {
        _method = new MethodOptions(this, Settings.All);
        _data = new DataOptions(this);
        _destination = new Destination(this, "repeats", this.Format());
        _noReport = this.Arguments(
            "--no-report",
            "",
            Arity.Switch,
            "Save the run without its report, which 'spillover report' can draw later"
        );
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        AnalysisOptions options = _method.Read(parsed);
        Request.Of(options).Checked();
        OutputFormat format = _destination.Format(parsed);
        using var file = TableSource.Open(_data.Path(parsed), cancellation);
        Table table = DataFile.ReadFor(options, file, _data.Read(parsed), cancellation);
        options = _data.WithLinks(options, parsed, cancellation);
        var (folder, shard) = _destination.Prepare(parsed);

        bool drawsReport = _noReport(parsed) is null;
        if (!drawsReport && (folder is null || shard is not null))
            throw new InputException("--no-report has no effect without --out, or with --shard. Leave it out.");

        if (folder is not null && shard is not null)
        {
            FittedRun[] runs = terminal.WithProgress("Fitting", progress =>
                Analysis.FitShard(table, options, shard, progress, cancellation)
            );
            OutputFolder.Replace(ShardSet.OfRun(folder).PathOf(shard), stream =>
                InfluenceFile.Write(stream, Anonymous.OfShard(runs), shard)
            );
            terminal.Say($"Shard {shard} is saved. When all are, run: spillover merge {folder}");
            return;
        }
        RunOutput.Deliver(
            terminal.WithProgress("Fitting", progress => Analysis.Run(table, options, progress, cancellation)),
            format,
            folder,
            drawsReport,
            terminal,
            cancellation
        );
    }
}
