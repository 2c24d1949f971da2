using ClosedXML.Excel;
using Spillover.Files;

namespace Spillover.Tests.Files;

/// <summary>Valid Parquet, Excel and Stata files that are easy to misread.</summary>
public class FieldFormatTests : WithFolder
{
    [Theory]
    [InlineData("booleans-v2.parquet", "booleans-v1.parquet")]
    [InlineData("date1904.xlsx", "cells.xlsx")]
    [InlineData("strict.xlsx", "cells.xlsx")]
    [InlineData("no-width.xlsx", "cells.xlsx")]
    [InlineData("hidden-sheet.xlsx", "cells.xlsx")]
    public void Another_form_holds_the_same_table(string file, string plain) =>
        Assert.Equal(Read(plain).Columns.Select(Cells), Read(file).Columns.Select(Cells));

    [Theory]
    [InlineData("backslash.xlsx")]
    [InlineData("workbook2.xlsx")]
    [InlineData("module_sheet.xlsx")]
    [InlineData("empty_style.xlsx")]
    [InlineData("foreign_default.dta")]
    [InlineData("unannotated_text.parquet")]
    [InlineData("parts.parquet")]
    public void A_rare_form_holds_all_of_the_survey(string file)
    {
        Table table = Read(file);

        Assert.Equal(Read("periods.dta").Values("age").Order(), table.Values("age").Order());
        Assert.Equal(40, Enumerable.Range(0, table.RowCount).DistinctBy(table["village"].Text).Count());
        Assert.Empty(table.Notices);
    }

    [Theory]
    [InlineData("sas_enc136.sas7bdat", "大阪 東京")]
    [InlineData("sas_enc141.sas7bdat", "부산 서울")]
    [InlineData("sas_enc205.sas7bdat", "上海 北京")]
    [InlineData("parts.parquet", "north south")]
    public void Regions_have_their_names(string file, string names) =>
        Assert.Equal(names.Split(' '), Read(file)["region"].Levels.Order(StringComparer.Ordinal));

    [Fact]
    public void Durations_and_times_of_day_are_seconds()
    {
        Table durations = Read("duration.parquet");
        Table periods = Read("periods.dta");

        Assert.Equal(Enumerable.Range(1, 20).Select(days => days * 86_400.0), durations.Values("followup"));
        Assert.Equal(TimeUnit.Seconds, durations["followup"].Unit);
        Assert.Equal(
            Enumerable.Range(0, 24).Select(hours => hours * 3_600.0),
            periods.Values("tod").Distinct().Order()
        );
        Assert.Equal(720, periods.Values("m").Min());
    }

    [Fact]
    public void A_files_own_weights_get_a_notice() =>
        Assert.Contains("'wt'", Assert.Single(Read("weighted.sav").Notices).Message);

    [Theory]
    [InlineData("sheet.ods", "OpenDocument")]
    [InlineData("html.xls", "web page")]
    public void Another_kind_of_file_is_named(string file, string phrase) =>
        Shell.Run("describe {0}", Places.Field($"formats/{file}")).Refused(phrase, ".xlsx or CSV");

    [RPackageFact("haven")]
    public void Havens_long_texts_in_format_119_are_its_own()
    {
        string path = Places.Field("formats/haven119_strl.dta");
        Table table = DataFile.Read(path);
        Column text = table.Columns.Single(column => column.Kind == ColumnKind.Category);
        Shell.RScript(
            $"haven::write_dta(data.frame(x = strrep(c('a', 'b', 'c'), 3000)), '{In("own.dta")}', version = 15)"
        );

        Assert.True(text.Levels.Max(level => level.Length) > 2045);
        Assert.Equal(["aaa", "bbb", "ccc"], DataFile.Read(In("own.dta"))["x"].Levels.Select(level => level[^3..]));
    }

    [RPackageFact("foreign")]
    public void Statas_older_formats_keep_their_labels_texts_and_gaps() => Every.Of([6, 7], version =>
        {
            Shell.RScript(
                "foreign::write.dta(data.frame(f = factor(c('no way', 'well', NA)), t = c('one', 'two', 'six'), n = c(1.5, NA, 3)), "
                    + $"'{In("old.dta")}', version = {version})"
            );
            Table table = DataFile.Read(In("old.dta"));

            Assert.Equal(
                ["no way", "well", null, "one", "two", "six", "1.5", null, "3"],
                table.Columns.SelectMany(column => Enumerable.Range(0, 3).Select(column.Label))
            );
        });

    [OutsideDataFact]
    public void Public_edge_cases_are_read_or_refused_rightly()
    {
        static Table Edge(string name) => DataFile.Read(Places.Outside($"edge-cases/{name}"));

        Assert.Equal(10, Edge("deaths.xlsx")["Age"].Length);
        Assert.Equal(36, Edge("all_rand_normal_with_deleted.sas7bdat").RowCount);
        Assert.Equal([1, 5, 55], Edge("comp_deleted.sas7bdat").Values("olumn1"));
        Assert.Equal(997, Edge("data_page_with_deleted.sas7bdat").RowCount);
        Assert.Equal(53, Edge("deaths.xlsx").Values("Age").Min());
        Assert.Equal(
            ["03/01/09", "04/01/09", "02/01/09", "01/01/09"],
            Edge("alltypes_plain.parquet")["date_string_col"].Levels
        );
        Assert.Equal([1, 2, 1, 2, 1, 2, 1, 2], Edge("hadley.sas7bdat").Values("workshop"));
        Assert.Equal("నేను గతంలో వాడిన బ", Edge("tegulu.sav").Columns[1].Text(0));
        Shell.Run("describe {0}", Places.Outside("edge-cases/pass_protected.xlsx")).Refused("password");
    }

