using System.Text;
using Parquet;
using Parquet.Schema;
using Spillover.Files;
using Spillover.Files.Reading;
using Spillover.Files.Saving;

namespace Spillover.Tests.Files;

/// <summary>One table with awkward labels gives the same rows in any format, through either client, and in any order.</summary>
public class OneTableTests : WithFolder
{
    private const int Units = 320;
    private const string Line =
        "estimate {0} --cluster home --id person --treatment a --outcome y --covariates kind,x --categorical kind --by side --learners glm,forest --repeats 1 --format csv";

    private static readonly string[] Labels = ["home", "person", "kind", "side"];
    private static readonly string[] Numbers = ["a", "x", "y"];

    /// <summary>Each makes labels that a number would merge, or that a reader might take for something else.</summary>
    private static readonly Func<int, string>[] Spellings =
    [
        level => $"{4 + level / 2}.{(level % 2 == 0 ? "1" : "10")}",
        level => $"{20190412000000100 + level}",
        level => $"{level / 3}".PadLeft(3 + level % 3, '0'),
        level =>
            ((string[])["Nan", "Łódź", "a, \"b\"", "TRUE", "1e5", "2020-01-31", "=1+1", "50%"])[level % 8]
            + (level < 8 ? "" : $" {level}"),
        level => $"{level + 1}",
    ];

    [Fact]
    public async Task Text_Parquet_and_Stata_give_the_same_rows()
    {
        for (ulong seed = 0; seed < 5; seed++)
        {
            var random = new RandomStream(seed);
            Table table = Draw((int)seed, random);
            string expected = Shell.Run(Line, AsCsv(table, random)).Succeeded().Output;

            byte[] parquet = await AsParquet(Shuffled(table, random));
            Assert.Equal(expected, Shell.Run(Line, Write("table.parquet", parquet)).Output);
            Assert.Equal(expected, Shell.Run(Line, Write("table.dta", AsStata(Shuffled(table, random)))).Output);
            Assert.Equal(expected, Shell.Run(Line, AsCsv(table, random)).Output);
        }
    }

    /// <summary>The labels are factors or text by turns, and a factor needs no --categorical.</summary>
    [ClientsFact]
    public void Rs_file_and_both_clients_give_them_too()
    {
        for (ulong seed = 0; seed < 5; seed++)
        {
            var random = new RandomStream(seed);
            Table table = Draw((int)seed, random);
            List<Row> expected = Shell.Run(Line, AsCsv(table, random)).Rows;
            string fromR = Clients.InR(
                $"""
                data <- read.csv("{AsCsv(table, random)}", colClasses = rep(c("{(
                    seed % 2 == 0 ? "factor" : "character"
                )}", "numeric"), 4:3), na.strings = "")
                saveRDS(data[rev(seq_len(nrow(data))), ], "{In("table.rds")}")
                rows <- suppressWarnings(spillover(data, "home", "a", "y", id = "person", covariates = c("kind", "x"), by = "side", learners = c("glm", "forest"), repeats = 1))
                write.csv(data.frame(group = rows$group, estimate = sprintf("%.17g", rows$estimate), std_error = sprintf("%.17g", rows$std_error)), row.names = FALSE, na = "")
                """
            );
            string fromPython = Clients.InPython(
                $"""
                data = pd.read_csv("{AsCsv(table, random)}", dtype=dict.fromkeys(["home", "person", "kind", "side"], "{(
                    seed % 2 == 0 ? "str" : "category"
                )}"), keep_default_na=False, float_precision="round_trip")
                print(sp.spillover(data, "home", "a", "y", id="person", covariates=["kind", "x"], by="side", learners=["glm", "forest"], repeats=1).to_csv(index=False), end="")
                """
            );

            // A factor lists its groups in its own order.
            static IEnumerable<(string Group, double, double)> Keys(List<Row> rows) =>
                rows.Select(row => (Group: Csv.Text(row["group"]), row.Number("estimate"), row.Number("std_error")))
                    .OrderBy(row => row.Group, StringComparer.Ordinal);
            Assert.Equal(Keys(expected), Keys(Shell.Run(Line.Replace("--categorical kind", ""), In("table.rds")).Rows));
            Assert.Equal(Keys(expected), Keys(Row.Parse(fromR)));
            Assert.Equal(Keys(expected), Keys(Row.Parse(fromPython)));
        }
    }

