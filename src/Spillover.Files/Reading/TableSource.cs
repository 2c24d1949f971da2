using Spillover.Files.Parquet;

namespace Spillover.Files.Reading;

/// <summary>Where a table comes from: a file, or a folder of parts. It can be read more than once.</summary>
internal abstract class TableSource(string name) : IDisposable
{
    public const string StandardInput = "-";

    protected string Name => name;

    protected string Shown => name == StandardInput ? "standard input" : $"'{name}'";

    public static TableSource Open(string path, CancellationToken cancellation) =>
        Directory.Exists(path) ? new ParquetFolder(path) : InputFile.OpenFile(path, cancellation);

    public Table Read(ColumnRequest request, ReadOptions options, CancellationToken cancellation)
    {
        if (options.DecimalMark is not (null or '.' or ','))
            throw new InputException("The decimal mark must be '.' or ','.");
        var context = new ReadContext(request, options, cancellation);
        var hash = new Checksum();
        Task hashing = Task.Run(() => AddTo(hash, cancellation), cancellation);
        try
        {
            var (names, columns) = FileErrors.Guard($"read {Shown}", () => Load(context));
            hashing.GetAwaiter().GetResult();
            var source = new DataSource(
                name,
                hash.FinishAsText(),
                options.Sheet,
                options.Na,
                options.DecimalMark?.ToString(),
                options.Encoding
            );
            return new Table(columns)
            {
                SourceNames = names,
                Notices = context.Notices,
                Source = source,
                IsSpaced = context.IsSpaced,
            };
        }
        catch (InvalidDataException failure)
        {
            throw Damaged(failure);
        }
    }

    public abstract void Dispose();

    protected abstract LoadedColumns Load(ReadContext context);

    /// <summary>Runs on another thread, while the table is loaded.</summary>
    protected abstract void AddTo(Checksum hash, CancellationToken cancellation);

    protected InputException Damaged(InvalidDataException failure) =>
        new(
            $"The file {Shown} is truncated or damaged: {failure.Message.TrimEnd('.')}. Copy or export it again.",
            failure
        );
}
