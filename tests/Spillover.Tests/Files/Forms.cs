using System.Globalization;
using System.IO.Compression;
using System.Text;
using ClosedXML.Excel;
using Parquet;
using Parquet.Schema;

namespace Spillover.Tests.Files;

/// <summary>
/// The example survey, with an accented category, a large fractional covariate and some gaps, saved in every form that
/// users have.
/// </summary>
internal static class Forms
{
    private static readonly string[] Header = ["village", "wash", "healthy", "income", "région"],
        Regions = ["Thiès", "Dakar", "Kédougou"];

    private static readonly Home[] Homes =
    [
        .. Row.Read(Places.Example)
            .Take(300)
            .Select(
                (row, index) =>
                    new Home(
                        (int)row.Number("cluster"),
                        row["wash"] == "1",
                        row["healthy"] == "1",
                        index % 17 == 3 ? null : row.Number("mother_age") * 40.25 + row.Number("child_age"),
                        Regions[index % 3]
                    )
            ),
    ];

    public static Dictionary<string, Func<byte[]>> All { get; } =
        new(
            new Dictionary<string, Func<byte[]>>
            {
                ["clean.csv"] = () => Utf8(Text()),
                ["UPPER.CSV"] = () => Utf8(Text()),
                ["no-extension"] = () => Utf8(Text()),
                ["semicolon.csv"] = () => Utf8(Text(";")),
                ["tab.tsv"] = () => Utf8(Text("\t")),
                ["bar.txt"] = () => Utf8(Text("|")),
                ["decimal-comma.csv"] = () => Utf8(Text(";", number: value => Plain(value).Replace('.', ','))),
                ["quoted-decimal-comma.csv"] = () =>
                    Utf8(Text(number: value => $"\"{Plain(value).Replace('.', ',')}\"")),
                ["thousands.csv"] = () => Utf8(Text(number: value => $"\"{Grouped(value, ",", ".")}\"")),
                ["european-thousands.csv"] = () => Utf8(Text(";", number: value => Grouped(value, ".", ","))),
                ["french-thousands.csv"] = () => Utf8(Text(";", number: value => Grouped(value, "\u202F", ","))),
                ["exponents.csv"] = () =>
                    Utf8(Text(number: value => value.ToString("E8", CultureInfo.InvariantCulture))),
                ["utf8-bom.csv"] = () => Encoded(Encoding.UTF8),
                ["utf16le-bom.csv"] = () => Encoded(Encoding.Unicode),
                ["utf16be-bom.csv"] = () => Encoded(Encoding.BigEndianUnicode),

                ["windows-1252.csv"] = () => Encoded(Encoding.Latin1),

                ["decomposed-accents.csv"] = () => Utf8(Text().Replace("é", "e\u0301")),
                ["crlf.csv"] = () => Utf8(Text().Replace("\n", "\r\n")),
                ["cr.csv"] = () => Utf8(Text().Replace("\n", "\r")),
                ["no-last-line-end.csv"] = () => Utf8(Text().TrimEnd()),
                ["all-quoted.csv"] = () => Utf8(Lines(line => $"\"{line.Replace(",", "\",\"")}\"")),
                ["notes-with-line-breaks.csv"] = () => Utf8(Lines(line => line + ",\"a, \"\"b\"\"\nc\"")),
                ["inch-marks.csv"] = () => Utf8(Lines(line => "5'3\"," + line)),
                ["title.csv"] = () => Utf8("Household survey, wave 2\n\n" + Text()),
                ["padded-title.csv"] = () => Utf8("Household survey;;;;\n;;;;\n" + Text(";")),
                ["sep-line.csv"] = () => Utf8("sep=;\n" + Text(";")),
                ["blank-rows.csv"] = () => Utf8(Lines(line => line + "\n\n,,,,")),
                ["trailing-separators.csv"] = () => Utf8(Lines(line => line + ",")),
                ["r-write-csv.csv"] = () => Utf8(Lines((line, index) => $"\"{(index > 0 ? index : "")}\",{line}")),
                ["r-write-table.tsv"] = () =>
                    Utf8(Lines((line, index) => index > 0 ? $"\"{index}\",{line}" : line).Replace(',', '\t')),
                ["stray-spaces.csv"] = () => Utf8(Text(" , ")),
                ["other-case.csv"] = () => Utf8(Lines((line, index) => index == 0 ? line.ToUpperInvariant() : line)),
                ["yes-no.csv"] = () =>
                    Utf8(Text(flag: (value, index) => (value ? "Yes,y, YES" : "no ,N,No").Split(',')[index % 3])),
                ["true-false.csv"] = () => Utf8(Text(flag: (value, _) => value ? "TRUE" : "False")),
                ["pandas-floats.csv"] = () => Utf8(Text(flag: (value, _) => value ? "1.0" : "0.0")),
                ["na.csv"] = () => Utf8(Text(missing: "NA")),
                ["dot.csv"] = () => Utf8(Text(missing: ".")),
                ["nan.csv"] = () => Utf8(Text(missing: "NaN")),
                ["excel-na.csv"] = () => Utf8(Text(missing: "#N/A")),
                ["packed.csv.gz"] = () => Gzip(Utf8(Text())),
                ["two-members.GZ"] = () => [.. Gzip(Utf8(Text())[..1000]), .. Gzip(Utf8(Text())[1000..])],
                ["packed.dta.gz"] = () => Gzip(Stata(118, false)),
                ["workbook.xlsx"] = () => Excel(title: false),
                ["title-and-notes-sheet.XLSX"] = () => Excel(title: true),
                ["plain-big.sav"] = () => new SpssWriter(true, 0).Write(Numbers(labelled: true)),
                ["compressed.sav"] = () => new SpssWriter(false, 1).Write(Numbers(labelled: true)),
                ["compressed-big.sav"] = () => new SpssWriter(true, 1).Write(Numbers(labelled: true)),
                ["blocks.zsav"] = () => new SpssWriter(false, 2).Write(Numbers(labelled: true)),
                ["32-little.sas7bdat"] = () => new SasWriter(4, false, false).Write(Numbers(labelled: false)),
                ["64-big.sas7bdat"] = () => new SasWriter(8, true, false).Write(Numbers(labelled: false)),
                ["32-big-compressed.sas7bdat"] = () => new SasWriter(4, true, true).Write(Numbers(labelled: false)),
                ["64-little-compressed.sas7bdat"] = () => new SasWriter(8, false, true).Write(Numbers(labelled: false)),
                ["columns.parquet"] = () => Task.Run(ParquetBytes).Result,
            }.Concat(
                from release in (int[])[113, 114, 115, 117, 118, 119]
                from bigEndian in (bool[])[false, true]
                select KeyValuePair.Create($"stata-{release}-{(bigEndian ? "big" : "little")}.dta", () =>
                    Stata(release, bigEndian)
                )
            )
        );

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
            gzip.Write(bytes);
        return packed.ToArray();
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static byte[] Encoded(Encoding encoding) => [.. encoding.GetPreamble(), .. encoding.GetBytes(Text())];

    private static string Plain(double value) => value.ToString(CultureInfo.InvariantCulture);

    private static string Grouped(double value, string group, string mark) =>
        value.ToString("#,0.##", new NumberFormatInfo { NumberGroupSeparator = group, NumberDecimalSeparator = mark });

    private static string Lines(Func<string, string> change) => Lines((line, _) => change(line));

    private static string Lines(Func<string, int, string> change) =>
        string.Concat(Text().TrimEnd().Split('\n').Select((line, index) => change(line, index) + "\n"));

    private static string Text(
        string separator = ",",
        Func<double, string>? number = null,
        Func<bool, int, string>? flag = null,
        string missing = ""
    )
    {
        flag ??= (value, _) => value ? "1" : "0";
        return string.Concat(
            Homes
                .Select(
                    (home, index) =>
                        new[]
                        {
                            $"{home.Village}",
                            flag(home.Wash, index),
                            flag(home.Healthy, index),
                            home.Income is { } income ? (number ?? Plain)(income) : missing,
                            home.Region,
                        }
                )
                .Prepend(Header)
                .Select(cells => string.Join(separator, cells) + "\n")
        );
    }

    // The treatment is coded 1 = yes, 2 = no, so only its labels can say which level is treated.
    private static byte[] Stata(int release, bool bigEndian) =>
        new StataWriter(release, bigEndian).Write(
            new(Header[0], null, Texts: [.. Homes.Select(home => $"{home.Village}")]),
            new(Header[1], [.. Homes.Select(home => home.Wash ? 1.0 : 2)], new() { [1] = "yes", [2] = "no" }),
            new(Header[2], [.. Homes.Select(home => home.Healthy ? 1.0 : 0)]),
            new(Header[3], [.. Homes.Select(home => home.Income ?? double.NaN)], new() { [9998] = "don't know" }),
            new(
                Header[4],
                [.. Homes.Select(home => (double)Array.IndexOf(Regions, home.Region))],
                Regions.Index().ToDictionary()
            )
        );

    private static StataColumn[] Numbers(bool labelled) =>
        [
            new(Header[0], [.. Homes.Select(home => (double)home.Village)]),
            new(
                Header[1],
                [
                    .. Homes.Select(home =>
                        home.Wash ? 1.0
                        : labelled ? 2
                        : 0
                    ),
                ],
                new() { [1] = "yes", [2] = "no" }
            ),
            new(Header[2], [.. Homes.Select(home => home.Healthy ? 1.0 : 0)]),
            new(Header[3], [.. Homes.Select(home => home.Income ?? double.NaN)]),
            new(
                Header[4],
                [.. Homes.Select(home => (double)Array.IndexOf(Regions, home.Region))],
                Regions.Index().ToDictionary(),
                [.. Homes.Select(home => home.Region)]
            ),
        ];

    private static byte[] Excel(bool title)
    {
        using var workbook = new XLWorkbook();
        if (title)
            workbook.AddWorksheet("Notes").Cell(1, 1).Value = "Collected in 2019";
        var sheet = workbook.AddWorksheet("Data");
        sheet.Cell(1, 1).Value = "Household survey";
        sheet
            .Cell(title ? 3 : 1, 1)
            .InsertData(
                Homes
                    .Select(home =>
                        new object?[] { home.Village, home.Wash, home.Healthy ? 1 : 0, home.Income, home.Region }
                    )
                    .Prepend(Header)
            );
        using var bytes = new MemoryStream();
        workbook.SaveAs(bytes);
        return bytes.ToArray();
    }

    private static async Task<byte[]> ParquetBytes()
    {
        DataField[] fields =
        [
            new DataField<long>(Header[0]),
            new DataField<bool>(Header[1]),
            new DataField<int>(Header[2]),
            new DataField<double?>(Header[3]),
            new DataField<string>(Header[4]),
            new DataField<byte[]>("photo"),
        ];
        using var bytes = new MemoryStream();
        await using (var writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), bytes))
        {
            foreach (Home[] homes in Homes.Chunk(200))
            {
                using var group = writer.CreateRowGroup();
                await group.WriteAsync<long>(fields[0], homes.Select(home => (long)home.Village).ToArray());
                await group.WriteAsync<bool>(fields[1], homes.Select(home => home.Wash).ToArray());
                await group.WriteAsync<int>(fields[2], homes.Select(home => home.Healthy ? 1 : 0).ToArray());
                await group.WriteAsync<double>(fields[3], homes.Select(home => home.Income).ToArray());
                await group.WriteAsync(fields[4], homes.Select(home => home.Region).ToArray());
                await group.WriteAsync(fields[5], homes.Select(_ => new byte[] { 1 }).ToArray());
            }
        }
        return bytes.ToArray();
    }

    private sealed record Home(int Village, bool Wash, bool Healthy, double? Income, string Region);
}
