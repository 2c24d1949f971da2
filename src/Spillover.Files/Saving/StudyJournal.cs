using Spillover.Files.Format;
using Spillover.Files.Format.Migrations;
using Spillover.Simulation;

namespace Spillover.Files.Saving;

internal sealed record JournalHeader(Shard Shard, int Replicates, StudySettings Settings)
{
    /// <summary>
    /// The shard's replicates, with the numbers of clusters interleaved so that a part-finished study has some of each.
    /// </summary>
    public IEnumerable<(int Clusters, int Index)> Plan() =>
        Shard.Select(Replicates).SelectMany(index => Settings.Clusters.Select(clusters => (clusters, index)));

    /// <summary>
    /// Those of the finished that are in the plan, once each. A journal keeps others if --replicates was lowered.
    /// </summary>
    public Replicate[] Planned(IEnumerable<Replicate> finished) =>
        [.. finished.IntersectBy(Plan(), replicate => (replicate.Clusters, replicate.Index))];
}

/// <summary>
/// One shard's finished replicates, a line of JSON each under a header line. A line cut short by a kill is not
/// finished.
/// </summary>
internal sealed class StudyJournal : IDisposable
{
    private readonly string _path;
    private readonly FileStream _lock,
        _stream;

    /// <summary>Opens the shard's journal to add to it, keeping what the same study finished before.</summary>
    public StudyJournal(string folder, JournalHeader header)
    {
        _path = ShardSet.OfStudy(folder).PathOf(header.Shard);
        _lock = FileErrors.Guard($"write '{_path}'", () => OutputFolder.TakeLock(_path + ".lock"));
        try
        {
            (JournalHeader earlier, Finished, Migrated) = File.Exists(_path) ? Read(_path) : (header, [], 0);
            if (
                Json.Differences(Records.Of(earlier with { Replicates = header.Replicates }), Records.Of(header))
                    .Listed() is
                { Length: > 0 } differences
            )
            {
                throw new InputException(
                    $"'{folder}' holds replicates of a study that differs in {differences}. "
                        + "Choose another --out, or remove its shards folder to start afresh."
                );
            }

            OutputFolder.Replace(_path, stream =>
            {
                stream.Write(Json.Write(Records.Of(header), indented: false));
                Finished.ForEach(replicate => stream.Write(Json.Write(Records.Write(replicate), indented: false)));
            });
            _stream = FileErrors.Guard($"write '{_path}'", () =>
                new FileStream(_path, FileMode.Append, FileAccess.Write, FileShare.Read, 0)
            );
        }
        catch
        {
            _lock.Dispose();
            throw;
        }
    }

    public List<Replicate> Finished { get; }

    /// <summary>How many of them had the intervals and marks of an early format.</summary>
    public int Migrated { get; }

    /// <summary>
    /// All shards' replicates, or a refusal that names the shards that are missing, unfinished or different.
    /// </summary>
    public static (StudySettings Settings, List<Replicate> Replicates) Merge(string folder)
    {
        var shards = ShardSet.OfStudy(folder);
        var saved = shards.Files().Select(Read).ToList();
        shards.Check([.. saved.Select(own => (own.Header.Shard, Records.Of(own.Header with { Shard = Shard.Whole })))]);
        var planned = saved.ConvertAll(own => (own.Header, Done: own.Header.Planned(own.Finished)));
        string[] unfinished =
        [
            .. planned
                .Where(own => own.Done.Length < own.Header.Plan().Count())
                .Select(own => $"{own.Header.Shard} ({own.Done.Length} of {own.Header.Plan().Count()})"),
        ];
        return unfinished.Length == 0
            ? (saved[0].Header.Settings, [.. planned.SelectMany(own => own.Done)])
            : throw new InputException(
                $"Some shards are unfinished: {unfinished.Listed(50)}. Run their "
                    + "commands again to resume them, then merge."
            );
    }

    public void Add(Replicate replicate)
    {
        byte[] line = Json.Write(Records.Write(replicate), indented: false);
        lock (_stream)
            FileErrors.Guard($"write '{_path}'", () => _stream.Write(line));
    }

    public void Dispose()
    {
        _stream.Dispose();
        _lock.Dispose();
    }

    private static (JournalHeader Header, List<Replicate> Finished, int Migrated) Read(string path)
    {
        ReadOnlyMemory<byte> text = FileErrors.Guard($"read '{path}'", () => File.ReadAllBytes(path));
        List<ReadOnlyMemory<byte>> lines = [];
        for (; text.Span.IndexOf((byte)'\n') is >= 0 and var end; text = text[(end + 1)..])
            lines.Add(text[..end]);
        var header = Json.Read<JournalDocument, JournalHeader>(lines.FirstOrDefault(), path, Records.Read, document =>
            Migration.OfStudy(document)
        );
        int rows = header.Settings.Places().Length;
        ReplicateRecord[] saved =
        [
            .. lines
                .Skip(1)
                .Select(line => Json.Read(line, path, (ReplicateRecord record) => record, versioned: false)),
        ];
        List<Replicate> finished =
        [
            .. saved.Select(record => Records.Read(Migration.OfReplicate(record, header.Settings.Analysis.Level))),
        ];
        return finished.TrueForAll(one =>
            one.Failure is not null
            || (one.Estimates.Length == rows && one.StdErrors.Length == rows && one.BandWidths.Length == rows)
        )
            ? (header, finished, saved.Count(record => record is { Failure: null, LowerWidths: null }))
            : throw Json.Damaged(path, "a replicate has the wrong number of estimates");
    }
}
