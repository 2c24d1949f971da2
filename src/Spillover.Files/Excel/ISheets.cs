using Spillover.Files.Reading;

namespace Spillover.Files.Excel;

internal sealed record SheetName(string Name, bool IsHidden);

/// <summary>
/// A row that has something in it. A cell is a number, a text, a date, <see cref="UnsavedFormula"/> or null.
/// </summary>
internal sealed record SheetRow(int Index, IReadOnlyList<object?> Cells)
{
    /// <summary>A formula whose value was never computed, as programs other than spreadsheets leave them.</summary>
    public static object UnsavedFormula { get; } = new();

    public object? this[int column] => column < Cells.Count ? Cells[column] : null;

    public static string Text(object? cell) =>
        cell switch
        {
            DateTime date => DateText.Iso(date),
            double number => number.Exact(),
            string text => text.Trim(),
            _ => "",
        };

    public string[] Texts(int width) => [.. Enumerable.Range(0, width).Select(column => Text(this[column]))];
}

/// <summary>The sheets of a workbook, whatever its format.</summary>
internal interface ISheets : IDisposable
{
    IReadOnlyList<SheetName> Names { get; }

    IEnumerable<SheetRow> Rows(int sheet);

    /// <summary>Each merged range's top left cell, and its last row.</summary>
    IEnumerable<(int Row, int Column, int LastRow)> Merges(int sheet);
}
