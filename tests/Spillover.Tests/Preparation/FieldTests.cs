using System.Text.Json.Nodes;
using Spillover.Files;

namespace Spillover.Tests.Preparation;

/// <summary>
/// The inputs of tests/field, each clean.csv with one fault, and others of the same kinds. The true direct effect is 2.
/// </summary>
public class FieldTests : WithFolder
{
    private const string Roles =
        "estimate {0} --cluster cluster --treatment A --outcome Y --policy typeb:0.5 --repeats 1 --format json";
    private const string Quick = " --covariates X1,X2,X3 --learners glm";

    private static readonly string[] CleanLines = File.ReadAllLines(Places.Field("clean.csv"));

    [Theory]
    [InlineData("units-row.csv", "", "units-skipped")]
    [InlineData("footer.csv", "", "footer-skipped")]
    [InlineData("coded-one-two.csv", "--treated 2", "")]
    [InlineData("mostly-alone.csv", "--where N>=2", "rows-dropped")]
    public void A_fault_that_can_be_mended_gives_the_clean_result(string file, string more, string notice)
    {
        Printed run = Run(Places.Field(file), $"{Quick} {more}");
        Assert.Equal(Run(Places.Field("clean.csv"), Quick).Direct, run.Direct);
        Assert.Equal((notice, ""), (run.Notices, run.Warnings));
    }

    [Theory]
    [InlineData("stray-code.csv", "wild-value", "--na X1=99999")]
    [InlineData("float-ids.dta", "imprecise-ids", "may have merged")]
    [InlineData("mostly-alone.csv", "mostly-alone", "83.3%")]
    [InlineData("heavy-tail.csv", "heavy-tail", "3 clusters carry")]
    [InlineData("programme-villages.csv", "cluster-level-treatment", "assigned by cluster")]
    public void One_cause_gets_one_warning(string file, string code, string phrase)
    {
        Printed run = Run(Places.Field(file), " --covariates X1 --learners glm");
        Assert.Equal(code, run.Warnings);
        Assert.Contains(phrase, run.Json["warnings"]![0]!["message"]!.ToString());
    }

    [Theory]
    [InlineData("many-levels.csv", "many-levels", 2)]
    [InlineData("one-giant.csv", "giant-cluster", 2)]
    [InlineData("count-of-two.csv", "two-valued-outcome", 1)]
    public void Unusual_data_get_an_answer_and_a_notice(string file, string notice, double truth)
    {
        Printed run = Run(Places.Field(file), Quick);
        Assert.Equal((notice, ""), (run.Notices, run.Warnings));
        Assert.Equal(truth, run.Direct, 0.3);
    }

    [Theory]
    [InlineData("coded-one-two.csv", "--treated yes", "'1', '2'")]
    [InlineData("clean.csv", "--treated yes", "'0', '1'")]
    [InlineData("count-of-two.csv", "--event no", "'0', '2'")]
    [InlineData("coded-one-two.csv", "--treated 2 --where A=='yes'", "not a level")]
    [InlineData("coded-one-two.csv", "--treated 2 --where A==true", "true or false is needed")]
    public void A_level_is_never_guessed_from_its_meaning(string file, string more, string phrase) =>
        Shell.Run($"{Roles} {more}", Places.Field(file)).Refused(phrase);

    [Theory]
    [InlineData("99999", 1000, 7)]
    [InlineData("99999", 1000, 38)]
    [InlineData("-999", 1000, 1)]
    [InlineData("-999", 100, 2)]
    [InlineData("-999", 15, 7)]
    public void The_default_ensemble_is_safe_from_a_wild_covariate(string code, int every, int first)
    {
        Printed run = Run(Changed(3, (cell, row) => row % every == first ? code : cell), " --covariates X1,X2,X3");
        Assert.Equal("wild-value", run.Warnings);
        Assert.Equal(2.1, run.Direct, 0.3);
    }

