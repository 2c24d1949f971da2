using System.CommandLine;
using Spillover.Cli.Options;
using Spillover.Cli.Output;
using Spillover.Files.Saving;
using Spillover.Simulation;

namespace Spillover.Cli.Commands;

internal sealed class SimulateCommand : ToolCommand
{
    private readonly DesignOptions _design;
    private readonly Func<ParseResult, int?> _clusters;
    private readonly Func<ParseResult, long?> _seed;
    private readonly Func<ParseResult, string?> _out;
    private readonly Func<ParseResult, string?> _links;

    public SimulateCommand()
        : base(
            "simulate",
            "Draw one data set from a design, as CSV",
            """
              spillover simulate --design wash > wash.csv
              spillover simulate --design paper --clusters 100 --sizes 3..5 --seed 7 --out paper.csv
            """
        )
    {
        _design = new DesignOptions(this);
        _clusters = this.Number<int>("--clusters", "The number of clusters [default: the design's]");
        _seed = this.Number<long>("--seed", "The same seed gives the same data [default: 1]");
        _out = this.Text("--out", "FILE", "A new file to write, in place of standard output");
        _links = this.Text("--links", "FILE", "A new file for the links of a design with a network");
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        Scenario design = _design.Read(parsed).Design;

        if (
            design.Neighbours.HasLinks == _links(parsed) is null
            || (_links(parsed) is { } named && named == _out(parsed))
        )
        {
            throw new InputException(
                "A design with a [network], and no other, needs --links with a "
                    + "file of its own. Add it, or leave it out."
            );
        }

        var (table, links) = Simulator.DrawWithLinks(
            design,
            _clusters(parsed) ?? design.Clusters,
            (ulong)(_seed(parsed) ?? 1)
        );
        if (links is not null && _links(parsed) is { } linksFile)
            NewFile.Write(linksFile, Csv.ToFile(writer => Csv.WriteTable(writer, links)));

        if (_out(parsed) is { } file)
            NewFile.Write(file, Csv.ToFile(writer => Csv.WriteTable(writer, table)));
        else
            Csv.WriteTable(terminal.Output, table);
    }
}
