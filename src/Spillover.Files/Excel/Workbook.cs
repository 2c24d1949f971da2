using System.IO.Compression;
using ExcelDataReader.Exceptions;
using Spillover.Files.Reading;

namespace Spillover.Files.Excel;

/// <summary>Reads the table on one sheet of an Excel workbook.</summary>
internal static class Workbook
{
    public static LoadedColumns Read(Stream stream, bool isZip, ReadContext context) =>
        FileErrors.AsDamage(() =>
        {
            context.RefuseOptions("an Excel workbook", encoding: true);
            using ISheets sheets = isZip ? OpenArchive(stream) : OpenBinary(stream);
            return Load(sheets, SheetSample.Choose(sheets, context), context);
        });

    private static BinarySheets OpenBinary(Stream stream)
    {
        try
        {
            return new BinarySheets(stream);
        }
        catch (InvalidPasswordException failure)
        {
            throw new InputException(
                "The workbook is protected by a password. Open it in a spreadsheet, and save a copy without one.",
                failure
            );
        }
    }

    private static ISheets OpenArchive(Stream stream)
    {
        var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        var package = new XmlPackage(archive);
        string workbook = package.Workbook()
            ?? throw new InputException(
                package.Has("content.xml")
                    ? "The file is an OpenDocument spreadsheet (.ods). Open it, and save it as .xlsx or CSV."
                    : "The file is a zip archive, but not an Excel workbook. Unpack it and name "
                        + "the data file inside, or save it as .xlsx or CSV."
            );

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
        return workbook.EndsWith(".xml", StringComparison.OrdinalIgnoreCase)
            ? new XmlSheets(package, workbook)
            : new BinarySheets(stream);
    }

    private static LoadedColumns Load(ISheets sheets, SheetSample sheet, ReadContext context)
    {
        string[] header = sheet.Header;
        var wanted = context.Request.Resolve(header);
        ColumnBuilder[] builders = Array.ConvertAll(wanted, column => new ColumnBuilder(
            header[column.Index],
            column.IsId,
            context,
            Precision.Spreadsheet
        ));
        int[] unsaved = new int[wanted.Length];

        // A cell merged downwards holds its value in the top row only.
        var mergedUntil = sheets
            .Merges(sheet.Index)
            .DistinctBy(range => (range.Row, range.Column))
            .ToDictionary(range => (range.Row, range.Column), range => range.LastRow);
        var carried = new (object? Value, int Until)[wanted.Length];
        foreach (var (count, row) in DataRows(sheets, sheet, context.Notices).Index())
        {
            context.CheckSize(count + 1, wanted.Length);
            for (int k = 0; k < wanted.Length; k++)
            {
                if (row.Index > carried[k].Until)
                    carried[k] = (row[wanted[k].Index], mergedUntil.GetValueOrDefault((row.Index, wanted[k].Index)));
                unsaved[k] += carried[k].Value == SheetRow.UnsavedFormula ? 1 : 0;
                if (carried[k].Value is double number)
                    builders[k].Add(number);
                else
                    builders[k].Add(SheetRow.Text(carried[k].Value));
            }
        }

        foreach (var (column, count) in wanted.Zip(unsaved).Where(pair => pair.Second > 0))
        {
            context.Notices.Add(
                new Notice(
                    "formulas-not-saved",
                    $"Column {header[column.Index].Quoted()} has "
                        + $"{count.Counted("formula")} with no stored value, read as missing. "
                        + "Open the workbook in a spreadsheet and save it, to compute them."
                )
            );
        }
        return new LoadedColumns(header, Array.ConvertAll(builders, builder => builder.Finish()));
    }

    private static IEnumerable<SheetRow> DataRows(ISheets sheets, SheetSample sheet, List<Notice> notices)
    {
        string[][] below = sheet.Rows[(sheet.HeaderRow + 1)..];
        int unitRows = Margins.UnitRows(below);
        Names.NoteTitle(sheet.Rows[..sheet.HeaderRow], notices);
        Margins.NoteUnits(below[..unitRows], notices);

        int width = sheet.Header.Length;
        int? previous = null;
        bool hasNote = false;
        List<SheetRow> pending = [];
        foreach (SheetRow row in sheets.Rows(sheet.Index).Skip(sheet.HeaderRow + 1 + unitRows))
        {
            bool opensWithText =
                row.Cells.FirstOrDefault(cell => cell is not null) is string first && first.Trim().Length > 0;
            string[] texts = opensWithText ? row.Texts(Math.Max(width, row.Cells.Count)) : [];
            bool isNote =
                opensWithText && Margins.IsNote(texts, width, afterGap: row.Index > previous + 1, afterNote: hasNote);
            previous = row.Index;
            hasNote = isNote;
            pending.Add(row);
            // A lone word may open the notes.
            if (isNote || (opensWithText && width > 2 && texts.Count(text => text.Length > 0) == 1))
                continue;
            // Data follow, so those were no notes.
            foreach (SheetRow data in pending)
                yield return data;
            pending.Clear();
        }

        foreach (SheetRow data in hasNote ? [] : pending)
            yield return data;
        Margins.NoteFooter(hasNote ? pending.ConvertAll(row => row.Texts(row.Cells.Count)) : [], notices);
    }
}