    [Theory]
    [InlineData(0, 1, 9, true)]
    [InlineData(15, 49, 98, true)]
    [InlineData(0, 5000, -99, true)]
    [InlineData(0, 80_000, 99_999, true)]
    [InlineData(1, 50, 4500, true)]
    [InlineData(0, 5, 9, false)]
    [InlineData(18, 90, 99, false)]
    [InlineData(-1, 1, 3, false)]
    [InlineData(0, 1, 40, false)]
    public void A_code_is_told_from_a_large_value(int least, int greatest, double last, bool isWild)
    {
        var column = Column.OfNumbers(
            "x",
            [.. Enumerable.Range(0, 200).Select(row => least + Math.Round((greatest - least) * row / 199.0)), last]
        );
        Assert.Equal(isWild, WildValues.Of(column, Kernels.Sequence(201), "covariate") is not null);
    }

    [Theory]
    [InlineData(12.5, true)]
    [InlineData(-10.5, true)]
    [InlineData(-9, true)]
    [InlineData(10.5, false)]
    [InlineData(double.NaN, false)]
    public void One_wild_value_is_found_in_any_row_of_a_long_column(double value, bool isWild)
    {
        const int Rows = 5_000;
        foreach (int place in (int[])[0, 1, 2_503, Rows - 1])
        {
            double[] values = [.. Enumerable.Range(0, Rows).Select(row => row == place ? value : row % 101 / 100.0)];

            Notice? found = WildValues.Of(Column.OfNumbers("x", values), Kernels.Sequence(Rows), "covariate");

            Assert.Equal(isWild, found is not null);
        }
    }

    [Fact]
    public void A_wild_outcome_is_not_also_called_a_heavy_tail() =>
        Assert.Equal("wild-value", Run(Changed(2, (cell, row) => row == 7 ? "-999" : cell), Quick).Warnings);

    [Fact]
    public void Respelled_ids_are_one_cluster()
    {
        Printed run = Run(Places.Field("respelled-ids.csv"), Quick);
        Assert.Equal(
            (Run(Changed(0, (cell, _) => cell[1..]), Quick).Direct, "ids-respelled"),
            (run.Direct, run.Notices)
        );
    }

    [Theory]
    [InlineData("07 7", 2, "split-clusters")]
    [InlineData("1.1 1.10", 2, "similar-ids")]
    [InlineData("Dakar DAKAR", 2, "split-clusters")]
    [InlineData("Dakar Dakar.", 2, "split-clusters")]
    [InlineData("Dakar Ｄakar", 2, "split-clusters")]
    [InlineData("1e+05 100000 100000.0", 1, "")]
    [InlineData("1.23456789012346E+17 5", 2, "imprecise-ids")]
    [InlineData("123456789012345000 123456789012346000", 2, "imprecise-ids")]
    [InlineData("123456792 223456784 323456800 423456800 523456800 623456768", 6, "imprecise-ids")]
    [InlineData("123456789012345678 123456789012345679", 2, "")]
    [InlineData("123456000 223456000 323456000 423456000 523456000 623456000", 6, "")]
    public void Ids_that_may_have_split_or_merged_are_warned_of(string ids, int clusters, string warning)
    {
        string path = Write("x.csv", "g,x\n" + string.Concat(ids.Split(' ').Select(id => $"{id},0.5\n")));
        var described = TableDescription.Of(path, Setting.Blank with { Cluster = ["g"] }, new ReadOptions(), default);
        Assert.Equal((clusters, warning), (described.Clusters!.Count, string.Join(' ', described.Warnings.Codes())));
    }

    [Theory]
    [InlineData("({0})")]
    [InlineData("{0}-")]
    public void Accountants_negatives_are_numbers(string form)
    {
        Printed run = Run(Changed(3, (cell, _) => cell[0] == '-' ? form.Replace("{0}", cell[1..]) : cell), Quick);
        Assert.Equal((Run(Places.Field("clean.csv"), Quick).Direct, "negative-numbers"), (run.Direct, run.Notices));
    }

