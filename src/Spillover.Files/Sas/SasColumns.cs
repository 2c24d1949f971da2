using System.Runtime.CompilerServices;
using Spillover.Files.Reading;

namespace Spillover.Files.Sas;

/// <summary>
/// Collects the wanted variables from rows of either SAS format, which differ only in how they store a number.
/// </summary>
internal sealed class SasColumns
{
    private readonly BinaryFile _file;
    private readonly ReadContext _context;
    private readonly NumberReader _number;
    private readonly string[] _names;
    private readonly SasVariable[] _variables;
    private readonly ColumnBuilder[] _builders;

    public SasColumns(
        IReadOnlyList<SasVariable> all,
        long rows,
        NumberReader number,
        BinaryFile file,
        ReadContext context
    )
    {
        _file = file;
        _context = context;
        _number = number;
        _names = [.. all.Select(variable => variable.Name)];
        var wanted = context.Request.Resolve(_names);
        context.CheckSize(rows, wanted.Length);
        _variables = Array.ConvertAll(wanted, column => all[column.Index]);
        _builders = Array.ConvertAll(wanted, column => new ColumnBuilder(
            _names[column.Index],
            column.IsId && all[column.Index].IsText,
            context
        ));
    }

    public delegate double NumberReader(ReadOnlySpan<byte> bytes);

    public long Rows { get; private set; }

    [MethodImpl(Kernels.Hot)]
    public void Add(ReadOnlySpan<byte> row)
    {
        _context.CheckSize(++Rows, _variables.Length);
        for (int k = 0; k < _variables.Length; k++)
        {
            ReadOnlySpan<byte> field = row.Slice(_variables[k].Offset, _variables[k].Width);
            if (_variables[k].IsText)
                _builders[k].AddStored(_file.Text(field.TrimEnd((byte)' ')));
            else
                _builders[k].Add(_number(field));
        }
    }

    public LoadedColumns Finish() =>
        new(
            _names,
            [.. _variables.Zip(_builders, (variable, builder) => variable.Dress(builder.Finish(variable.Description)))]
        );
}
