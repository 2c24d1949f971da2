using Spillover.Files.Format;

namespace Spillover.Files.Saving;

/// <summary>The files that the shards of one job leave in its folder, and the checks before they are joined.</summary>
internal sealed class ShardSet(string folder, string extension)
{
    private string Folder => Path.Combine(folder, "shards");

    public static ShardSet OfRun(string folder) => new(folder, ".bin");

    public static ShardSet OfStudy(string folder) => new(folder, ".jsonl");

    /// <summary>A run for each outcome.</summary>
    public static FittedRun[] MergeRun(string folder)
    {
        ShardSet shards = OfRun(folder);
        var saved = shards.Files().Select(InfluenceFile.Read).ToList();
        for (int outcome = 0; outcome < saved.Max(own => own.Runs.Length); outcome++)
        {
            shards.Check([
                .. saved.Select(own =>
                    (
                        own.Shard,
                        Records.Of(
                            own.Runs[Math.Min(outcome, own.Runs.Length - 1)] with
                            {
                                Repeats = [],
                                Advice = [],
                            },
                            Shard.Whole
                        )
                    )
                ),
            ]);
        }
        return
        [
            .. saved[0]
                .Runs.Select(
                    (run, outcome) =>
                        run with
                        {
                            Repeats =
                            [
                                .. saved.SelectMany(own => own.Runs[outcome].Repeats).OrderBy(repeat => repeat.Index),
                            ],
                            // Each shard tried it on its own repeats, so it holds if all agree.
                            Advice =
                            [
                                .. saved
                                    .SelectMany(own => own.Runs[outcome].Advice)
                                    .Distinct()
                                    .GroupBy(advice => advice.Code)
                                    .Where(same => same.Count() == 1)
                                    .Select(same => same.First()),
                            ],
                        }
                ),
        ];
    }

    public string PathOf(Shard shard) => Path.Combine(Folder, $"shard-{shard.Number}-of-{shard.Count}{extension}");

    /// <summary>A run's shards have its clusters in the order of their ids, so they must not stay in a folder that will be shared.</summary>
    public void Remove() => FileErrors.Guard($"remove the merged shards from '{Folder}'", () =>
        {
            Array.ForEach(Files(), File.Delete);
            if (Directory.GetFileSystemEntries(Folder) is [])
                Directory.Delete(Folder);
        });

    public string[] Files() =>
        Directory.Exists(Folder)
            ? [.. Directory.GetFiles(Folder, $"shard-*-of-*{extension}").Order(StringComparer.Ordinal)]
            : [];

    /// <summary>
    /// Refuses shards that are missing, or whose settings differ from those that most share, and names them.
    /// </summary>
    public void Check<T>(IReadOnlyList<(Shard Shard, T Settings)> saved)
    {
        if (saved.DistinctBy(own => own.Shard.Count).Count() > 1)
        {
            throw new InputException(
                $"'{Folder}' has shards of different divisions: {saved.Select(own => $"{own.Shard}").Listed(20)}. "
                    + "Remove those that do not belong."
            );
        }

        var usual = saved
            .GroupBy(own => string.Join(',', Json.Differences(saved[0].Settings, own.Settings)))
            .OrderByDescending(group => group.Count())
            .First()
            .First();
        string[] odd =
        [
            .. saved
                .Select(own => (own.Shard, Names: Json.Differences(usual.Settings, own.Settings).Listed(4)))
                .Where(own => own.Names.Length > 0)
                .Select(own => $"{own.Shard} (in {own.Names})"),
        ];
        if (odd.Length > 0)
        {
            throw new InputException(
                $"Some shards differ from shard {usual.Shard}: {odd.Listed(20)}. "
                    + $"Remove their files from '{Folder}', and run them again with the same command."
            );
        }

        string[] missing =
        [
            .. Enumerable
                .Range(1, usual.Shard.Count)
                .Select(number => usual.Shard with { Number = number })
                .Except(saved.Select(own => own.Shard))
                .Select(shard => $"{shard}"),
        ];
        if (missing.Length > 0)
        {
            throw new InputException(
                $"Shards are missing from '{Folder}': {missing.Listed(50)}. Run them, then merge again."
            );
        }

        if (saved.Count > usual.Shard.Count)
            throw new InputException($"'{Folder}' has two files for one shard. Remove the copy.");
    }
}
