using System.Globalization;
using System.Text;
using Spillover.Files;
using Spillover.Files.Reading;
using Spillover.Files.Sas;

namespace Spillover.Tests.Files;

public class SpssAndSasTests : WithFolder
{
    [OutsideDataFact]
    public void Files_from_other_programs_read_to_the_values_that_haven_reads()
    {
        string[] expectations =
        [
            .. Directory.GetFiles(Places.Outside("spss"), "*.csv"),
            .. Directory.GetFiles(Places.Outside("sas"), "*.csv"),
        ];
        Assert.NotEmpty(expectations);
        Every.Of(expectations, path =>
        {
            Table table = DataFile.Read(path.Replace(".expected.csv", ""));
            List<Row> expected = Row.Read(path);
            Assert.Equal(expected.Count, table.RowCount);
            Assert.Equal(expected[0].Cells.Keys, table.Columns.Select(column => column.Name));
            foreach (var (row, cells) in expected.Index())
                Every.Of(table.Columns, column => AssertCell(cells[column.Name], column, row));
        });
    }

    [RPackageFact("haven")]
    public void What_haven_writes_gives_the_same_estimates_in_every_format()
    {
        Shell.RScript(
            $$"""
            d <- read.csv("{{Places.Example}}")[1:600, ]
            d$size[c(3, 50)] <- NA
            d$region <- c("Thi\u00e8s", "Dakar", strrep("long name ", 60))[1 + d$cluster %% 3]
            d$region <- paste0(d$region, "end")
            setwd("{{Folder}}")
            write.csv(d, "x.csv", row.names = FALSE, fileEncoding = "UTF-8")
            haven::write_dta(d, "x.dta")
            haven::write_sav(d, "x.sav", compress = "byte")
            haven::write_sav(d, "plain.sav", compress = "none")
            haven::write_sav(d, "x.zsav", compress = "zsav")
            haven::write_sas(d, "x.sas7bdat")
            haven::write_xpt(d, "x.xpt", version = 8)
            haven::write_xpt(d[c("cluster", "wash", "healthy", "size", "urban", "region")], "five.xpt", version = 5)
            """
        );

        const string Command =
            "estimate {0} --cluster cluster --treatment wash --outcome healthy --covariates size,urban,region "
            + "--learners glm --repeats 1 --policy cips:2 --format csv";
        string plain = Shell.Run(Command, In("x.csv")).Succeeded().Output;
        Every.Of(["x.dta", "x.sav", "plain.sav", "x.zsav", "x.sas7bdat", "x.xpt", "five.xpt"], (string file) =>
        {
            Assert.Equal(plain, Shell.Run(Command, In(file)).Succeeded().Output);
            Assert.Equal(603, DataFile.Read(In(file))["region"].Levels.Max(level => level.Length));
        });
    }

    [Fact]
    public void Compressed_rows_unpack_command_by_command()
    {
        Assert.Equal(
            "abxxxx@@   \0\0",
            Unpacked([0x81, 97, 98, 0xC1, 120, 0xD0, 0xE1, 0xF0], 13, SasCompression.Characters)
        );
        Assert.Equal(
            new string('y', 275) + new string(' ', 19),
            Unpacked([0x41, 1, 121, 0x60, 2], 294, SasCompression.Characters)
        );
        Assert.Equal("abcabcazzzz", Unpacked([0x18, 0, 97, 98, 99, 0x40, 0, 0x01, 122], 11, SasCompression.Binary));
        Assert.Throws<InvalidDataException>(() => Unpacked([0xC1, 120], 3, SasCompression.Characters));

        static string Unpacked(byte[] packed, int length, SasCompression compression)
        {
            byte[] row = new byte[length];
            new SasUnpacker(packed, row).Unpack(compression);
            return Encoding.ASCII.GetString(row);
        }
    }

    [OutsideDataFact]
    public void Damaged_copies_of_other_programs_files_are_read_or_refused()
    {
        foreach (
            string path in ((string[])["spss", "sas", "stata"]).SelectMany(folder =>
                Directory.GetFiles(Places.Outside(folder))
            )
        )
        {
            if (!path.EndsWith(".csv", StringComparison.Ordinal))
                Mutations.Try(File.ReadAllBytes(path), In(Path.GetFileName(path)), 40);
        }
    }

    private static void AssertCell(string expected, Column column, int row)
    {
        if (expected.Length == 0 || column.Numbers is null)
        {
            Assert.Equal(expected, column.Text(row) ?? "");
        }
        else if (column.Kind == ColumnKind.Date)
        {
            // One file has a date in the year 201416, and the calendar repeats every 400 years.
            int cycles = (int.Parse(expected.Split('-')[0], CultureInfo.InvariantCulture) - 1600) / 400;
            string near =
                $"{int.Parse(expected.Split('-')[0], CultureInfo.InvariantCulture) - 400 * cycles}{expected[expected.IndexOf('-')..]}";
            Assert.Equal(DateText.Parse(near, dayFirst: true) + 146_097.0 * cycles, column.Number(row), 1e-6);
        }
        else
        {
            Assert.Equal(
                expected.Contains(':') ? DateText.Seconds(expected) : NumberText.Parse(expected, '.'),
                column.Number(row),
                1e-9
            );
        }
    }
}
