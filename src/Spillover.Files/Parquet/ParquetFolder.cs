using System.Text;
using Spillover.Files.Reading;

namespace Spillover.Files.Parquet;

/// <summary>
/// A table in several Parquet files, as Spark and Arrow write one. A folder named KEY=VALUE gives its files a column.
/// </summary>
internal sealed class ParquetFolder : TableSource
{
    private const string NoValue = "__HIVE_DEFAULT_PARTITION__";

    // Relative, with one separator, so that their order and their hash are the same on any system.
    private readonly string[] _files;

    public ParquetFolder(string path)
        : base(path)
    {
        // Such a table keeps the files that it has deleted, and only its log says which those are.
        if (FileErrors.Guard($"read {Shown}", () => Around(new DirectoryInfo(path)).Any(KeepsLog)))
        {
            throw new InputException(
                $"{Shown} is, holds or lies in a Delta or Hudi table, whose folder also holds rows that were deleted. Export its current version as Parquet or CSV."
            );
        }
        _files = FileErrors.Guard($"read {Shown}", () =>
            Directory
                .EnumerateFiles(path, "*", SearchOption.AllDirectories)
                .Select(file => Path.GetRelativePath(path, file).Replace(Path.DirectorySeparatorChar, '/'))
                .Where(file => !file.Split('/').Any(IsBookkeeping))
                .Order(StringComparer.Ordinal)
                .ToArray()
        );
        if (_files.Length == 0 || Array.Exists(_files, file => !IsParquet(file)))
        {
            throw new InputException(
                $"{Shown} is a folder. Name a data file, or a folder that holds Parquet files alone."
            );
        }
    }

    public override void Dispose() { }

    protected override LoadedColumns Load(ReadContext context)
    {
        FileStream? open = null;
        try
        {
            return ParquetFile.Read(
                Array.ConvertAll(_files, file => new ParquetPart(() => Reopen(file), Keys(file))),
                context
            );
        }
        finally
        {
            open?.Dispose();
        }

        // One at a time, since there can be thousands.
        Stream Reopen(string file)
        {
            open?.Dispose();
            return open = File.OpenRead(Path.Combine(Name, file));
        }
    }

    protected override void AddTo(Checksum hash, CancellationToken cancellation)
    {
        foreach (string file in _files)
        {
            using var handle = File.OpenHandle(Path.Combine(Name, file));
            hash.Add(Encoding.UTF8.GetBytes(file + '\n'));
            hash.Add(handle, cancellation);
        }
    }

    /// <summary>The folder with all that it holds, and the table that it may be a partition of.</summary>
    private static IEnumerable<DirectoryInfo> Around(DirectoryInfo folder)
    {
        DirectoryInfo table = folder;
        while (table.Name.Contains('=') && table.Parent is { } parent)
            table = parent;
        return folder.EnumerateDirectories("*", SearchOption.AllDirectories).Prepend(folder).Append(table);
    }

    private static bool KeepsLog(DirectoryInfo folder) =>
        Directory.Exists(Path.Combine(folder.FullName, "_delta_log"))
        || Directory.Exists(Path.Combine(folder.FullName, ".hoodie"));

    private static bool IsBookkeeping(string name) => name is ['.' or '_', ..] && !name.Contains('=');

    private static (string Name, string Value)[] Keys(string file) =>
        [
            .. from folder in file.Split('/').SkipLast(1)
            let parts = Array.ConvertAll(folder.Split('=', 2), Uri.UnescapeDataString)
            where parts.Length == 2
            select (Names.Clean(parts[0]), parts[1] == NoValue ? "" : parts[1]),
        ];

    private bool IsParquet(string file) => FileErrors.Guard($"read {Shown}", () =>
        {
            using var stream = File.OpenRead(Path.Combine(Name, file));
            return FileFormats.Head(stream).AsSpan().StartsWith("PAR1"u8);
        });
}
