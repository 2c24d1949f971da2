namespace Spillover.Files.Sas;

/// <summary>Unpacks one row of a compressed .sas7bdat file.</summary>
internal ref struct SasUnpacker(ReadOnlySpan<byte> packed, Span<byte> row)
{
    private readonly Span<byte> _row = row;
    private ReadOnlySpan<byte> _packed = packed;
    private int _filled;

    public void Unpack(SasCompression compression)
    {
        while (!_packed.IsEmpty)
        {
            if (compression == SasCompression.Binary)
                RossGroup();
            else
                Run();
        }

        if (_filled != _row.Length)
            throw Damaged();
    }

    private static InvalidDataException Damaged() => new("a compressed row does not unpack to the length of a row");

    /// <summary>COMPRESS=CHAR. A byte's high half is a command, and its low half begins a length.</summary>
    private void Run()
    {
        int control = Next();
        int low = control & 0xF;
        switch (control >> 4)
        {
            case 0 or 1:
                Copy((control << 8) + Next() + 64);
                break;
            case 2:
                Copy(low + 96);
                break;
            case 4:
                Repeat((low << 8) + Next() + 18, Next());
                break;
            case >= 5 and <= 7:
                Repeat((low << 8) + Next() + 17, "@ \0"u8[(control >> 4) - 5]);
                break;
            case >= 8 and <= 11:
                Copy(control - 0x80 + 1);
                break;
            case 12:
                Repeat(low + 3, Next());
                break;
            case >= 13:
                Repeat(low + 2, "@ \0"u8[(control >> 4) - 13]);
                break;
            default:
                throw Damaged();
        }
    }

    /// <summary>
    /// COMPRESS=BINARY, after Ross, "A Simple Data-Compression Technique". Sixteen flags say which items are not
    /// literal.
    /// </summary>
    private void RossGroup()
    {
        int flags = (Next() << 8) | Next();
        for (int flag = 1 << 15; flag > 0 && !_packed.IsEmpty; flag >>= 1)
        {
            if ((flags & flag) == 0)
            {
                Copy(1);
                continue;
            }

            int control = Next();
            int command = control >> 4;
            int count = (control & 0xF) + 3 + (command == 0 ? 0 : Next() << 4);
            if (command <= 1)
                Repeat(count + 16 * command, Next());
            else
                CopyEarlier(distance: count, length: command == 2 ? Next() + 16 : command);
        }
    }

    private byte Next() => Take(1)[0];

    private ReadOnlySpan<byte> Take(int length)
    {
        ReadOnlySpan<byte> taken = length <= _packed.Length ? _packed[..length] : throw Damaged();
        _packed = _packed[length..];
        return taken;
    }

    private Span<byte> Claim(int length)
    {
        _filled += length;
        return _filled <= _row.Length ? _row.Slice(_filled - length, length) : throw Damaged();
    }

    private void Copy(int length) => Take(length).CopyTo(Claim(length));

    private void Repeat(int length, byte value) => Claim(length).Fill(value);

    private void CopyEarlier(int distance, int length)
    {
        int from = distance <= _filled ? _filled - distance : throw Damaged();
        foreach (ref byte next in Claim(length))
            next = _row[from++];
    }
}
