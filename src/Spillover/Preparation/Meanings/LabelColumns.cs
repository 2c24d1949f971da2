namespace Spillover.Preparation.Meanings;

/// <summary>Keeps labels from passing through numbers.</summary>
internal static class LabelColumns
{
    /// <summary>The columns whose exact text must be kept, beside the cluster's: keys, and those whose values are levels.</summary>
    public static IEnumerable<string> Names(AnalysisOptions options) =>
        new[] { options.Id, options.Strata, options.Psu, options.FoldColumn, options.Period, options.FirstTreated }
            .OfType<string>()
            .Concat([.. Levels(options), .. options.AssignedBy, .. options.CompoundKeys.SelectMany(CompoundKey.Parts)])
            .Concat(options.Links is null ? options.LinkColumns : []);

    /// <summary>With each column as labels that its role or its file says holds them.</summary>
    public static Table Keep(Table table, AnalysisOptions options, ColumnRoles roles) =>
        Levels(options)
            .Select(name => table[name])
            .Where(column => Count(column, asText: true) > Count(column, asText: false))
            .Union(roles.Covariates.Where(IsTextOfLevels))
            .Aggregate(table, (kept, column) => kept.Including(column.AsLabels()));

    /// <summary>Levels are right for a quantity too, unless they are so many that they could only be one.</summary>
    private static bool IsTextOfLevels(Column column) =>
        column is { IsStoredAsText: true, Kind: not ColumnKind.Category }
        && column.Levels.Length <= Math.Min(column.Length / 2, Limits.CategoryLevels);

    private static int Count(Column column, bool asText) =>
        column.Codes is null ? 0 : column.Distinct(Kernels.Sequence(column.Length), asText).Examples.Count;

    private static IEnumerable<string> Levels(AnalysisOptions options) =>
        options.Categorical.Concat(
            new[] { options.By, options.Arm, options.Control is null ? null : options.Treatment }.OfType<string>()
        );
}
