using System.Text.RegularExpressions;
using Spillover.Simulation;

namespace Spillover.Tests.Checks;

public partial class CatalogueTests : WithFolder
{
    private const string Line = "estimate {0} --cluster cluster --treatment A --outcome Y --learners glm --repeats 1 ";

    private static readonly string[] Codes = [.. Catalogue.Checks.Select(check => check.Code).Distinct()];

    [Fact]
    public void The_manual_lists_just_the_catalogues_codes()
    {
        string page = File.ReadAllText(Path.Combine(Places.Root, "docs", "troubleshooting.md"));
        IEnumerable<string> listed = page.Split("\n## ")
            .Single(section => section.StartsWith("Warnings", StringComparison.Ordinal))
            .Split('\n')
            .Where(line => line.StartsWith("| `", StringComparison.Ordinal))
            .SelectMany(line => line.Split('|')[1].Split(','))
            .Select(code => code.Trim(' ', '`'));

        // Those two come from a study and from describe, which have no rows to judge.
        Assert.Equal(Codes.Order(), listed.Except(["replicates-failed", "unusable-column"]).Order());
    }

    [Fact]
    public void Every_code_is_expected_by_some_test()
    {
        string tests = string.Concat(
            Directory
                .GetFiles(Path.Combine(Places.Root, "tests"), "*Tests.cs", SearchOption.AllDirectories)
                .Select(file => Denial().Replace(File.ReadAllText(file), ""))
        );
        Every.Of(Codes, code => Assert.Matches($"[\"\\[ ]{code}[\"\\] ]", tests));
    }

    [Theory]
    [InlineData("noisy-subsample", "40", "--policy cips:1 --subsample 5", true)]
    [InlineData("undefined-values", "4", "--policy cips:1 --define Z=log(X1)", false)]
    [InlineData("informative-weights", "8", "--policy cips:1 --define W=exp(A+Y) --weights W", true)]
    [InlineData("unbalanced-arms", "8", "--define arm=C>0 --arm arm --covariates C", true)]
    [InlineData("early-horizon", "8", "--policy cips:1 --define T=exp(X1) --time T --horizon 0.06", false)]
    [InlineData("looks-like-trial", "20", "--policy cips:1 --define 'A=X1 > if(C > 0, 1, -1)'", false)]
    [InlineData(
        "out-of-range",
        "3",
        "--policy cips:1 --define 'Y=X1 > -1.6' --estimator ipw --dependence none --define P=0.35+0.3*(1-A) --propensity-column P",
        true
    )]
    [InlineData(
        "overflow",
        "150",
        "--policy typeb:0.5 --estimator ipw --dependence none --define P=0.00001 --propensity-column P",
        true
    )]
    public void A_fault_raises_its_code(string code, string sizes, string options, bool marks)
    {
        string line = options.Contains("ipw") ? Line.Split("--learners")[0] : Line;
        JsonRun run = JsonRun.Of(line + options, Write("data.csv", Samples.Paper(200, sizes).AsCsv()));

        Assert.Contains(code, run.Warnings);
        Assert.Equal(marks, run.Rows.Any(row => row.Doubts.Contains(code)));
    }

    [Fact]
    public void Links_that_join_clusters_mark_every_row()
    {
        Table table = Samples.Paper(60, "4").With("id", row => row);
        string links =
            "unit,friend\n"
            + string.Concat(Enumerable.Range(1, table.RowCount - 1).Select(row => $"{row},{row - 1}\n"));

        JsonRun run = JsonRun.Of(
            Line + "--policy typeb:0.5 --id id --links {1} --directed",
            Write("data.csv", table.AsCsv()),
            Write("links.csv", links)
        );

        Every.Of(run.Rows.Where(row => !row.IsTrivial), row => row.AssertMarked("links-between-clusters"));
    }

    [Fact]
    public void A_panels_few_changes_are_counted_in_its_warning()
    {
        Table table = Simulator.Draw(
            Samples.Design(Path.Combine(Places.Root, "examples", "stepped-wedge.toml")),
            80,
            1
        );
        string file = Write("panel.csv", table.With("income", row => row % 701 == 0 ? 1 : 0).AsCsv());

        string said = Shell
            .Run("estimate {0} --id id --period period --cluster cluster --treatment enrolled --outcome income", file)
            .Succeeded()
            .Error;

        Assert.Matches(@"few-events.*rests on [0-9.]+ effective", said);
    }

    /// <summary>A comment, or a statement that something is absent.</summary>
    [GeneratedRegex(@"//.*|Assert\.(DoesNotContain|DoesNotMatch|False|NotEqual)\([^;]*;")]
    private static partial Regex Denial();
}
