using System.Globalization;

namespace Spillover.Common.Scheduling;

/// <summary>Every Count-th repeat or replicate, starting from the Number-th.</summary>
internal sealed record Shard(int Number, int Count)
{
    public static Shard Whole { get; } = new(1, 1);

    public static Shard Parse(string text) =>
        text.Split('/') is [var first, var second]
        && int.TryParse(first, CultureInfo.InvariantCulture, out int number)
        && int.TryParse(second, CultureInfo.InvariantCulture, out int count)
        && number >= 1
        && number <= count
        && count <= 100_000
            ? new Shard(number, count)
            : throw new InputException(
                $"--shard {text.Quoted()} is not I/N with I from 1 to N. Write it as 3/10, say."
            );

    public int[] Select(int total) => [.. Enumerable.Range(0, total).Where(index => index % Count == Number - 1)];

    public override string ToString() => $"{Number}/{Count}";
}
