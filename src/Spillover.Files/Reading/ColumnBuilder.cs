using System.Runtime.CompilerServices;
using System.Text;

namespace Spillover.Files.Reading;

/// <summary>
/// Collects one column's cells: as numbers for as long as they all are plain ones, and after that as distinct texts.
/// </summary>
internal sealed class ColumnBuilder(string name, bool isId, ReadContext context, Precision precision = Precision.Double)
{
    private readonly double[] _missing = context.Missing.Numbers(precision);
    private readonly BlockList<double> _numbers = new();
    private readonly BlockList<int> _codes = new();
    private readonly char _mark = context.DecimalMark ?? '\0';
    private LevelIndex? _levels = isId ? new LevelIndex() : null;

    [MethodImpl(Kernels.Hot)]
    public void Add(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        if (!isId && NumberText.TryPlain(text, _mark, out double number))
            Add(number);
        else if (context.Missing.Covers(text))
            Add(double.NaN);
        else
            AddLevel(text);
    }

    /// <summary>
    /// For a format that marks missing values itself, so that the text NA is a value, such as
    /// Namibia's code.
    /// </summary>
    public void AddStored(ReadOnlySpan<char> text)
    {
        if (text is "NA" && !context.Missing.IsGiven(text))
            AddLevel(text);
        else
            Add(text);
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
            Description = description,
            Precision = precision,
        };
    }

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
