using System.Runtime.CompilerServices;
using System.Text;

namespace Spillover.Files.Reading;

/// <summary>
/// Collects one column's cells: as numbers for as long as they all are plain ones, and after that as distinct texts.
/// </summary>
internal sealed class ColumnBuilder(string name, bool isId, ReadContext context, Precision precision = Precision.Double)
{
    private readonly MissingMarks _marks = context.Missing(name);
    private readonly double[] _missing = context.Missing(name).Numbers(precision);
    private readonly BlockList<double> _numbers = new();
    private readonly BlockList<int> _codes = new();
    private readonly char _mark = context.DecimalMark ?? '\0';
    private LevelIndex? _levels = isId ? new LevelIndex() : null;
    private bool _isStoredAsText;

    [MethodImpl(Kernels.Hot)]
    public void Add(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        if (!isId && NumberText.TryPlain(text, _mark, out double number))
            Add(number);
        else if (_marks.Covers(text))
            Add(double.NaN);
        else
            AddLevel(text);
    }

    /// <summary>For a cell that its format stores as text. It keeps its spelling, and NA is a label, such as Namibia's code.</summary>
    public void AddStored(ReadOnlySpan<char> text)
    {
        _isStoredAsText = true;
        text = text.Trim();
        if (text is "NA" ? _marks.IsGiven(text) : _marks.Covers(text))
            Add(double.NaN);
        else
            AddLevel(text);
    }

    /// <summary>NaN is a missing value.</summary>
    [MethodImpl(Kernels.Hot)]
    public void Add(double number)
    {
        number = _missing.Length > 0 && _missing.Contains(number) ? double.NaN : number;
        if (_levels is null)
            _numbers.Add(number);
        else if (double.IsNaN(number))
            _codes.Add(-1);
        else
            AddLevel(Spelled(number));
    }

    public Column Finish(string? description = null)
    {
        var stored = _levels is null
            ? new Column(name, ColumnKind.Number, _numbers.Take())
            : new TextColumn(name, _codes.Take(), _levels.ToArray(), isId, context).Interpret();
        return new Column(name, stored.Kind, stored.Numbers, stored.Codes, stored.Levels)
        {
            Fault = stored.Fault,
            IsStoredAsText = _isStoredAsText,
            Description = description,
            Precision = precision,
        };
    }

    /// <summary>For a column that its file declares to hold labels, however they are spelled. The builder must be one of ids.</summary>
    public Column FinishAs(Factor factor, string? description = null) =>
        new(name, ColumnKind.Category, null, _codes.Take(), _levels?.ToArray())
        {
            Factor = factor,
            Description = description,
        };

    // A typed 1.234 gains a digit that no thousands separator could have after it.
    private string Spelled(double number)
    {
        string text = number.Exact();
        return (!isId && text is [.., '.', _, _, _] && !text.Contains('E') ? text + "0" : text).Replace(
            '.',
            _mark == ',' ? ',' : '.'
        );
    }

    [MethodImpl(Kernels.Hot)]
    private void AddLevel(ReadOnlySpan<char> text)
    {
        if (_levels is null)
        {
            _levels = new LevelIndex();
            foreach (double number in _numbers.Take())
                Add(number);
        }
        if (!Ascii.IsValid(text))
            text = Names.Clean(text.ToString());
        int known = _levels.Count;
        _codes.Add(_levels.CodeOf(text));
        if (_levels.Count > known)
            context.CountText(text.Length, name, _codes.Count - 1);
    }
}
