using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;

namespace Spillover.Files.Reading;

/// <summary>Reads one sheet of an Excel workbook.</summary>
internal static class Workbook
{
    private const int SampleRows = 50;

    public static LoadedColumns Read(Stream stream, bool isZip, ReadContext context) =>
        FileErrors.AsDamage(() =>
        {
            context.RefuseOptions("an Excel workbook", encoding: true);
            if (isZip)
                CheckArchive(stream);
            // ExcelDataReader asks for Windows-1252 by number, which .NET knows only through this provider.
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            stream.Position = 0;
            using var reader = ExcelReaderFactory.CreateReader(
                stream,
                new ExcelReaderConfiguration { LeaveOpen = true }
            );

            List<Sheet> sheets = [];
            do sheets.Add(Sheet.Sample(reader, sheets.Count));
            while (reader.NextResult());
            Sheet sheet = Choose(sheets, context);
            reader.Reset();
            for (int skipped = 0; skipped < sheet.Index; skipped++)
                reader.NextResult();
            Names.NoteTitle(sheet.Rows[..sheet.HeaderRow], context.Notices);
            return Load(reader, sheet, context);
        });

    private static void CheckArchive(Stream stream)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        if (!archive.Entries.Any(entry => entry.Name.StartsWith("workbook.", StringComparison.OrdinalIgnoreCase)))
        {
            throw new InputException(
                "The file is a zip archive, but not an Excel workbook. Unpack it and name "
                    + "the data file inside, or save it as .xlsx or CSV."
            );
        }
        // Shared texts and styles are held in memory; sheets are streamed.
        if (
            archive.Entries.Sum(entry => (double)entry.Length) > Limits.UnpackedBytes
            || archive.Entries.Any(entry =>
                entry.Length > Limits.LoadedText / 2
                && !entry.FullName.Contains("worksheets", StringComparison.OrdinalIgnoreCase)
            )
        )
        {
            throw new InputException(
                $"The workbook unpacks to more than {Limits.UnpackedBytes >> 30} GB, or has more "
                    + $"than {Limits.LoadedText / 2_000_000} MB of text. "
                    + "Save the sheet as CSV."
            );
        }
    }

    private static Sheet Choose(List<Sheet> sheets, ReadContext context)
    {
        List<Sheet> filled = sheets.FindAll(sheet => sheet.HeaderRow >= 0);
        string[] names = [.. sheets.Select(sheet => sheet.Name)];
        if (context.Options.Sheet is { } wanted)
        {
            Sheet given = sheets.Find(sheet =>
                sheet.Name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase)
            )
                ?? sheets.Find(sheet => $"{sheet.Index + 1}" == wanted)
                ?? throw new InputException(
                    $"The workbook has no sheet {wanted.Quoted()}. {Phrases.Suggest(wanted, names)}"
                );
            return given.HeaderRow >= 0
                ? given
                : throw new InputException(
                    $"The sheet {given.Name.Quoted()} is empty. Choose from {names.Select(Phrases.Quoted).Listed()}."
                );
        }
        if (filled.Count <= 1)
        {
            return filled.FirstOrDefault()
                ?? throw new InputException("The workbook's sheets are empty. Check the file.");
        }

        IReadOnlyList<string> needed = context.Request.Names ?? context.Request.Ids ?? [];
        List<Sheet> fitting = filled.FindAll(sheet =>
            needed.All(name => sheet.Header.Contains(name.Trim(), StringComparer.OrdinalIgnoreCase))
        );
        if (fitting.Count == 0 || (fitting.Count > 1 && context.Request.Names is not null))
        {
            throw new InputException(
                $"{(fitting.Count == 0 ? "No" : "More than one")} sheet has all the columns named. "
                    + $"Choose one with --sheet, from {names.Select(Phrases.Quoted).Listed()}."
            );
        }

        Sheet fullest = fitting.MaxBy(sheet => sheet.Rows.Sum(row => row.Length)) ?? fitting[0];
        context.Notices.Add(
            new Notice(
                "sheet-chosen",
                $"Of the sheets {names.Select(Phrases.Quoted).Listed()}, "
                    + $"{fullest.Name.Quoted()} is read. --sheet chooses another."
            )
        );
        return fullest;
    }

    private static LoadedColumns Load(IExcelDataReader reader, Sheet sheet, ReadContext context)
    {
        string[] header = sheet.Header;
        var wanted = context.Request.Resolve(header);
        ColumnBuilder[] builders = Array.ConvertAll(wanted, column => new ColumnBuilder(
            header[column.Index],
            column.IsId,
            context
        ));
        // A cell merged downwards holds its value in the top row only.
        var mergedUntil = (reader.MergeCells ?? [])
            .DistinctBy(range => (range.FromRow, range.FromColumn))
            .ToDictionary(range => (range.FromRow, range.FromColumn), range => range.ToRow);
        var carried = new (object? Value, int Until)[wanted.Length];
        for (int row = 0, count = 0; reader.Read(); row++)
        {
            context.CheckSize(count, wanted.Length);
            if (
                row <= sheet.HeaderRow
                || Enumerable.Range(0, reader.FieldCount).All(column => reader.GetValue(column) is null or "")
            )
            {
                continue;
            }

            count++;
            for (int k = 0; k < wanted.Length; k++)
            {
                if (row > carried[k].Until)
                {
                    carried[k] = (
                        reader.GetValue(wanted[k].Index),
                        mergedUntil.GetValueOrDefault((row, wanted[k].Index))
                    );
                }

                if (carried[k].Value is double number)
                    builders[k].Add(number);
                else
                    builders[k].Add(CellText(carried[k].Value));
            }
        }
        return new LoadedColumns(header, Array.ConvertAll(builders, builder => builder.Finish()));
    }

    private static string CellText(object? value) =>
        value is DateTime date
            ? DateText.Iso(date)
            : Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() ?? "";

    private sealed record Sheet(int Index, string Name, List<string[]> Rows)
    {
        public int HeaderRow { get; } = Names.HeaderRow(Rows);

        public string[] Header => Array.ConvertAll(Rows[HeaderRow], Names.Clean);

        public static Sheet Sample(IExcelDataReader reader, int index)
        {
            List<string[]> rows = [];
            while (rows.Count < SampleRows && reader.Read())
            {
                rows.Add([
                    .. Enumerable.Range(0, reader.FieldCount).Select(column => CellText(reader.GetValue(column))),
                ]);
            }

            return new Sheet(index, reader.Name, rows);
        }
    }
}
