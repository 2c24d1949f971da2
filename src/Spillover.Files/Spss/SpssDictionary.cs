using Spillover.Files.Reading;

namespace Spillover.Files.Spss;

internal enum SpssCompression
{
    None,
    Bytecode,
    Zlib,
}

/// <summary>
/// Everything in a system file before its cases, after "System File Format" in the PSPP Developers Guide.
/// </summary>
internal sealed class SpssDictionary
{
    private const int VariableRecord = 2;
    private const int LabelRecord = 3;
    private const int LabelUseRecord = 4;
    private const int DocumentRecord = 6;
    private const int ExtensionRecord = 7;
    private const int LastRecord = 999;
    private const int MostSlots = 1 << 21;

    private readonly BinaryFile _file;

    // A long text takes further slots, which are null here.
    private readonly List<SpssVariable?> _slots = [];

    private int _weightSlot;

    public SpssDictionary(BinaryFile file)
    {
        _file = file;
        ReadHeader();
        var extensions = new SpssExtensions(file);
        for (int type = file.Int32(); type != LastRecord; type = file.Int32())
        {
            if (type == VariableRecord)
                ReadVariable();
            else if (type == LabelRecord)
                ReadLabels();
            else if (type == DocumentRecord)
                file.Skip(80L * file.Int32());
            else if (type == ExtensionRecord)
                extensions.Read();
            else
                throw new InvalidDataException($"{type} is not a type of record");
        }
        file.Skip(sizeof(int));

        Variables = extensions.Complete([.. _slots.OfType<SpssVariable>()]);
        Rows = Rows < 0 ? extensions.Rows : Rows;
        SystemMissing = extensions.SystemMissing;
        if (Variables.Length == 0 || Array.Exists(Variables, variable => End(variable) > CaseBytes))
            throw new InvalidDataException("its variables do not fit its cases");
    }

    public SpssVariable[] Variables { get; }

    /// <summary>The variable that SPSS weights the cases by, if any.</summary>
    public SpssVariable? Weight => _slots.ElementAtOrDefault(_weightSlot);

    public SpssCompression Compression { get; private set; }

    /// <summary>Negative if the file does not say.</summary>
    public long Rows { get; private set; }

    /// <summary>What a compressed whole number has had added to it.</summary>
    public double Bias { get; private set; }

    public double SystemMissing { get; }

    public int CaseBytes => _slots.Count * SpssVariable.SlotBytes;

    // Each full segment of a very long text is followed by a byte of padding.
    private static long End(SpssVariable variable) =>
        (long)variable.Offset + variable.Width + Math.Max(0, variable.Width - 1) / SpssVariable.SegmentWidth;

    private void ReadHeader()
    {
        _file.Skip(64);
        byte[] layout = _file.Bytes(sizeof(int));
        _file.BigEndian = _file.Int32(layout) is not (2 or 3);
        _file.Skip(sizeof(int));
        Compression = (SpssCompression)_file.Int32();
        if (_file.Int32(layout) is not (2 or 3) || !Enum.IsDefined(Compression))
            throw new InvalidDataException("its header names no known layout or compression");

        _weightSlot = _file.Int32() - 1;
        Rows = _file.Int32();
        Bias = _file.Double(_file.Bytes(sizeof(double)));
        _file.Skip(9 + 8 + 64 + 3);
    }

    private void ReadVariable()
    {
        int width = _file.Int32();
        int hasDescription = _file.Int32();
        int missingCount = _file.Int32();
        int format = _file.Int32();
        _file.Skip(sizeof(int));
        if (
            width is < -1 or > SpssVariable.SegmentWidth
            || hasDescription is not (0 or 1)
            || missingCount is < -3 or -1 or > 3
            || _slots.Count == MostSlots
        )
        {
            throw new InvalidDataException("a variable's record is not valid");
        }

        var variable = new SpssVariable
        {
            Name = _file.Bytes(8),
            Width = width,
            Offset = CaseBytes,
            FormatType = (format >> 16) & 0xFF,
        };
        if (hasDescription == 1)
        {
            variable.Description = _file.Bytes(_file.Int32());
            _file.Skip(-variable.Description.Length & 3);
        }

        if (missingCount < 0)
        {
            variable.MissingRange = (_file.Double(_file.Bytes(8)), _file.Double(_file.Bytes(8)));
            missingCount = -missingCount - 2;
        }
        for (int k = 0; k < missingCount; k++)
            variable.MissingValues.Add(_file.Bytes(8));
        _slots.Add(width < 0 ? null : variable);
    }

    private void ReadLabels()
    {
        int count = _file.Int32();
        _file.Require(16L * count);
        List<(byte[], byte[])> labels = [];
        for (int k = 0; k < count; k++)
        {
            byte[] value = _file.Bytes(8);
            byte[] label = _file.Bytes(_file.Unsigned(1));
            _file.Skip(-(label.Length + 1) & 7);
            labels.Add((value, label));
        }

        if (_file.Int32() != LabelUseRecord)
            throw new InvalidDataException("some value labels belong to no variable");
        for (int uses = _file.Int32(); uses > 0; uses--)
        {
            int slot = _file.Int32() - 1;
            SpssVariable? variable = slot >= 0 && slot < _slots.Count ? _slots[slot] : null;
            (variable ?? throw new InvalidDataException("some value labels belong to no variable")).Labels = labels;
        }
    }
}
