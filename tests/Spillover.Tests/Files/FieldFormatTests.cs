using ClosedXML.Excel;
using Spillover.Data;
using Spillover.Expressions;
using Spillover.Files;
using Spillover.Learning.Numerics;
using Spillover.Options;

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
            Settings.Blank with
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
