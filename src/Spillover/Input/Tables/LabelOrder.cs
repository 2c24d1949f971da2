namespace Spillover.Input.Tables;

/// <summary>The order of labels: those that spell numbers by their value, and then the others as text.</summary>
internal static class LabelOrder
{
    /// <summary>Each text's place among them, from 0.</summary>
    public static int[] Ranks(string[] texts)
    {
        double[] numbers = Array.ConvertAll(texts, text =>
            Phrases.TryNumber(text, out double number) ? number : double.PositiveInfinity
        );
        int[] order = Learning.Numerics.Kernels.Sequence(texts.Length);
        Array.Sort(order, (a, b) =>
            numbers[a] != numbers[b] ? numbers[a].CompareTo(numbers[b]) : string.CompareOrdinal(texts[a], texts[b])
        );
        int[] ranks = new int[texts.Length];
        for (int place = 0; place < order.Length; place++)
            ranks[order[place]] = place;
        return ranks;
    }

    /// <summary>The places in this list of rows, in the order in which a result shows their values.</summary>
    public static int[] Listed(Column column, IReadOnlyList<int> examples)
    {
        int[] ranks = Ranks([.. examples.Select(row => column.Text(row) ?? "")]);
        return
        [
            .. Enumerable
                .Range(0, examples.Count)
                .OrderBy(level => (column.Rank(examples[level]), column.Number(examples[level]), ranks[level])),
        ];
    }
}
