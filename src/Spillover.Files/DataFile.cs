using Spillover.Files.Reading;

namespace Spillover.Files;

/// <summary>
/// Reads delimited text, Stata, SPSS, SAS, Excel and Parquet files, gzipped or not. The format is found from the
/// content.
/// </summary>
public static class DataFile
{
    private static readonly ColumnRequest FirstColumns = new(null, []) { Window = (0, 200) };

    /// <summary>Reads every column.</summary>
    /// <exception cref="InputException">The file is missing, damaged, ambiguous or past a limit.</exception>
    public static Table Read(string path, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        using var file = TableSource.Open(path, cancellation);
        return file.Read(new ColumnRequest(null, null), options ?? new ReadOptions(), cancellation);
    }

    /// <summary>Reads only the columns that an analysis uses, which is much quicker for a large file. A check that wants the others reads the file again.</summary>
    /// <exception cref="InputException">
    /// A column is absent, or the file is missing, damaged, ambiguous or past a limit.
    /// </exception>
    public static Table ReadFor(
        AnalysisOptions analysis,
        string path,
        ReadOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new ReadOptions();
        using var file = TableSource.Open(path, cancellation);
        Table table = file.Read(ColumnRequest.For(analysis), options, cancellation);
        string place = Path.GetFullPath(path);
        table.OtherColumns = new(() => Others(table, () =>
            {
                using var again = TableSource.Open(place, default);
                return again.Read(FirstColumns, options, default);
            }));
        return table;
    }

    /// <summary>Reads a table for <see cref="AnalysisOptions.Links"/>, whose fields may also be separated by spaces.</summary>
    /// <exception cref="InputException">The file is missing, damaged, ambiguous or past a limit.</exception>
    public static Table ReadLinks(string path, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        using var file = TableSource.Open(path, cancellation);
        return file.Read(
            new ColumnRequest(null, null)
            {
                IsOfLinks = true,
                HasWeights = true,
                SharesOptions = true,
            },
            options ?? new ReadOptions(),
            cancellation
        );
    }

    /// <summary>While the file stays open, the table can also look at its first other columns.</summary>
    internal static Table ReadFor(
        AnalysisOptions analysis,
        TableSource file,
        ReadOptions options,
        CancellationToken cancellation
    )
    {
        Table table = file.Read(ColumnRequest.For(analysis), options, cancellation);
        table.OtherColumns = new(() => Others(table, () => file.Read(FirstColumns, options, cancellation)));
        return table;
    }

    /// <summary>Reads every column of a table that serves another, and shares its options.</summary>
    internal static Table ReadBeside(string path, ReadOptions options, CancellationToken cancellation)
    {
        using var file = TableSource.Open(path, cancellation);
        return file.Read(new ColumnRequest(null, null) { SharesOptions = true }, options, cancellation);
    }

    /// <summary>None if the file has changed since the table was read.</summary>
    private static Column[] Others(Table table, Func<Table> read)
    {
        try
        {
            return
                read() is var others
                && others.Source?.Sha256 == table.Source?.Sha256
                && others.RowCount == table.RowCount
                ? [.. others.Columns]
                : [];
        }
        catch (InputException)
        {
            // A fault in a column that is not used is no reason to stop.
            return [];
        }
    }
}
