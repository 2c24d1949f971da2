using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Spillover.Files.Excel;

/// <summary>The sheets of an .xls or .xlsb workbook, through ExcelDataReader.</summary>
internal sealed class BinarySheets : ISheets
{
    private readonly IExcelDataReader _reader;

    public BinarySheets(Stream stream)
    {
        // ExcelDataReader asks for Windows-1252 by number, which .NET knows only through this provider.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        stream.Position = 0;
        _reader = ExcelReaderFactory.CreateReader(stream, new ExcelReaderConfiguration { LeaveOpen = true });
        List<SheetName> names = [];
        do names.Add(new SheetName(_reader.Name, _reader.VisibleState is "hidden" or "veryhidden"));
        while (_reader.NextResult());
        Names = names;
    }

    public IReadOnlyList<SheetName> Names { get; }

    public IEnumerable<SheetRow> Rows(int sheet)
    {
        MoveTo(sheet);
        for (int row = 0; _reader.Read(); row++)
        {
            object?[] cells =
            [
                .. Enumerable.Range(0, _reader.FieldCount).Select(column => Plain(_reader.GetValue(column))),
            ];
            if (Array.Exists(cells, cell => cell is not (null or "")))
                yield return new SheetRow(row, cells);
        }
    }

    public IEnumerable<(int Row, int Column, int LastRow)> Merges(int sheet)
    {
        MoveTo(sheet);
        return (_reader.MergeCells ?? []).Select(range => (range.FromRow, range.FromColumn, range.ToRow));
    }

    public void Dispose() => _reader.Dispose();

    private static object? Plain(object? value) =>
        value switch
        {
            null or double or DateTime => value,
            int whole => (double)whole,
            TimeSpan duration => duration.TotalSeconds,
            _ => Convert.ToString(value, CultureInfo.InvariantCulture),
        };

    private void MoveTo(int sheet)
    {
        _reader.Reset();
        for (int skipped = 0; skipped < sheet; skipped++)
            _reader.NextResult();
    }
}