    [Theory]
    [InlineData(1252, "don’t know")]
    [InlineData(1252, "Tromsø")]
    [InlineData(1252, "São Paulo")]
    [InlineData(1252, "élevé ou très")]
    [InlineData(1251, "Москва")]
    [InlineData(932, "東京")]
    [InlineData(65001, "âge")]
    public void Text_that_a_spreadsheet_saved_opens_with_no_option(int page, string label)
    {
        string text =
            "village,place\n"
            + string.Concat(Enumerable.Range(0, 200).Select(row => $"{row},{(row % 2 == 0 ? label : "other")}\n"));

        Assert.Equal(
            label,
            DataFile.Read(Write("saved.csv", Encodings.Given($"{page}").GetBytes(text)))["place"].Text(0)
        );
    }

    [Fact]
    public void Text_whose_encoding_cannot_be_found_is_refused_with_the_cure()
    {
        string rows = string.Concat(Enumerable.Range(0, 50).Select(row => $"{row},Thiès\n"));
        string mixed = Write(
            "mixed.csv",
            [.. Encoding.UTF8.GetBytes("id,region\n" + rows), .. Encoding.Latin1.GetBytes(rows)]
        );
        string wide = Write("wide.csv", Encoding.Unicode.GetBytes("id,region\n" + rows));

        Assert.Contains("mixes two encodings", Assert.Throws<InputException>(() => DataFile.Read(mixed)).Message);
        Assert.Contains("--encoding", Assert.Throws<InputException>(() => DataFile.Read(wide)).Message);
        Assert.Equal("Thiès", DataFile.Read(wide, new ReadOptions { Encoding = "utf-16" })["region"].Text(0));
    }

    private static Table Draw(int turn, RandomStream random)
    {
        string Label(int column, int level) => Spellings[(turn + column) % Spellings.Length](level);
        int[] kinds = Arrays.Of(Units, _ => random.NextBelow(6));
        Table table = new Table(Column.OfText("home", Enumerable.Range(0, Units).Select(unit => Label(0, unit / 4))))
            .WithText("person", unit => Label(1, unit))
            .WithText("kind", unit => Label(2, kinds[unit]))
            .WithText("side", unit => Label(3, unit / 4 % 2))
            .With("a", unit => random.NextUniform() < 0.35 + 0.3 * (kinds[unit] % 2) ? 1 : 0)
            .With("x", _ => Math.Floor(4096 * random.NextNormal()) / 4096);
        return table.With("y", unit =>
            table["a"].Number(unit) + kinds[unit] % 2 + Math.Floor(4096 * random.NextNormal()) / 4096
        );
    }

    private static Table Shuffled(Table table, RandomStream random) => table.At(random.Permutation(Units));

    private string AsCsv(Table table, RandomStream random) =>
        Write("table.csv", Shuffled(table, random).AsCsv().Replace("'=", "="));

    private static string[] Texts(Table table, string name) => Arrays.Of(Units, row => table[name].Text(row)!);

    private static byte[] AsStata(Table table) =>
        new StataWriter(118, false).Write([
            .. Labels.Select(name => new StataColumn(name, null, Texts: Texts(table, name))),
            .. Numbers.Select(name => new StataColumn(name, table.Values(name))),
        ]);

    private static async Task<byte[]> AsParquet(Table table)
    {
        DataField[] fields =
        [
            .. Labels.Select(name => new DataField<string>(name)),
            .. Numbers.Select(name => new DataField<double>(name)),
        ];
        using var bytes = new MemoryStream();
        await using (var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), bytes))
        {
            using var group = writer.CreateRowGroup();
            foreach (DataField field in fields)
            {
                await (
                    Labels.Contains(field.Name)
                        ? group.WriteAsync(field, Texts(table, field.Name))
                        : group.WriteAsync<double>(field, table.Values(field.Name))
                );
            }
        }

        return bytes.ToArray();
    }
}
