using System.Globalization;
using CsCheck;
using Spillover.Files;
using Spillover.Files.Reading;

namespace Spillover.Tests.Files;

public class ColumnTests : WithFolder
{
    private static readonly string[] Many = [.. Enumerable.Range(20, 30).Select(value => $"{value}")];

    [Fact]
    public void The_quick_number_parser_agrees_with_the_runtimes() =>
        Gen.Select(Gen.Long[-999_999_999_999_999_999, 999_999_999_999_999_999], Gen.Int[0, 18], Gen.Int[0, 17])
            .ForAll(5000, drawn =>
            {
                string text = (
                    decimal.Truncate(drawn.Item1 / (decimal)Math.Pow(10, drawn.Item3))
                    / (decimal)Math.Pow(10, drawn.Item2)
                ).ToString(CultureInfo.InvariantCulture);
                Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), NumberText.Parse(text, '.'));
                Assert.Equal(
                    double.Parse(text, CultureInfo.InvariantCulture),
                    NumberText.Parse(text.Replace('.', ','), ',')
                );
            });

    [Fact]
    public void Ids_are_text()
    {
        string[] ids = ["007", "7", "1.1", "1.10", "123456789012345678", "123456789012345679"];
        Assert.Contains("6 clusters", Shell.Run("describe {0} --cluster x", File(ids)).Succeeded().Output);
        Assert.Equal(ids, Enumerable.Range(0, 6).Select(DataFile.Read(File(ids))["x"].Text));
        Shell.Run("describe {0} --cluster x", File(["1.23457E+17", "5"])).Refused("rounded");
    }

    [Fact]
    public void A_few_numbers_with_some_text_are_a_category() =>
        Assert.Equal(["0", "1", "2", "3+"], Read(["0", "1", "2", "3+", "1"]).Levels);

    [Theory]
    [InlineData("unknown", "'unknown' in data row 31 (line 32)")]
    [InlineData("12..5", "'12..5'")]
    public void A_stray_word_among_many_numbers_is_a_fault_with_its_row(string word, string phrase) =>
        Assert.Contains(phrase, Read([.. Many, word, "1"]).Fault!.Refusal().Message);

    [Fact]
    public void Further_missing_values_can_be_named() =>
        Assert.Equal(
            [double.NaN, double.NaN, 20],
            Read(["unknown", "-99.0", .. Many], new ReadOptions { Na = ["Unknown", "-99"] }).Numbers![..3]
        );

    [Fact]
    public void A_number_that_could_be_read_two_ways_needs_the_decimal_mark()
    {
        string[] unclear = ["1.234", "980", "12.500"];
        Assert.Contains("--decimal", Read(unclear).Fault!.Refusal().Message);
        Assert.Equal([1234, 980, 12500], Read(unclear, new ReadOptions { DecimalMark = ',' }).Numbers!);
        Assert.Equal([1.234, 980, 12.5, 0.5], Read([.. unclear, "0.5"]).Numbers!);
        Assert.Contains("decimal mark", Read(["1.5", "2,5"]).Fault!.Refusal().Message);
        Assert.Contains("plain numbers", Read([.. Many.Select(value => value + "%")]).Fault!.Refusal().Message);
    }

    [Theory]
    [InlineData("1970-01-02", "1970-02-13 12:00:00")]
    [InlineData("02.01.1970", "13.02.1970 12:00")]
    [InlineData("2/1/1970", "13/2/1970 12:00")]
    [InlineData("1/2/1970", "2/13/1970 12:00")]
    [InlineData("02jan1970", "1970-02-13T13:00:00+01:00")]
    public void Dates_become_days(string first, string second) =>
        Assert.Equal([1, 43.5], Read([first, second]).Numbers!);

    [Fact]
    public void Dates_that_could_be_read_two_ways_are_a_fault() =>
        Assert.Contains("day or the month", Read(["01/02/2024", "03/04/2024"]).Fault!.Refusal().Message);

    [Fact]
    public void Stata_labels_make_a_category_only_if_every_value_has_one()
    {
        Dictionary<int, string> labels = new()
        {
            [1] = "low",
            [2] = "high",
            [98] = "don't know",
        };
        string path = Write(
            "x.dta",
            new StataWriter(118, false).Write(
                new("whole", [1, 2, 98], labels),
                new("part", [1, 35, 98], labels),
                new("day", [3653, 3654, 0], Format: "%td")
            )
        );
        Table table = DataFile.Read(path);
        Assert.Equal(
            [ColumnKind.Category, ColumnKind.Number, ColumnKind.Date],
            table.Columns.Select(column => column.Kind)
        );
        Assert.Equal([0, 1, -3653], table.Values("day"));
        Assert.Equal([1, 35, double.NaN], DataFile.Read(path, new ReadOptions { Na = ["Don't know"] }).Values("part"));
        Assert.Contains(
            "--na part=98",
            Assert.Throws<InputException>(() => NumberChecks.Check(table["part"], [1, 2])).Message
        );
        Assert.Equal("labels-on-numbers", NumberChecks.Check(table["part"], [0, 1])?.Code);
    }

    [Theory]
    [InlineData("a,b,c\n1,2,3\n4,5,6\n7,8", "Line 4 has 2 fields")]
    [InlineData("a,b\n1,2\n3,4\n5,6,7\n", "Line 4 has 3 fields")]
    [InlineData("a,b\n1,2\n3,\"4\n5,6\n", "Line 3 has a quotation mark")]
    [InlineData("a,b\n1,2\n3,\"four\n5,\"six\"\n7,\"8\n", "Line 3 has a quotation mark")]
    [InlineData("", "nothing in")]
    [InlineData("\n\n", "blank")]
    [InlineData("\u0001\u0002\u0003\u0004\0\0\0", "not text")]
    public void Broken_text_is_refused_with_its_line(string text, string phrase) =>
        Shell.Run("describe {0}", Write("x.csv", text)).Refused(phrase);

    [Fact]
    public void Files_past_a_limit_are_refused()
    {
        Shell.Run("describe {0}", File([new string('x', Limits.FieldLength + 1)])).Refused("100,000 characters");
        Shell
            .Run("describe {0}", Write("wide.csv", string.Join(',', Enumerable.Range(0, Limits.Columns + 1))))
            .Refused("40,000 columns");
        Shell
            .Run(
                "describe {0}",
                Write(
                    "long.csv.gz",
                    Forms.Gzip([
                        .. Enumerable
                            .Range(0, 2 * Limits.Rows + 4)
                            .Select(index => (byte)(index % 2 == 0 ? '1' : '\n')),
                    ])
                )
            )
            .Refused("20,000,000 rows");
    }

    private string File(string[] cells) =>
        Write("x.csv", string.Concat(cells.Prepend("x").Select(cell => cell + ";k\n")));

    private Column Read(string[] cells, ReadOptions? options = null)
    {
        using var file = Spillover.Files.Reading.TableSource.Open(File(cells), default);
        return file.Read(new ColumnRequest(["x"], []), options ?? new ReadOptions(), default)["x"];
    }
}
