using System.CommandLine;

namespace Spillover.Cli.Commands;

internal abstract class ToolCommand(string name, string description, string examples) : Command(name, description)
{
    public string Examples => examples;

    public abstract void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation);
}
