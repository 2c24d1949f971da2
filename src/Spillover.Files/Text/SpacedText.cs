using System.Text.RegularExpressions;

namespace Spillover.Files.Text;

/// <summary>Edge lists whose fields are separated by spaces, as igraph, networkx and R's write.table save them.</summary>
internal static partial class SpacedText
{
    private const int SampleLines = 20;

    public static bool Describes(TextReader text) =>
        Lines(text).Take(SampleLines).ToArray() is [_, ..] sample
        && Array.TrueForAll(sample, line =>
            line.Contains(' ') && !Quoted().Replace(line, "").AsSpan().ContainsAny(",;|\t")
        );

    /// <summary>Writes the same fields between tabs.</summary>
    public static void Convert(TextReader text, Stream target, CancellationToken cancellation)
    {
        using var output = new StreamWriter(target, leaveOpen: true);
        foreach (string line in Lines(text))
        {
            cancellation.ThrowIfCancellationRequested();
            bool isPlain = !line.Contains('"');
            output.WriteLine(
                string.Join(
                    '\t',
                    isPlain
                        ? line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
                        : Field().Matches(line).Select(field => field.Value)
                )
            );
        }
    }

    /// <summary>Without comments, and with networkx's dictionary of attributes reduced to its weight.</summary>
    private static IEnumerable<string> Lines(TextReader text)
    {
        while (text.ReadLine()?.Trim(' ', '\uFEFF') is { } line)
        {
            if (line is [] or ['#' or '%', ..])
                continue;
            yield return line is [.., '}'] && line.IndexOf(" {", StringComparison.Ordinal) is > 0 and var start
                ? $"{line[..start]} {(Weight().Match(line, start) is { Success: true } weight ? weight.Groups["value"].Value : "1")}"
                : line;
        }
    }

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();

    [GeneratedRegex("(\"[^\"]*\"|[^ ])+")]
    private static partial Regex Field();

    [GeneratedRegex("'weight': *(?<value>[^,} ]+)")]
    private static partial Regex Weight();
}
