using Spillover.Files.Reading;

namespace Spillover.Files.Excel;

/// <summary>A sheet's first rows, which show where its table begins, and the choice among sheets.</summary>
internal sealed class SheetSample
{
    private const int SampleRows = 50;

    private SheetSample(ISheets sheets, int index)
    {
        Index = index;
        (Name, IsHidden) = sheets.Names[index];
        SheetRow[] first = [.. sheets.Rows(index).Take(SampleRows)];
        int width = first.Select(row => row.Cells.Count).DefaultIfEmpty().Max();
        Rows = Array.ConvertAll(first, row => row.Texts(width));
        HeaderRow = Names.HeaderRow(Rows);
    }

    public int Index { get; }

    public string Name { get; }

    public bool IsHidden { get; }

    /// <summary>The rows that have something in them.</summary>
    public string[][] Rows { get; }

    public int HeaderRow { get; }

    public string[] Header => Array.ConvertAll(Rows[HeaderRow], Names.Clean);

    public static SheetSample Choose(ISheets workbook, ReadContext context)
    {
        List<SheetSample> sheets =
        [
            .. Enumerable.Range(0, workbook.Names.Count).Select(index => new SheetSample(workbook, index)),
        ];
        string choices = sheets.Select(sheet => sheet.Name.Quoted() + (sheet.IsHidden ? " (hidden)" : "")).Listed();
        if (context.Options.Sheet is { } wanted)
        {
            SheetSample given = sheets.Find(sheet =>
                sheet.Name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase)
            )
                ?? sheets.Find(sheet => $"{sheet.Index + 1}" == wanted)
                ?? throw new InputException(
                    $"The workbook has no sheet {wanted.Quoted()}. "
                        + $"{Phrases.Suggest(wanted, [.. sheets.Select(sheet => sheet.Name)])}"
                );
            return given.HeaderRow >= 0
                ? given
                : throw new InputException($"The sheet {given.Name.Quoted()} is empty. Choose from {choices}.");
        }

        List<SheetSample> filled = sheets.FindAll(sheet => sheet.HeaderRow >= 0);
        if (filled.Count == 0)
            throw new InputException("The workbook's sheets are empty. Check the file.");
        if (filled is [{ IsHidden: false } only])
            return only;

        IReadOnlyList<string> needed = context.Request.Names ?? context.Request.Ids ?? [];
        List<SheetSample> fitting = filled.FindAll(sheet =>
            !sheet.IsHidden && needed.All(name => Table.Has(sheet.Header, name))
        );
        if (fitting.Count == 0 || (fitting.Count > 1 && context.Request.Names is not null))
        {
            throw Ambiguities.WhichTable.Ask(
                $"{(fitting.Count == 0 ? "No" : "More than one")} visible sheet has all the columns named.",
                choices
            );
        }

        SheetSample fullest = fitting.MaxBy(sheet => sheet.Rows.Sum(row => row.Length)) ?? fitting[0];
        context.Notices.Add(
            new Notice(
                "sheet-chosen",
                $"Of the sheets {choices}, {fullest.Name.Quoted()} is read. --sheet chooses another."
            )
        );
        return fullest;
    }
}
