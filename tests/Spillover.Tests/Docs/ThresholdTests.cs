using System.Text.RegularExpressions;

namespace Spillover.Tests.Docs;

/// <summary>Makes the table of docs/thresholds.md from the constants whose comment begins "Threshold:".</summary>
public partial class ThresholdTests
{
    private const string Headings = "| Constant | Value | What it decides, and why |\n|---|---|---|\n";

    private static readonly (string Path, string Text)[] Sources =
    [
        .. Places
            .Sources.Select(source => (Path: source.Key, Text: source.Value))
            .OrderBy(source => source.Path, StringComparer.Ordinal),
    ];

    [Fact]
    public void The_manuals_table_is_the_one_that_the_source_gives()
    {
        string page = Path.Combine(Places.Root, "docs", "thresholds.md");
        IEnumerable<string> rows =
            from source in Sources
            from constant in Constant().Matches(source.Text)
            let comment = Comment(constant)
            where comment.StartsWith("Threshold: ", StringComparison.Ordinal)
            let name = $"{Path.GetFileNameWithoutExtension(source.Path)}.{constant.Groups["name"]}"
            select $"| `{name}` | {constant.Groups["value"].Value.Replace('_', ',')} | {comment["Threshold: ".Length..]} |\n";
        string expected = File.ReadAllText(page).Split(Headings)[0] + Headings + string.Concat(rows);

        if (Environment.GetEnvironmentVariable("SPILLOVER_WRITE_THRESHOLDS") is not null)
            File.WriteAllText(page, expected);

        Assert.Equal(expected, File.ReadAllText(page));
    }

    [Fact]
    public void Every_number_that_is_declared_beside_a_check_has_its_reason() =>
        Every.Of(
            from source in Sources
            where Judges().IsMatch(source.Text)
            from constant in Constant().Matches(source.Text)
            select constant,
            constant => Assert.True(Comment(constant) != "", constant.Value)
        );

    private static string Comment(Match constant) =>
        string.Join(' ', constant.Groups["line"].Captures.Select(line => line.Value));

    [GeneratedRegex(@"( *//+ (?<line>.*)\n)* *(\w+ )?const (int|double) (?<name>\w+) = (?<value>[^;]*);")]
    private static partial Regex Constant();

    [GeneratedRegex(@"static Check |DoubtCodes\.|Checks?\.\w+\.(Code|Raise)|Check\.Raise")]
    private static partial Regex Judges();
}
