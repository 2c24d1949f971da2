using CsCheck;
using Spillover.Files.Designs;
using Spillover.Files.Saving;
using Spillover.Simulation;

namespace Spillover.Tests.Support;

internal static class Samples
{
    public static Scenario Design(string name = "paper", string? sizes = null) =>
        DesignFile.Parse(name, DesignFile.TextOf(name), sizes);

    public static Scenario Parse(string design) => DesignFile.Parse("design.toml", design);

    public static Table Paper(int clusters = 120, string? sizes = "2..6", ulong seed = 1) =>
        Simulator.Draw(Design("paper", sizes), clusters, seed);

    /// <summary>Quick options for the columns of the paper's design.</summary>
    public static AnalysisOptions Options(params string[] policies) =>
        new()
        {
            Cluster = ["cluster"],
            Treatment = "A",
            Outcome = "Y",
            Covariates = ["X1", "X2", "C"],
            Policies = Array.ConvertAll(policies, PolicyGrid.Parse),
            Learners = [Learners.Glm],
            Folds = 2,
            Repeats = 1,
        };

    public static double[] Values(this Table table, string column) =>
        [.. Enumerable.Range(0, table.RowCount).Select(table[column].Number)];

    /// <summary>The table with a column added or replaced.</summary>
    public static Table With(this Table table, Column column) =>
        new([.. table.Columns.Where(other => other.Name != column.Name), column]);

    public static Table With(this Table table, string name, Func<int, double> value) =>
        table.With(Column.OfNumbers(name, Enumerable.Range(0, table.RowCount).Select(value)));

    public static Table WithText(this Table table, string name, Func<int, string?> value) =>
        table.With(Column.OfText(name, Enumerable.Range(0, table.RowCount).Select(value)));

    /// <summary>Checks a property on values from fixed seeds, so that a failure repeats.</summary>
    public static void ForAll<T>(this Gen<T> generator, int count, Action<T> check)
    {
        for (uint seed = 1; seed <= count; seed++)
            check(generator.Generate(new PCG(1, seed), null, out _));
    }

    public static void AssertSame(IEnumerable<Estimate> expected, IEnumerable<Estimate> actual, double tolerance)
    {
        Assert.Equal(expected.Count(), actual.Count());
        Every.Of(expected.Zip(actual), pair =>
        {
            Assert.Equal(pair.First.Value, pair.Second.Value, tolerance);
            Assert.Equal(pair.First.StdError, pair.Second.StdError, tolerance);
            Assert.True(double.IsFinite(pair.First.StdError));
        });
    }

    public static IEnumerable<string> Codes(this IEnumerable<Notice> notices) => notices.Select(notice => notice.Code);

    public static double[] TrueMeans(Scenario design, IReadOnlyList<PolicyGrid> policies) =>
        [
            .. new TruthIntegrator(
                design,
                Samples.Saved(Options() with { Policies = policies }),
                PolicyLayout.Plain([
                    .. policies.Select(grid => new GridDescription(
                        grid.Policy.Name,
                        grid.Values,
                        grid.Reference,
                        grid.Policy.Traits
                    )),
                ])
            )
                .Integrate(null, default)
                .Means.Values,
        ];

    /// <summary>The table as a CSV file's text.</summary>
    public static string AsCsv(this Table table)
    {
        using var text = new StringWriter();
        Csv.WriteTable(text, table);
        return text.ToString();
    }

    public static AnalysisResult Unadvised(Table table, AnalysisOptions options) =>
        Summariser.Summarise(Analysis.Fit(table, options, new(null, default)), new(null, default));

    public static (Units Units, AskedOutcome Outcome) Prepared(Table table, AnalysisOptions options)
    {
        var (study, outcome) = Studies.Of(table, Request.Of(options), new(1, default)).Single();
        return (study.Shared.Units, outcome);
    }

    public static RunSettings Saved(AnalysisOptions options) => Request.Of(options).Saved(Request.Of(options).Options);
}
