using System.CommandLine;
using Spillover.Cli.Options;
using Spillover.Cli.Output;
using Spillover.Files.Saving;

namespace Spillover.Cli.Commands;

internal sealed class MergeCommand : ToolCommand
{
    private readonly Func<ParseResult, string> _folder;
    private readonly Func<ParseResult, OutputFormat> _format;
    private readonly MethodOptions _threads;

    public MergeCommand()
        : base(
            "merge",
            "Join the shards of a study or an estimate into the unsharded result",
            "  spillover merge study"
        )
    {
        _folder = this.Argument("DIR", "The --out folder of the shards");
        _format = this.Format();
        _threads = new MethodOptions(this, InferenceSettings.Threads);
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        var folder = _folder(parsed);
        var format = _format(parsed);
        var threads = _threads.Read(parsed).Threads;
        bool isStudy = ShardSet.OfStudy(folder).Files().Length > 0,
            isRun = ShardSet.OfRun(folder).Files().Length > 0;
        if (isStudy == isRun)
        {
            throw new InputException(
                isStudy
                    ? $"'{folder}' has shards of both a study and an estimate. Move one set to a folder of its own."
                    : $"'{folder}' has no shards. Give the --out folder of commands run with --shard; if they are merged already, 'spillover show' prints the result."
            );
        }
        new OutputFolder(folder).CheckWritable();
        if (isRun)
        {
            var workers = new Workers(threads, cancellation);
            RunOutput.Deliver(
                SeveralOutcomes.Join(
                    Array.ConvertAll(ShardSet.MergeRun(folder), run =>
                        Advisor.Advised(Summariser.Summarise(run, workers), run.Advice)
                    ),
                    workers
                ),
                format,
                folder,
                drawsReport: true,
                terminal,
                cancellation
            );
            ShardSet.OfRun(folder).Remove();
            return;
        }
        var (settings, replicates) = StudyJournal.Merge(folder);
        StudyOutput.Deliver(settings, replicates, format, folder, threads, terminal, cancellation);
    }
}
