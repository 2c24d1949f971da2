using System.CommandLine;
using Spillover.Cli.Options;
using Spillover.Cli.Output;
using Spillover.Data;
using Spillover.Files;
using Spillover.Files.Saving;
using Spillover.Inference;
using Spillover.Results;

namespace Spillover.Cli.Commands;

internal sealed class EstimateCommand : ToolCommand
{
    private readonly Func<ParseResult, string[]?> _cluster;
    private readonly Func<ParseResult, string?> _treatment,
        _outcome,
        _treated,
        _event,
        _where;
    private readonly MethodOptions _method;
    private readonly DataOptions _data;
    private readonly Destination _destination;

    public EstimateCommand()
        : base(
            "estimate",
            "Estimate the effects of treatment policies",
            """
              spillover estimate households.dta --cluster village --treatment wash --outcome healthy \
                --covariates size,mother_age,urban --policy cips:0.5..2 --policy tpb:0,0.25,0.5 --out results
              spillover estimate trial.csv --cluster household --treatment transfer --outcome attendance \
                --propensity-column lottery --policy typeb:0.25,0.5,0.75:ref=0.5 --format csv
            """
        )
    {
        _cluster = this.List(
            "--cluster",
            "COLUMNS",
            "The column, or columns together, that identify a cluster",
            required: true
        );
        _treatment = this.Text("--treatment", "COLUMN", "The treatment, with two levels", required: true);
        _outcome = this.Text("--outcome", "COLUMN", "The outcome, binary or continuous", required: true);
        _treated = this.Text("--treated", "LEVEL", "The treatment's level that counts as 1");
        _event = this.Text("--event", "LEVEL", "The outcome's level that counts as 1");
        _where = this.Text("--where", "EXPR", "Keep only the rows that meet this condition");
        (_method, _data, _destination) = (
            new MethodOptions(this),
            new DataOptions(this),
            new Destination(this, "repeats")
        );
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        AnalysisOptions options = _method.Read(
            parsed,
            _cluster(parsed) ?? [],
            _treatment(parsed) ?? "",
            _outcome(parsed) ?? "",
            []
        );
        options = options with
        {
            Treated = _treated(parsed),
            Event = _event(parsed),
            Define = _data.Definitions(parsed) ?? [],
            Where = _where(parsed),
        };
        OptionRules.Check(options);
        OutputFormat format = _destination.Format(parsed);
        Table table = DataFile.ReadFor(options, _data.Path(parsed), _data.Read(parsed), cancellation);
        var (folder, shard) = _destination.Prepare(parsed);

        FittedRun run = terminal.WithProgress("Fitting", progress =>
            Analysis.Fit(table, options, shard ?? Shard.Whole, progress, cancellation)
        );
        if (folder is not null && shard is not null)
        {
            OutputFolder.Replace(ShardSet.OfRun(folder).PathOf(shard), stream =>
                InfluenceFile.Write(stream, run, shard)
            );
            terminal.Say($"Shard {shard} is saved. When all are, run: spillover merge {folder}");
            return;
        }
        RunOutput.Deliver(
            Summariser.Summarise(run, options.Threads, cancellation),
            format,
            folder,
            terminal,
            cancellation
        );
    }
}
