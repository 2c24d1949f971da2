namespace Spillover.Benchmarks;

internal static class Markdown
{
    public static void Table(string[] headings, IEnumerable<string[]> rows)
    {
        foreach (string[] row in rows.Prepend(Array.ConvertAll(headings, _ => "---")).Prepend(headings))
            Console.WriteLine($"| {string.Join(" | ", row)} |");
        Console.WriteLine();
    }
}
