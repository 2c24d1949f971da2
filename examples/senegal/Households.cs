using Spillover.Data;

namespace Senegal;

public sealed record Household(
    int Year,
    int Cluster,
    int Number,
    bool Healthy,
    bool Wash,
    double Size,
    double Children,
    double MotherAge,
    double ChildAge,
    bool ParentWorks,
    bool ParentSchooled,
    bool Urban,
    double Weight,
    string Stratum
);

/// <summary>
/// From one year's children's recode to the paper's households. Codes differ between rounds, so everything goes by
/// value labels.
/// </summary>
public sealed class Households(int year, Table table, TextWriter log)
{
    private static readonly string[] Numbers =
    [
        "v001",
        "v002",
        "v003",
        "v005",
        "v022",
        "v012",
        "v136",
        "v137",
        "v008",
        "b3",
    ];
    private static readonly string[] Labelled =
    [
        "v025",
        "v701",
        "v705",
        "v106",
        "v717",
        "b5",
        "b9",
        "v113",
        "v116",
        "v160",
        "h11",
    ];
    private static readonly string[] Facilities = ["v113", "v116", "v160"],
        Answers = ["v701", "v705", "v717"];
    private static readonly string[] ImprovedWater =
    [
        "piped into dwelling",
        "piped to yard",
        "piped into yard",
        "cart with small tank",
        "bottled water",
    ];

    private readonly Dictionary<string, Column> _columns = Numbers
        .Concat(Labelled)
        .ToDictionary(name => name, name => table[name]);

    public List<Household> Build()
    {
        var households = Step(
            "in the file",
            Enumerable
                .Range(0, table.RowCount)
                .GroupBy(row => (Number("v001", row), Number("v002", row)))
                .Select(rows => rows.ToArray())
        );
        households = Step(
            "with one respondent",
            households.Where(rows => rows.DistinctBy(row => Number("v003", row)).Count() == 1)
        );
        households = Step(
            "with an eligible child",
            households.Select(rows => Array.FindAll(rows, IsEligible)).Where(rows => rows.Length > 0)
        );
        households = Step("with all their children", households.Where(rows => rows.Length == Number("v137", rows[0])));
        households = Step(
            "in clusters of two or more",
            households
                .GroupBy(rows => Number("v001", rows[0]))
                .Where(cluster => cluster.Count() >= 2)
                .SelectMany(cluster => cluster)
        );
        return households.ConvertAll(Summarise);
    }

    private List<int[]> Step(string description, IEnumerable<int[]> households)
    {
        List<int[]> kept = [.. households];
        log.WriteLine($"{year}: {kept.Count} households {description}");
        return kept;
    }

    private double Number(string column, int row) => _columns[column].Number(row);

    /// <summary>
    /// In lower case and without articles. A code with no label, such as the DHS's 9 or 99, is missing.
    /// </summary>
    private string? Label(string column, int row) =>
        _columns[column].Label(row)?.ToLowerInvariant() is { } label && label.Any(char.IsLetter) && label != "missing"
            ? label.Replace(" a ", " ").Replace(" the ", " ").Replace('’', '\'')
            : null;

    private bool Starts(string column, int row, params string[] openings) =>
        Array.Exists(openings, opening => Label(column, row)?.StartsWith(opening, StringComparison.Ordinal) == true);

    private bool IsEligible(int row) =>
        Array.TrueForAll(Numbers, column => !double.IsNaN(Number(column, row)))
        && Array.TrueForAll(Labelled, column => Label(column, row) is not null)
        && Label("b5", row) == "yes"
        && Label("b9", row) == "respondent"
        && !Array.Exists(Facilities, column => Starts(column, row, "not de jure", "not dejure"))
        && !Array.Exists(Answers, column => Starts(column, row, "don't know"));

    private Household Summarise(int[] children)
    {
        int row = children[0];
        return new Household(
            year,
            (int)Number("v001", row),
            (int)Number("v002", row),
            Healthy: !Array.Exists(children, child => Label("h11", child) == "yes, last two weeks"),
            Wash: Starts("v113", row, ImprovedWater) || (Starts("v116", row, "flush") && Label("v160", row) == "no"),
            Number("v136", row),
            Number("v137", row),
            Number("v012", row),
            children.Average(child => Number("v008", child) - Number("b3", child)),
            ParentWorks: !Starts("v717", row, "not working") || !Starts("v705", row, "did not work"),
            ParentSchooled: Label("v106", row) != "no education" || Label("v701", row) != "no education",
            Urban: Label("v025", row) == "urban",
            Weight: Number("v005", row),
            Stratum: FormattableString.Invariant($"{year}/{Number("v022", row)}")
        );
    }
}
