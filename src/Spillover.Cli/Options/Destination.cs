using System.CommandLine;
using Spillover.Files.Saving;

namespace Spillover.Cli.Options;

/// <summary>Where a job's results go, and which share of it this process does.</summary>
internal sealed class Destination(Command command, string work, Func<ParseResult, OutputFormat> format)
{
    private readonly Func<ParseResult, string?> _out = command.Text(
            "--out",
            "DIR",
            "Save the results, the report and its figures here"
        ),
        _shard = command.Text("--shard", "I/N", $"Do only this share of the {work}, for 'spillover merge' to join");

    public Func<ParseResult, OutputFormat> Format => format;

    /// <summary>Also makes sure that the folder can be written, before any work is done.</summary>
    public (string? Folder, Shard? Shard) Prepare(ParseResult parsed)
    {
        string? folder = _out(parsed);
        Shard? shard = _shard(parsed) is { } text ? Shard.Parse(text) : null;
        if (shard is not null && folder is null)
            throw new InputException("--shard needs --out, the folder that all shards write to. Add it.");
        if (shard is not null && Format(parsed) != OutputFormat.Table)
        {
            throw new InputException(
                "--format has no effect with --shard, since a shard prints no results. Give it to 'spillover merge'."
            );
        }

        if (folder is not null)
            new OutputFolder(folder).CheckWritable();
        return (folder, shard);
    }
}
