using Spillover.Files;

namespace Spillover.Tests;

public class RFileTests : WithFolder
{
    private const string Line =
        "estimate {0} --cluster village --treatment net --outcome fever --covariates age,poor --estimator regression --format csv";

    private static readonly string Nets = Path.Combine(Places.Root, "examples", "nets.csv");

    [RPackageFact("haven")]
    public void What_R_writes_in_each_version_and_compression_gives_the_result_of_the_CSV()
    {
        Shell.RScript(
            $$"""
            setwd('{{Folder}}')
            d <- read.csv('{{Nets}}')
            d$net <- d$net == 1
            d$fever <- haven::labelled_spss(d$fever, c(no = 0, yes = 1, refused = 9), na_values = 9)
            d$poor <- factor(d$poor, 1:0, c("poor", "NA"))
            d$village <- as.character(d$village)
            d$row <- seq_len(nrow(d))
            model <- lm(haemoglobin ~ age, d)
            code <- compiler::cmpfun(function(x) for (i in x) if (i > 1) stop("evaluated") else print(i + 1))
            other <- data.frame(z = 1:3)
            for (version in 2:3) for (method in list(FALSE, "gzip", "bzip2", "xz")) {
              saveRDS(tibble::as_tibble(d), paste0(version, method, ".rds"), version = version, compress = method)
              save(model, code, other, d, file = paste0(version, method, ".RData"), version = version, compress = method)
            }
            """
        );
        List<Row> expected = Shell.Run(Line, Nets).Rows;

        Assert.Equal(16, Directory.GetFiles(Folder).Length);
        Every.Of(Directory.GetFiles(Folder), file =>
            Every.Of(expected.Zip(Shell.Run(Line, file).Rows), rows =>
                Assert.Equal(rows.First.Number("std_error"), rows.Second.Number("std_error"), 1e-12)
            )
        );
        Shell.Run("describe {0}", In("3xz.RData")).Refused("'other', 'd'", "--sheet");
        Assert.Equal(3, DataFile.Read(In("3xz.RData"), new ReadOptions { Sheet = "other" })["z"].Number(2));
    }

    [Fact]
    public void Each_kind_of_column_keeps_its_meaning()
    {
        Table table = DataFile.Read(Places.Field("formats/kinds.rds"));

        Assert.Equal([1, 2, 3], table.Values("sequence"));
        Assert.Equal(["low", "NA", "high"], table["level"].Factor!.Levels!);
        Assert.Equal(["é", null, "NA"], Enumerable.Range(0, 3).Select(table["text"].Text));
        Assert.Equal([18262, 18263, double.NaN], table.Values("day"));
        Assert.Equal(18262 + 15 / 24.0, table["moment"].Number(0), 1e-9);
        Assert.Equal(["no", "yes", null], Enumerable.Range(0, 3).Select(table["labelled"].Label));
        Assert.Equal(ColumnKind.Category, table["region"].Kind);
        Assert.Equal("POINT (6.5 52.25)", table["geometry"].Text(0));
    }

    [Theory]
    [InlineData("kinds.rds")]
    [InlineData("kinds-bzip2.rda")]
    [InlineData("kinds-xz.rds")]
    public void A_damaged_file_is_read_or_refused(string name) =>
        Assert.InRange(
            Mutations.Try(File.ReadAllBytes(Places.Field($"formats/{name}")), In(name), 100).CutsRefused,
            0.9,
            1
        );

    [Fact]
    public void A_small_file_that_unpacks_to_a_great_deal_is_refused() =>
        Shell.Run("describe {0}", Places.Field("formats/zeros.rds")).Refused("times their size");
}
