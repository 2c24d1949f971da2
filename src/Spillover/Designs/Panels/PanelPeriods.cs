namespace Spillover.Designs.Panels;

/// <summary>A long table's periods in order, and each row's place among them.</summary>
internal sealed class PanelPeriods
{
    /// <summary>The start of a unit that is never treated or exposed.</summary>
    public const int Never = int.MaxValue;

    private const int MostPeriods = 200;

    private readonly Column _column;
    private readonly int[] _examples;

    public PanelPeriods(Column column, int[] rows)
    {
        column.RequireSound();
        _column = column;
        var (codes, examples) = column.Distinct(rows, asText: true);
        if (
            examples.Count > MostPeriods
            && examples.DistinctBy(row => GroupCoding.Label(column, row)).Count() is > MostPeriods and var count
        )
        {
            throw new InputException(
                $"{column.Name.Quoted()} has {count.Grouped()} periods, and the limit is {MostPeriods}. Group them with --define."
            );
        }

        int[] places = PeriodOrder.Places(column, examples);
        _examples = Arrays.Of(places.Max() + 1, place => examples[Array.IndexOf(places, place)]);
        Names = Array.ConvertAll(_examples, row => GroupCoding.Label(column, row));

        // As a number, the month 2018.10 would be printed as 2018.1.
        if (
            column.Kind == ColumnKind.Number
            && !_examples.Select(column.Number).SequenceEqual(_examples.Select(column.Number).Distinct().Order())
        )
        {
            Names = Array.ConvertAll(_examples, row => column.Text(row) ?? "");
        }
        ByRow = new int[column.Length];
        for (int place = 0; place < rows.Length; place++)
            ByRow[rows[place]] = places[codes[place]];
    }

    public string[] Names { get; }

    public int[] ByRow { get; }

    public int Count => Names.Length;

    /// <summary>The first period that is not before a row's date of first treatment.</summary>
    public int StartAt(Column dates, int row)
    {
        if (dates.IsMissing(row) || IsNever(dates.Text(row) ?? ""))
            return Never;
        if (Phrases.TryNumber(dates.Text(row), out double number) && number == 0)
            return SpansZero() ? throw AskOfZero(dates) : Never;
        if (Array.FindIndex(_examples, example => _column.Text(example) == dates.Text(row)) is >= 0 and var named)
            return named;
        int later;
        if (
            _column.Kind != ColumnKind.Category
            && (dates.Kind == _column.Kind || dates.Kind == ColumnKind.Category)
            && NumberOf(dates, row) is { } date
        )
        {
            later = Array.FindIndex(_examples, example => _column.Number(example) >= date);
        }
        else
        {
            int[] places = PeriodOrder.Places(
                dates.Name,
                [.. _examples.Select(example => _column.Text(example) ?? ""), dates.Text(row) ?? ""]
            );
            later = Array.FindIndex(places[..^1], place => place >= places[^1]);
        }

        return later < 0 ? Never : later;
    }

    private static bool IsNever(string text) =>
        text.TrimStart('+').ToUpperInvariant() is "INF" or "INFINITY" or "∞" or "NEVER";

    private bool SpansZero() =>
        Phrases.TryNumber(_column.Text(_examples[0]), out double first)
        && Phrases.TryNumber(_column.Text(_examples[^1]), out double last)
        && _column.Kind != ColumnKind.Date
        && first <= 0
        && last >= 0;

    private InputException AskOfZero(Column dates)
    {
        string Moved(Column column) => $"{column.Name.InExpression()}={column.Name.InExpression()} + 1000".InShell();
        return Ambiguities.PeriodZero.Ask(
            $"{dates.Name.Quoted()} is 0 for some units, and 0 is also among the periods of {_column.Name.Quoted()}.",
            NoAnswers.Mark(dates, "0"),
            Moved(_column),
            Moved(dates)
        );
    }

    /// <summary>A word for never can make a column of numbers one of text.</summary>
    private double? NumberOf(Column dates, int row) =>
        dates.Kind != ColumnKind.Category ? dates.Number(row)
        : _column.Kind == ColumnKind.Number && Phrases.TryNumber(dates.Text(row), out double number) ? number
        : null;
}
