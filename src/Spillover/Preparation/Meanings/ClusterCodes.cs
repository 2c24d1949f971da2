namespace Spillover.Preparation.Meanings;

/// <summary>
/// Finds a cluster that is only a code for an unknown one. Its rows are left out, which is right under either meaning, since
/// one real cluster fewer biases nothing.
/// </summary>
internal static class ClusterCodes
{
    // Threshold: Among fewer clusters, no id is taken for a code, since it would not stand out.
    private const int FewestClusters = 10;

    // Threshold: A last id such as 99 is a code only if it has so many times the rows of any other, since real ids reach 99 too.
    private const double TimesLargest = 1.5;

    // Threshold: More negative ids than this are ids, since a survey has only a few such codes.
    private const int MostCodes = 3;

    /// <summary>The column with those rows missing, and a notice of that; null if it has none.</summary>
    public static (Column Known, Notice Notice)? Find(Column column)
    {
        var (codes, examples) = column.Distinct(Kernels.Sequence(column.Length), asText: true);
        if (examples.Count < FewestClusters)
            return null;
        int[] sizes = new int[examples.Count];
        foreach (int code in codes)
            sizes[Math.Max(code, 0)] += code < 0 ? 0 : 1;
        double[] ids =
        [
            .. examples.Select(row =>
                column.Numbers?[row] ?? (Phrases.TryNumber(column.Text(row), out double id) ? id : double.NaN)
            ),
        ];
        bool hasFewNegative = ids.Count(id => id < 0) <= MostCodes;
        int last = Array.IndexOf(ids, ids.Max());
        bool IsLastAndLargest(int level) =>
            level == last
            && ids[level] > 10
            && NoAnswers.IsCode(ids[level])
            && sizes[level] >= TimesLargest * sizes.Where((_, other) => other != level).Max();
        bool IsInWords(int level) =>
            (column.Kind == ColumnKind.Category || column.ValueLabels is not null)
            && NoAnswers.IsLabel(column.Label(examples[level]) ?? "");
        int[] unknown = Array.FindAll(Kernels.Sequence(ids.Length), level =>
            (ids[level] < 0 && hasFewNegative) || IsLastAndLargest(level) || IsInWords(level)
        );
        return unknown is []
            ? null
            : (
                column.Only(Array.ConvertAll(codes, code => !unknown.Contains(code))),
                new Notice(
                    "cluster-unknown",
                    $"In {column.Name.Quoted()}, {unknown.Select(level => (column.Label(examples[level]) ?? "").Quoted()).Order(StringComparer.Ordinal).Listed()} is a code for an unknown cluster, so its rows are left out. "
                        + "If it is a real cluster, give it another id with --define."
                )
            );
    }
}
