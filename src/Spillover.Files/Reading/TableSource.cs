using System.Text;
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

        var hash = new Checksum();
        Task hashing = Task.Run(() => AddTo(hash, cancellation), cancellation);
        try
        {
            var ((names, columns), context) = FileErrors.Guard($"read {Shown}", () =>
                Decode(new ReadContext(request, options, cancellation))
            );
            if (!request.SharesOptions)
                MissingMarks.RequireColumns(options.Na, names);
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
                LinkLabels = context.LinkLabels,
            };
        }
        catch (InvalidDataException failure)
        {
            throw Damaged(failure);
        }
    }

    public abstract void Dispose();

    protected abstract LoadedColumns Load(ReadContext context);

    /// <summary>The encoding of a table that is not in UTF-8, and does not say what it is in.</summary>
    protected virtual Encoding GuessEncoding() => Encodings.Western;

    /// <summary>Runs on another thread, while the table is loaded.</summary>
    protected abstract void AddTo(Checksum hash, CancellationToken cancellation);

    protected InputException Damaged(InvalidDataException failure) =>
        new(
            $"The file {Shown} is truncated or damaged: {failure.Message.TrimEnd('.')}. Copy or export it again.",
            failure
        );

    private (LoadedColumns, ReadContext) Decode(ReadContext context)
    {
        try
        {
            return (Load(context), context);
        }
        catch (DecoderFallbackException failure) when (context.Options.Encoding is { } given)
        {
            throw new InputException(
                $"The file is not valid {given} throughout. Save it again as UTF-8, or give the right --encoding.",
                failure
            );
        }
        catch (DecoderFallbackException)
        {
            var again = new ReadContext(context.Request, context.Options, context.Cancellation)
            {
                Encoding = GuessEncoding(),
                IsEncodingGuessed = true,
            };
            if (again.Encoding is not (UnicodeEncoding or UTF32Encoding))
            {
                again.Notices.Add(
                    new Notice(
                        "encoding-guessed",
                        $"The file is not UTF-8, and is read as {again.Encoding.WebName}. If names or levels look wrong, give --encoding."
                    )
                );
            }

            return (Load(again), again);
        }
    }
}
