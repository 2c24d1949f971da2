using Spillover.Files;

namespace Spillover.Tests.Files;

public class FormatTests : WithFolder
{
    private const string Estimate =
        "estimate {0} --cluster village --treatment wash --outcome healthy --covariates "
        + "income,région --learners glm --folds 2 --repeats 1 "
        + "--policy cips:2 --format csv";

    public static TheoryData<string> FormNames => [.. Forms.All.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Every_form_gives_the_clean_files_estimates(string form)
    {
        Assert.Equal(Clean(), Shell.Run(Estimate, Write(form, Forms.All[form]())).Succeeded().Output);
    }

    [Fact]
    public void A_Parquet_column_of_another_type_matters_only_if_it_is_used()
    {
        string path = Write("x.parquet", Forms.All["columns.parquet"]());
        Assert.Contains("[column-not-read]", Shell.Run("describe {0}", path).Succeeded().Error);
        Shell.Run(Estimate + " --covariates photo", path).Refused("'photo'", "does not read");
    }

    [Fact]
    public void Standard_input_is_read_whatever_its_format()
    {
        var process = Shell.Start(Folder, Estimate, "-");
        process.StandardInput.BaseStream.Write(Forms.All["packed.dta.gz"]());
        Assert.Equal(Clean(), process.Finish().Succeeded().Output);
    }

    [Theory]
    [InlineData("stata-114-little.dta", 400)]
    [InlineData("stata-117-big.dta", 400)]
    [InlineData("stata-119-little.dta", 400)]
    [InlineData("notes-with-line-breaks.csv", 300)]
    [InlineData("utf16le-bom.csv", 100)]
    [InlineData("packed.csv.gz", 60)]
    [InlineData("compressed.sav", 400)]
    [InlineData("blocks.zsav", 200)]
    [InlineData("64-big.sas7bdat", 300)]
    [InlineData("32-big-compressed.sas7bdat", 300)]
    [InlineData("workbook.xlsx", 60)]
    [InlineData("columns.parquet", 150)]
    public void A_damaged_file_is_read_or_refused_and_nothing_else(string form, int mutations)
    {
        var (refused, cutsRefused) = Mutations.Try(Forms.All[form](), In(form), mutations);
        Assert.True(refused > 0.1);
        Assert.True(
            cutsRefused == 1 || form.EndsWith(".csv", StringComparison.Ordinal) || form.Contains("114"),
            "A cut went unseen."
        );
    }

    [OutsideDataFact]
    public void Stata_files_from_other_programs_read_to_their_stored_values()
    {
        string[] files = Directory.GetFiles(Places.Outside("stata"), "*.dta");
        Assert.NotEmpty(files);
        Every.Of(files, file =>
        {
            Table table = DataFile.Read(file);
            List<Row> expected = Row.Read(file + ".expected.csv");
            Assert.Equal(expected.Count, table.RowCount);
            foreach (Row about in Row.Read(file + ".columns.csv"))
            {
                Column column = table[about["column"]];
                Assert.Equal(about["label"], column.Description);
                Assert.Equal(
                    about["value_labels"].Split("; ").Where(label => label is [not '.', ..]),
                    column.ValueLabels?.Where(label => label.Key < 2e9).Select(label => $"{label.Key}={label.Value}")
                        ?? []
                );
                foreach (var (row, cells) in expected.Index())
                {
                    if (about["type"] == "string")
                    {
                        Assert.Equal(cells[column.Name].Trim(), column.Text(row) ?? "");
                    }
                    else
                    {
                        Assert.Equal(
                            cells[column.Name] is ['.', >= 'a'] or "." ? double.NaN : cells.Number(column.Name),
                            column.Number(row) + (column.Kind == ColumnKind.Date ? 3653 : 0)
                        );
                    }
                }
            }
        });
    }

    private string Clean() =>
        Shell.Run(Estimate, Write("clean/clean.csv", Forms.All["clean.csv"]())).Succeeded().Output;
}
