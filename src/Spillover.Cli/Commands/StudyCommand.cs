using System.CommandLine;
using Spillover.Cli.Options;
using Spillover.Cli.Output;
using Spillover.Files.Saving;
using Spillover.Simulation;
using Spillover.Simulation.Options;

namespace Spillover.Cli.Commands;

internal sealed class StudyCommand : ToolCommand
{
    private readonly DesignOptions _design;
    private readonly Func<ParseResult, IReadOnlyList<string>?> _clusters;
    private readonly Func<ParseResult, int?> _replicates;
    private readonly MethodOptions _method;
    private readonly Destination _destination;

    public StudyCommand()
        : base(
            "study",
            "Analyse many simulated data sets, and score them against the truth",
            """
              spillover study --design wash --clusters 250,500,1000 --replicates 200 --policy cips:2 --out power
              spillover study --design paper --replicates 1000 --policy cips:0.5,1,2 --shard 3/10 --out study
            """
        )
    {
        _design = new DesignOptions(this);
        _clusters = this.List(
            "--clusters",
            "COUNTS",
            "The number of clusters; several give a power curve [default: the design's]"
        );
        _replicates = this.Number<int>(
            "--replicates",
            "Data sets for each number of clusters; with --out, a stopped study resumes [default: 100]"
        );
        _method = new MethodOptions(this, Settings.All.Where(setting => !setting.IsAboutFile));
        _destination = new Destination(this, "replicates", this.PlainFormat());
    }

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        var (design, text, sizes) = _design.Read(parsed);
        int[] counts = _clusters(parsed) is [_, ..] given
            ? [.. given.Select(count => Syntax.ParseNumber<int>("--clusters", count)).Distinct().Order()]
            : [design.Clusters];
        int replicates = _replicates(parsed) ?? 100;
        if (replicates < 1 || (long)replicates * counts.Length > Limits.Replicates)
        {
            throw new InputException(
                $"--replicates is {replicates}. Give 1 or more, and at most "
                    + $"{Limits.Replicates.Grouped()} over all numbers of clusters."
            );
        }

        AnalysisOptions options = DeclaredOptions.Complete(design, _method.Read(parsed), setting =>
            _method.IsGiven(parsed, setting)
        );
        var study = new SimulationStudy(design, options, counts);
        OutputFormat format = _destination.Format(parsed);
        var (folder, shard) = _destination.Prepare(parsed);

        var plan = new JournalHeader(
            shard ?? Shard.Whole,
            replicates,
            new StudySettings(design.Name, text, sizes, counts, study.Settings, study.Layout)
        );
        using var journal = folder is null ? null : new StudyJournal(folder, plan);
        Replicate[] earlier = plan.Planned(journal?.Finished ?? []);
        if (earlier.Length > 0)
            terminal.Say($"Resuming, with {earlier.Length.Counted("replicate")} already finished.");
        if (journal?.Migrated is > 0 and { } older)
        {
            terminal.Say(
                $"Of those, {older.Grouped()} were saved by an earlier version, whose intervals and marks "
                    + "differ from today's. Use a new --out to score all alike."
            );
        }
        Replicate[] added = terminal.WithProgress("Simulating", progress =>
            study.Run(
                [.. plan.Plan().Except(earlier.Select(replicate => (replicate.Clusters, replicate.Index)))],
                replicate => journal?.Add(replicate),
                progress,
                cancellation
            )
        );

        if (shard is not null)
        {
            terminal.Say($"Shard {shard} is saved. When all are, run: spillover merge {folder}");
        }
        else
        {
            StudyOutput.Deliver(
                plan.Settings,
                [.. earlier, .. added],
                format,
                folder,
                options.Threads,
                terminal,
                cancellation
            );
        }
    }
}
