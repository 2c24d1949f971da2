using System.Xml.Linq;
using static Spillover.Files.Excel.XmlPackage;

namespace Spillover.Files.Excel;

/// <summary>
/// The sheets of an .xlsx workbook, after ECMA-376. Elements are matched by their local names, which the strict and the
/// transitional forms share. ExcelDataReader 3.6 misreads valid workbooks; docs/architecture.md lists how.
/// </summary>
internal sealed class XmlSheets : ISheets
{
    private readonly XmlPackage _package;
    private readonly List<string> _paths = [];
    private readonly XmlCells _cells;

    public XmlSheets(XmlPackage package, string workbook)
    {
        _package = package;
        var parts = package.Relationships(workbook);
        string PathOf(string type) => parts.Find(part => part.Type.EndsWith(type, StringComparison.Ordinal)).Path ?? "";

        List<SheetName> names = [];
        // A module of macros is listed as a sheet, but has no part.
        foreach (
            XElement sheet in Elements(workbook, "sheet").Where(sheet => Attribute(sheet, "id") is not (null or ""))
        )
        {
            names.Add(
                new SheetName(Attribute(sheet, "name") ?? "", Attribute(sheet, "state") is "hidden" or "veryHidden")
            );
            string? path = parts.Find(part => part.Id == Attribute(sheet, "id")).Path;
            _paths.Add(
                path is not null && package.Has(path) ? path : throw new InvalidDataException("a sheet is absent")
            );
        }
        Names = names;

        bool from1904 = Elements(workbook, "workbookPr")
            .Any(settings => Attribute(settings, "date1904") is "1" or "true");
        _cells = new XmlCells(
            [.. Elements(PathOf("/sharedStrings"), "si").Select(XmlCells.RichText)],
            Styles(PathOf("/styles")),
            from1904
        );
    }

    public IReadOnlyList<SheetName> Names { get; }

    public IEnumerable<SheetRow> Rows(int sheet)
    {
        int index = -1;
        foreach (XElement row in Elements(_paths[sheet], "row"))
        {
            index = int.TryParse(Attribute(row, "r"), out int number) ? number - 1 : index + 1;
            List<object?> cells = [];
            int column = -1;
            foreach (XElement cell in row.Elements().Where(element => element.Name.LocalName == "c"))
            {
                column = (string?)cell.Attribute("r") is { } reference ? Place(reference).Column : column + 1;
                if (_cells.Value(cell) is not (null or "") and var value)
                {
                    while (cells.Count <= column)
                        cells.Add(null);
                    cells[column] = value;
                }
            }

            if (cells.Count > 0)
                yield return new SheetRow(index, cells);
        }
    }

    public IEnumerable<(int Row, int Column, int LastRow)> Merges(int sheet) =>
        from merge in Elements(_paths[sheet], "mergeCell")
        let corners = Array.ConvertAll((Attribute(merge, "ref") ?? "").Split(':'), Place)
        select (corners[0].Row, corners[0].Column, corners[^1].Row);

    public void Dispose() => _package.Dispose();

    /// <summary>From a reference such as AB12.</summary>
    private static (int Row, int Column) Place(string reference)
    {
        int letters = 0;
        int column = 0;
        while (letters < Math.Min(3, reference.Length) && char.IsAsciiLetter(reference[letters]))
            column = 26 * column + char.ToUpperInvariant(reference[letters++]) - 'A' + 1;
        return letters > 0 && int.TryParse(reference.AsSpan(letters), out int row)
            ? (row - 1, column - 1)
            : throw new InvalidDataException($"{reference.Quoted()} is not a cell");
    }

    private CellFormat[] Styles(string path)
    {
        var codes = Elements(path, "numFmts")
            .SelectMany(list => list.Elements())
            .ToLookup(format => Attribute(format, "numFmtId"), format => Attribute(format, "formatCode"));
        return
        [
            .. Elements(path, "cellXfs")
                .SelectMany(list => list.Elements())
                .Select(style => Attribute(style, "numFmtId"))
                .Select(id => XmlCells.Classify(id, codes[id].FirstOrDefault())),
        ];
    }

    private IEnumerable<XElement> Elements(string path, string name) => _package.Elements(path, name);
}
