namespace Spillover.Cli.Help;

/// <summary>A row of one of the manual's tables.</summary>
internal sealed record TableRow(string[] Headings, string[] Cells)
{
    /// <summary>The codes or names that its first cell lists.</summary>
    public string[] Names => [.. Cells[0].Split('`').Where((_, place) => place % 2 == 1)];

    public static string[] Split(string line) =>
        [.. line.Trim('|').Replace(@"\|", "\0").Split('|').Select(cell => cell.Trim().Replace('\0', '|'))];
}

/// <summary>The manual's pages, which are built into the tool.</summary>
internal static class Manual
{
    private const string Extension = ".md";

    private static readonly string[] PagesOfNames =
    [
        "troubleshooting",
        "policies",
        "eligibility",
        "panels",
        "regression",
    ];

    public static IEnumerable<string> Pages =>
        typeof(Manual)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.EndsWith(Extension, StringComparison.Ordinal))
            .Select(name => name[..^Extension.Length])
            .Order();

    public static string[] Lines(string page)
    {
        using var reader = new StreamReader(
            typeof(Manual).Assembly.GetManifestResourceStream(page + Extension) ?? Stream.Null
        );
        return reader.ReadToEnd().ReplaceLineEndings("\n").TrimEnd().Split('\n');
    }

    /// <summary>The lines from a heading to the next one.</summary>
    public static string[] Section(string page, string heading) =>
        [
            .. Lines(page)
                .SkipWhile(line => line != "## " + heading)
                .TakeWhile((line, place) => place == 0 || !line.StartsWith("## ", StringComparison.Ordinal)),
        ];

    public static IEnumerable<TableRow> Policies() => Rows(Section("policies", "Choosing one"));

    /// <summary>The rows that explain a warning, a notice, a policy or an estimand, with their pages.</summary>
    public static IEnumerable<(string Page, TableRow Row)> Entries() =>
        from page in PagesOfNames
        from row in Rows(Lines(page))
        where row.Headings[0] is "Code" or "Name" or "Estimand"
        select (page, row);

    private static IEnumerable<TableRow> Rows(string[] lines)
    {
        string[]? headings = null;
        foreach (string line in lines)
        {
            if (!line.StartsWith('|'))
                headings = null;
            else if (headings is null)
                headings = TableRow.Split(line);
            else if (!line.StartsWith("|--", StringComparison.Ordinal))
                yield return new TableRow(headings, TableRow.Split(line));
        }
    }
}