    [Theory]
    [InlineData("-", 3)]
    [InlineData("n/a", 3)]
    [InlineData("-", 4)]
    public void A_placeholder_among_numbers_is_missing(string mark, int column)
    {
        double blank = Run(Changed(column, (cell, row) => row % 50 == 0 ? "" : cell), Quick).Direct;
        Printed run = Run(Changed(column, (cell, row) => row % 50 == 0 ? mark : cell), Quick);
        Assert.Equal((blank, "read-as-missing rows-incomplete"), (run.Direct, run.Notices));
    }

    [Fact]
    public void Numbers_and_ids_do_not_become_categories_without_a_word()
    {
        Assert.Contains("numbers-as-category", Run(Changed(4, (_, row) => $"{row % 20} kg"), Quick).Warnings);
        Assert.Contains(
            "numbers-as-category",
            Run(Changed(4, (_, row) => row % 5 == 0 ? "refused" : $"{row % 5}"), Quick).Notices
        );
        Assert.Contains("id-as-category", Run(Changed(4, (_, row) => CleanLines[row].Split(',')[0]), Quick).Warnings);
    }

    [Theory]
    [InlineData("\n\nSource: a survey, 2019\n1 = yes", 0)]
    [InlineData("\nTotal,250,3,4,5,6", 0)]
    [InlineData("\n\nsome village,,,,,\nc1,1,1,1,1,1", 2)]
    public void Only_what_follows_all_the_data_is_a_footer(string ending, int moreRows) =>
        Assert.Equal(
            CleanLines.Length - 1 + moreRows,
            DataFile.Read(Write("x.csv", string.Join('\n', CleanLines) + ending)).RowCount
        );

    [Fact]
    public void A_category_of_hundreds_of_levels_is_still_adjusted_for()
    {
        var random = new RandomStream(1);
        double[] district = [.. Enumerable.Range(0, 300).Select(_ => random.NextNormal())];
        Table table = Samples.Paper(4000, "3");
        table = table.With("A", row => random.NextUniform() < Kernels.Expit(district[row / 3 % 300]) ? 1 : 0);
        table = table
            .With("Y", row => table["A"].Number(row) + district[row / 3 % 300] + random.NextNormal())
            .WithText("d", row => $"d{row / 3 % 300}");
        double Direct(params string[] covariates) =>
            Analysis
                .Run(table, Samples.Options("cips:1") with { Covariates = covariates, Folds = 5 })
                .Find("cips", 1, Estimand.Direct)
                .Value;

        Assert.True(Direct() > 1.4);
        Assert.Equal(1, Direct("d"), 0.1);
    }

    [LongFact]
    public void The_dependence_test_keeps_its_level_beside_a_giant()
    {
        int rejections = Enumerable
            .Range(0, 40)
            .Count(seed =>
            {
                Table table = Samples.Paper(800, "4", (ulong)seed);
                table = table.With("cluster", row => Math.Min(100, row / 4));
                return Analysis.Run(table, Samples.Options("cips:1")).InterceptSd is not null;
            });
        Assert.InRange(rejections, 0, 2);
    }

    private static Printed Run(string path, string more) =>
        new(JsonNode.Parse(Shell.Run(Roles + more, path).Succeeded().Output)!);

    private string Changed(int column, Func<string, int, string> change) =>
        Write(
            "changed.csv",
            string.Join(
                '\n',
                CleanLines.Select(
                    (line, row) =>
                        string.Join(
                            ',',
                            line.Split(',')
                                .Select((cell, index) => row > 0 && index == column ? change(cell, row) : cell)
                        )
                )
            )
        );

    private sealed record Printed(JsonNode Json)
    {
        public double Direct => (double)Json["estimates"]![3]!["estimate"]!;

        public string Notices => Codes("notices");

        public string Warnings => Codes("warnings");

        private string Codes(string kind) => string.Join(' ', Json[kind]!.AsArray().Select(notice => notice!["code"]));
    }
}
