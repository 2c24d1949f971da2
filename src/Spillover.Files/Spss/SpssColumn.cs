using System.Runtime.CompilerServices;
using Spillover.Files.Reading;

namespace Spillover.Files.Spss;

/// <summary>Collects one variable from a system file's cases. User-missing values are missing.</summary>
internal sealed class SpssColumn
{
    private const double DaysFrom1582To1970 = 141_428;

    private readonly SpssVariable _variable;
    private readonly BinaryFile _file;
    private readonly ReadContext _context;
    private readonly ColumnBuilder _builder;
    private readonly double _systemMissing;
    private readonly double[] _missingNumbers;
    private readonly string[] _missingTexts;
    private readonly byte[] _text;
    private int _userMissing;

    public SpssColumn(
        SpssVariable variable,
        ColumnBuilder builder,
        double systemMissing,
        BinaryFile file,
        ReadContext context
    )
    {
        _variable = variable;
        _builder = builder;
        _systemMissing = systemMissing;
        _file = file;
        _context = context;
        _missingNumbers = IsText ? [] : [.. variable.MissingValues.Select(value => file.Double(value))];
        _missingTexts = IsText ? [.. variable.MissingValues.Select(Clean)] : [];
        _text = new byte[variable.Width];
    }

    private bool IsText => _variable.Width > 0;

    [MethodImpl(Kernels.Hot)]
    public void Add(ReadOnlySpan<byte> cases, int caseBytes)
    {
        for (int offset = _variable.Offset; offset < cases.Length; offset += caseBytes)
        {
            if (IsText)
                AddText(cases[offset..]);
            else
                AddNumber(_file.Double(cases[offset..]));
        }
    }

    public Column Finish()
    {
        Column column = _builder.Finish(Clean(_variable.Description));
        if (_userMissing > 0)
        {
            _context.Notices.Add(
                new Notice(
                    "read-as-missing",
                    $"In {column.Name.Quoted()}, the values that the file declares missing are "
                        + $"read as missing ({_userMissing.Counted("row")})."
                )
            );
        }

        var labels = _variable
            .Labels.Select(label => (label.Value, Label: Clean(label.Label)))
            .Where(label => label.Label.Length > 0);
        if (IsText)
            return ColumnMeanings.Labelled(column, Keyed(Clean), _context);
        return _variable.IsDate
            ? ColumnMeanings.AsDates(column, ColumnMeanings.SecondsInADay, DaysFrom1582To1970)
            : ColumnMeanings.Labelled(column, Keyed(value => _file.Double(value)), _context);

        Dictionary<T, string> Keyed<T>(Func<byte[], T> key)
            where T : notnull =>
            labels.DistinctBy(label => key(label.Value)).ToDictionary(label => key(label.Value), label => label.Label);
    }

    private string Clean(byte[] text) => Names.Clean(_file.Text(text));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddNumber(double value)
    {
        bool isDeclared =
            value != _systemMissing
            && (
                (value >= _variable.MissingRange.Low && value <= _variable.MissingRange.High)
                || (_missingNumbers.Length > 0 && _missingNumbers.Contains(value))
            );
        _userMissing += isDeclared ? 1 : 0;
        _builder.Add(isDeclared || value == _systemMissing ? double.NaN : value);
    }

    private void AddText(ReadOnlySpan<byte> segments)
    {
        const int Width = SpssVariable.SegmentWidth;
        for (int done = 0; done < _text.Length; done += Width)
            segments.Slice(done + done / Width, Math.Min(Width, _text.Length - done)).CopyTo(_text.AsSpan(done));

        string text = _file.Text(_text.AsSpan().TrimEnd((byte)' '));
        bool isDeclared = text.Length > 0 && _missingTexts.Length > 0 && _missingTexts.Contains(Names.Clean(text));
        _userMissing += isDeclared ? 1 : 0;
        _builder.AddStored(isDeclared ? "" : text);
    }
}
