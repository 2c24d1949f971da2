using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Unicode;
using Spillover.Files.Reading;

namespace Spillover.Files.Parquet;

/// <summary>
/// A top-level field of a Parquet schema, and what its values mean. Leaf is the place of its chunk in a row group.
/// </summary>
internal sealed class ParquetField(Thrift element, int leaf)
{
    private const double JulianDayOf1970 = 2_440_588;

    private readonly Stored? _stored = (Stored?)element.Number(1);
    private readonly Thrift? _logical = element.Struct(10);
    private readonly long? _converted = element.Number(6);

    public delegate void Adder(ReadOnlySpan<byte> value, ColumnBuilder builder);

    private enum Stored
    {
        Boolean,
        Int32,
        Int64,
        Int96,
        Float,
        Double,
        Bytes,
        FixedBytes,
    }

    private enum Meaning
    {
        Plain,
        Text,
        Decimal,
        Date,
        Time,
        Timestamp,
        Unsigned,
        Uuid,
        Half,
        Other,
    }

    public string Name { get; } = Names.Clean(element.Text(4));

    public int Leaf => leaf;

    /// <summary>The ticks in a second, if its integers are durations.</summary>
    public double? DurationTicks { get; init; }

    /// <summary>
    /// If it was a category in a data frame, the levels that have been met in its dictionaries, in
    /// their order.
    /// </summary>
    public List<string>? Categories { get; init; }

    public bool IsOrdered { get; init; }

    /// <summary>Whether bytes with no annotation turned out not to be text.</summary>
    public bool HeldRawBytes { get; private set; }

    public bool IsOptional => element.Number(3) == 1;

    public bool IsBoolean => _stored == Stored.Boolean;

    public bool IsDate => Means is Meaning.Date or Meaning.Timestamp || _stored == Stored.Int96;

    /// <summary>The bytes in a value; zero where that varies.</summary>
    public int Width { get; } =
        (Stored?)element.Number(1) switch
        {
            Stored.Int32 or Stored.Float => 4,
            Stored.Int64 or Stored.Double => 8,
            Stored.Int96 => 12,
            Stored.FixedBytes => (int)(element.Number(2) ?? 0),
            _ => 0,
        };

    public Precision Precision =>
        _stored == Stored.Float ? Precision.Single
        : Means == Meaning.Half ? Precision.Half
        : Precision.Double;

    /// <summary>Whether its values are added as text, since a double could round a long id.</summary>
    public bool KeepsDigits =>
        !IsDate
        && DurationTicks is null
        && _stored is Stored.Int64 or Stored.Bytes or Stored.FixedBytes
        && Means != Meaning.Half;

    /// <summary>From the logical type, or else from the older converted type.</summary>
    private Meaning Means =>
        (_logical?.Member, _converted) switch
        {
            (1 or 4 or 12, _) or (null, 0 or 4 or 19) => Meaning.Text,
            (5, _) or (null, 5) => Meaning.Decimal,
            (6, _) or (null, 6) => Meaning.Date,
            (7, _) or (null, 7 or 8) => Meaning.Time,
            (8, _) or (null, 9 or 10) => Meaning.Timestamp,
            (10, _) => _logical?.Struct(10)?.Number(2) == 0 ? Meaning.Unsigned : Meaning.Plain,
            (null, >= 11 and <= 14) => Meaning.Unsigned,
            (11, _) or (null, null or (>= 15 and <= 18)) => Meaning.Plain,
            (14, _) => Meaning.Uuid,
            (15, _) => Meaning.Half,
            _ => Meaning.Other,
        };

    private double TicksInASecond =>
        (_logical?.Struct((int)_logical.Member)?.Struct(2)?.Member ?? (_converted is 7 or 9 ? 1 : 2)) switch
        {
            1 => 1e3,
            2 => 1e6,
            _ => 1e9,
        };

    /// <summary>
    /// Null for a list, a structure or a type that has no number or text. Dates are days since 1970, and times seconds.
    /// </summary>
    public Adder? MakeAdder() =>
        (element.Number(3) == 2 ? null : _stored, Means) switch
        {
            (null, _) => null,
            (Stored.Boolean, _) => (value, builder) => builder.Add(value[0]),
            (Stored.Float, _) => (value, builder) => builder.Add(BinaryPrimitives.ReadSingleLittleEndian(value)),
            (Stored.Double, _) => (value, builder) => builder.Add(BinaryPrimitives.ReadDoubleLittleEndian(value)),
            (Stored.Int96, _) => (value, builder) =>
                builder.Add(
                    Signed(value[8..]) - JulianDayOf1970 + Signed(value[..8]) / 1e9 / ColumnMeanings.SecondsInADay
                ),
            (_, Meaning.Half) => (value, builder) => builder.Add((double)BinaryPrimitives.ReadHalfLittleEndian(value)),
            (_, Meaning.Uuid) => (value, builder) => builder.Add(new Guid(value, bigEndian: true).ToString()),
            (_, Meaning.Decimal) => Decimals(),
            (Stored.Bytes, Meaning.Text) => (value, builder) => builder.AddStored(Encoding.UTF8.GetString(value)),
            (Stored.Bytes, Meaning.Plain) => AddIfText,
            (Stored.Bytes or Stored.FixedBytes, _) or (_, Meaning.Other) => null,
            _ when DurationTicks is { } ticks => Scaled(ticks),
            (_, Meaning.Time) => Scaled(TicksInASecond),
            (_, Meaning.Timestamp) => Scaled(TicksInASecond * ColumnMeanings.SecondsInADay),
            (Stored.Int32, Meaning.Unsigned) => (value, builder) => builder.Add((uint)Signed(value)),
            (Stored.Int32, _) => Scaled(1),
            (_, Meaning.Unsigned) => (value, builder) =>
                builder.Add(((ulong)Signed(value)).ToString(CultureInfo.InvariantCulture)),
            _ => (value, builder) => builder.Add(Signed(value).ToString(CultureInfo.InvariantCulture)),
        };

    private static long Signed(ReadOnlySpan<byte> value) =>
        value.Length == 4
            ? BinaryPrimitives.ReadInt32LittleEndian(value)
            : BinaryPrimitives.ReadInt64LittleEndian(value);

    private static Adder Scaled(double divisor) => (value, builder) => builder.Add(Signed(value) / divisor);

    private void AddIfText(ReadOnlySpan<byte> value, ColumnBuilder builder)
    {
        HeldRawBytes |= !Utf8.IsValid(value) || value.ContainsAnyInRange((byte)0, (byte)8);
        builder.AddStored(HeldRawBytes ? "" : Encoding.UTF8.GetString(value));
    }

    private Adder Decimals()
    {
        const int MostDigits = 300;
        int scale = (int)Math.Clamp(_logical?.Struct(5)?.Number(1) ?? element.Number(7) ?? 0, 0, MostDigits);
        bool isBigEndian = _stored is Stored.Bytes or Stored.FixedBytes;
        return (value, builder) =>
        {
            if (value.Length > MostDigits)
                throw new InvalidDataException("a decimal has too many digits");
            string digits = new BigInteger(value, isUnsigned: false, isBigEndian).ToString(
                CultureInfo.InvariantCulture
            );
            if (scale == 0)
                builder.Add(digits);
            else
                builder.Add(double.Parse($"{digits}e-{scale}", CultureInfo.InvariantCulture));
        };
    }
}
