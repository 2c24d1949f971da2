namespace Spillover.Files.Reading;

/// <summary>
/// The columns to load, and those whose exact text matters because they are ids. Null stands for all.
/// </summary>
internal sealed record ColumnRequest(IReadOnlyList<string>? Names, IReadOnlyList<string>? Ids)
{
    /// <summary>Where all columns are asked for, only those at these places are loaded.</summary>
    public (int First, int Count) Window { get; init; } = (0, int.MaxValue);

    /// <summary>Columns that are loaded if the file has them.</summary>
    public IReadOnlyList<string> Optional { get; init; } = [];

    /// <summary>Whether the table is one of links, which may be separated by spaces, or be a matrix.</summary>
    public bool IsOfLinks { get; init; }

    /// <summary>Whether the options of reading were given for another file, whose columns they may name.</summary>
    public bool SharesOptions { get; init; }

    /// <summary>Whether weights are named already, or could not be used.</summary>
    public bool HasWeights { get; init; }

    public static ColumnRequest For(AnalysisOptions options)
    {
        var definitions = new Definitions(options.Define, options.Cluster);
        ColumnRequest request = For(
            definitions,
            [
                .. Settings.Columns(options),
                .. options.ListedOutcomes is [var only] && only == options.Outcome ? [only] : Array.Empty<string>(),
            ],
            options.Conditions
        );
        return request with
        {
            // A name with commas is that of one column, or else of several.
            Optional =
            [
                .. request.Optional,
                .. options.ListedOutcomes.Append(options.Outcome),
                .. options.CompoundKeys.SelectMany(key => CompoundKey.Parts(key).Append(key)),
            ],
            HasWeights = (options.Weights ?? options.Counts) is not null,
            Ids = [.. request.Ids ?? [], .. definitions.Origins(LabelColumns.Names(options))],
        };
    }

    /// <summary>What the file must supply, so that these columns can be used once the definitions are made.</summary>
    public static ColumnRequest For(Definitions definitions, IEnumerable<string> used, string[] conditions) =>
        new([.. definitions.SourceColumns(used, conditions)], [.. definitions.SourceIds])
        {
            Optional = [.. definitions.ShadowingColumns(conditions)],
        };

    public (int Index, bool IsId)[] Resolve(IReadOnlyList<string> header)
    {
        if (header.Count > Limits.Columns)
        {
            throw new InputException(
                $"The file has more than {Limits.Columns.Grouped()} columns. Save only those that you need."
            );
        }

        if (IsOfLinks && header.Count > Limits.MatrixUnits + 1)
        {
            throw new InputException(
                $"The links have {header.Count.Grouped()} columns, and a matrix may have {Limits.MatrixUnits.Grouped()} units. "
                    + "Save them as an edge list, with a row for each link."
            );
        }

        int[]? ids = Ids?.Where(name => Table.Has(header, name)).Select(name => Table.IndexOf(header, name)).ToArray();
        var wanted = Names
            ?.Concat(Optional.Where(name => Table.Has(header, name)))
            .Select(name => Table.IndexOf(header, name))
            .Distinct()
            .Order()
            ?? Enumerable.Range(0, header.Count).Skip(Window.First).Take(Window.Count);
        return [.. wanted.Select(index => (index, ids is null || Array.IndexOf(ids, index) >= 0))];
    }
}