    [Fact]
    public void Cells_and_rare_types_are_numbers()
    {
        Table cells = Read("cells.xlsx");
        Assert.Equal([20, 23, 26, 29], cells.Values("dur").Select(seconds => seconds / 3600));
        Assert.Equal([18262, 18263, 18264, 18265], cells.Values("date"));
        Assert.Equal(["formulas-not-saved"], cells.Notices.Codes());
        Assert.Equal([0, 1, 2, 3, 4], Read("float16.parquet").Values("x").Distinct());
        Assert.Equal(
            4,
            Read("wide-decimal.parquet").Values("d") is var values ? values.Max() - values.Min() : 0,
            1e-12
        );
    }

    [Theory]
    [InlineData("float-code.dta")]
    [InlineData("booleans-v2.parquet")]
    public void A_typed_decimal_matches_a_float(string file)
    {
        double[] coded = [.. Read(file).Values("fl").Select(value => Math.Abs(value - 99.9) < 1e-4 ? 1.0 : 0)];
        Assert.Contains(1, coded);
        Assert.Equal(
            coded,
            DataFile
                .Read(Path(file), new ReadOptions { Na = ["99.9"] })
                .Values("fl")
                .Select(value => double.IsNaN(value) ? 1.0 : 0)
        );
        Every.Of(["x=fl == 99.9", "x=fl >= 99.9", "x=not (fl < 99.9)", "x=fl in (99.9, -1)"], (string definition) =>
            Assert.Equal(coded, new Definitions([definition], []).Apply(Read(file)).Table.Values("x"))
        );
    }

    /// <summary>The files were written by Apache Arrow's C++ library, from these formulas.</summary>
    [Theory]
    [InlineData("dictionary-snappy")]
    [InlineData("plain-gzip")]
    [InlineData("delta-zstd-v2")]
    [InlineData("split-brotli-v2")]
    [InlineData("fallback-lz4-v2")]
    [InlineData("plain-lz4-hadoop")]
    public void Every_Parquet_encoding_and_codec_is_read(string form)
    {
        Table table = Read($"arrow-{form}.parquet");
        int[] rows = Kernels.Sequence(150);
        void Holds(string column, Func<int, double> value, bool gaps = false) =>
            Assert.Equal(rows.Select(row => gaps && row % 7 == 0 ? double.NaN : value(row)), table.Values(column));

        Holds("flag", row => row % 3 == 0 ? 1 : 0, gaps: true);
        Holds("whole", row => row * row - 500, gaps: true);
        Holds("real", row => row / 7.0, gaps: true);
        Holds("unsigned", row => 4e9 + row);
        Holds("half", row => row / 4.0);
        Holds("money", row => (row - 50) * 1.125);
        Holds("day", row => row - 50);
        Holds("moment", row => row / 4.0);
        Holds("clock", row => 60 * row);
        Assert.Equal(rows.Select(row => $"{123456789012345000 + row}"), rows.Select(table["id"].Text));
        Assert.Equal(rows.Select(row => row % 7 == 0 ? null : $"région {row % 40}"), rows.Select(table["text"].Text));
        Assert.Equal(["column-not-read"], table.Notices.Codes());
    }

    [Fact]
    public void A_sheet_may_have_units_a_footer_and_merged_cells_but_not_long_numeric_ids()
    {
        using var workbook = new XLWorkbook();
        var sheet = workbook.AddWorksheet();
        sheet
            .Cell(1, 1)
            .InsertData(
                new object?[][]
                {
                    ["id", "x", "y"],
                    [null, "kg", "cm"],
                    [1.23456789012345e17, 1, 2],
                    [null, 3, 4],
                    [5, 6, 7],
                    [null],
                    ["Source: a survey"],
                }
            );
        sheet.Range("A3:A4").Merge();
        workbook.SaveAs(In("x.xlsx"));

        var described = TableDescription.Of(
            In("x.xlsx"),
            Setting.Blank with
            {
                Cluster = ["id"],
            },
            new ReadOptions(),
            default
        );
        Assert.Equal((3, 2), (described.Rows, described.Clusters!.Count));
        Assert.Equal(
            ["units-skipped", "footer-skipped", "imprecise-ids"],
            described.Notices.Concat(described.Warnings).Codes()
        );
    }

    private static string Path(string file) => Places.Field("formats/" + file);

    private static Table Read(string file) => DataFile.Read(Path(file));

    private static string Cells(Column column) =>
        $"{column.Name}: {string.Join(' ', Enumerable.Range(0, column.Length).Select(column.Label))}";
}
