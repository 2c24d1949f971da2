using System.Runtime.CompilerServices;
using System.Text;
using Spillover.Files.Reading;

namespace Spillover.Files.R;

/// <summary>
/// Walks R's serialisation, versions 2 and 3, as "R Internals" describes it. Functions and
/// environments are stepped over, and nothing is evaluated.
/// </summary>
internal sealed class RParser
{
    private const int HasAttributes = 1 << 9;
    private const int HasTag = 1 << 10;
    private const int IsLatin1 = 1 << 14;
    private const int IsUtf8 = 1 << 15;

    private readonly Stream _stream;
    private readonly BinaryFile _file;
    private readonly ReadContext _context;
    private readonly List<RObject> _references = [];

    public RParser(Stream stream, ReadContext context)
    {
        _stream = stream;
        _context = context;
        _file = new BinaryFile(stream, context);
        IsWorkspace = _file.TryTag("RDX2\n") || _file.TryTag("RDX3\n");
        _file.BigEndian = _file.TryTag("X\n");
        if (!_file.BigEndian)
            _file.Tag("B\n");
        int version = Int();
        _file.Skip(8);
        if (version is not (2 or 3))
            throw new InvalidDataException($"it claims version {version} of R's format");
        if (version == 3)
            _file.DeclareEncoding(_file.Text(Int()));
    }

    /// <summary>Whether it has named objects, as save() writes them.</summary>
    public bool IsWorkspace { get; }

    public RObject Read()
    {
        _context.Cancellation.ThrowIfCancellationRequested();
        RequireRoom();
        return Read(Int());
    }

    /// <summary>NaN where missing. None unless it holds numbers or logical values.</summary>
    public IEnumerable<double> Numbers(RObject vector)
    {
        for (
            long place = 0;
            vector.Kind is RKind.Logicals or RKind.Integers or RKind.Reals && place < vector.Length;
            place++
        )
        {
            if (place == 0)
                _file.Position = vector.Position;
            yield return vector.Sequence is var (first, step) ? first + place * step
            : vector.Kind == RKind.Reals ? Real()
            : Int() is not int.MinValue and var whole ? whole
            : double.NaN;
        }
    }

    /// <summary>Null where missing. None unless it holds texts.</summary>
    public IEnumerable<string?> Texts(RObject vector) =>
        vector.Spelled is { } numbers
            ? Numbers(numbers).Select(number => double.IsNaN(number) ? null : number.ToDigits(15).Exact())
            : Stored(vector);

    // A formula of many terms nests as deep as it is long.
    private static void RequireRoom()
    {
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw new InvalidDataException("its objects are nested too deeply");
    }

    private IEnumerable<string?> Stored(RObject vector)
    {
        for (long place = 0; vector.Kind == RKind.Texts && place < vector.Length; place++)
        {
            if (place == 0)
                _file.Position = vector.Position;
            yield return Text(Int());
        }
    }

    private RObject Read(int flags)
    {
        var kind = (RKind)(flags & 0xFF);
        switch (kind)
        {
            case RKind.Null
            or RKind.EmptyEnvironment
            or RKind.BaseEnvironment
            or (>= RKind.BaseNamespace and <= RKind.GlobalEnvironment):
                return RObject.Null;
            case RKind.Reference:
                return _references[(flags >> 8 is not 0 and var packed ? packed : Int()) - 1];
            case RKind.Symbol:
                _references.Add(new RObject(kind) { Name = Read().Name });
                return _references[^1];
            case RKind.Pairs or RKind.Closure or RKind.Promise or RKind.Call or RKind.Dots:
                return Pairs(flags);
            case RKind.Persistent or RKind.Package or RKind.Namespace:
                Int();
                Step(Int());
                _references.Add(RObject.Null);
                return RObject.Null;
            case RKind.Environment:
                Int();
                _references.Add(RObject.Null);
                return Step(4);
            case RKind.Alternative:
                return Alternative();
            default:
                RObject plain = Plain(kind, flags);
                return (flags & HasAttributes) == 0 ? plain : plain with { Attributes = Read().Items };
        }
    }

    private RObject Plain(RKind kind, int flags)
    {
        switch (kind)
        {
            case RKind.Text:
                return new RObject(kind) { Name = Text(flags) };
            case RKind.Logicals
            or RKind.Integers
            or RKind.Reals
            or RKind.Complexes
            or RKind.Bytes
            or RKind.Special
            or RKind.Builtin:
                var vector = new RObject(kind) { Length = Length(), Position = _file.Position };
                _file.Skip(
                    vector.Length
                        * kind switch
                        {
                            RKind.Logicals or RKind.Integers => 4,
                            RKind.Reals => 8,
                            RKind.Complexes => 16,
                            _ => 1,
                        }
                );
                return vector;
            case RKind.Texts:
                var texts = new RObject(kind) { Length = Length(), Position = _file.Position };
                for (long place = 0; place < texts.Length; place++)
                {
                    Int();
                    int length = Int();
                    _stream.Position += Math.Max(0, length);
                }

                return texts;
            case RKind.List or RKind.Expressions:
                List<(string?, RObject)> items = [];
                for (long left = Length(); left > 0; left--)
                    items.Add((null, Read()));
                return new RObject(kind) { Length = items.Count, Items = items };
            case RKind.Pointer or RKind.WeakReference:
                _references.Add(RObject.Null);
                return Step(kind == RKind.Pointer ? 2 : 0);
            case RKind.ByteCode:
                Int();
                StepOverCode();
                return RObject.Null;
            default:
                return kind == RKind.S4
                    ? RObject.Null
                    : throw new InvalidDataException($"it has an object of the unknown type {(int)kind}");
        }
    }

    /// <summary>In a loop, since a chain is as long as its list.</summary>
    private RObject Pairs(int flags)
    {
        List<(string?, RObject)> items = [];
        for (
            ;
            (RKind)(flags & 0xFF) is RKind.Pairs or RKind.Closure or RKind.Promise or RKind.Call or RKind.Dots;
            flags = Int()
        )
        {
            Step((flags & HasAttributes) == 0 ? 0 : 1);
            items.Add(((flags & HasTag) == 0 ? null : Read().Name, Read()));
        }

        _file.Position -= sizeof(int);
        Read();
        return new RObject(RKind.Pairs) { Items = items };
    }

    /// <summary>
    /// A vector that R stores by a rule: a sequence, or another vector under a wrapper or awaiting
    /// its conversion to text.
    /// </summary>
    private RObject Alternative()
    {
        var about = Read().Items;
        string rule = about[0].Value.Name ?? "";
        RObject state = Read();
        var attributes = Read().Items;
        if (rule.StartsWith("wrap_", StringComparison.Ordinal))
            return state.Items[0].Value with { Attributes = attributes };
        if (rule == "deferred_string")
        {
            return new RObject(RKind.Texts)
            {
                Length = state.Items[0].Value.Length,
                Spelled = state.Items[0].Value,
                Attributes = attributes,
            };
        }
        // Arrow saves its vectors as the plain ones that they stand for.
        if (about[1].Value.Name == "arrow")
            return state with { Attributes = attributes is [] ? state.Attributes : attributes };
        if (rule is not ("compact_intseq" or "compact_realseq"))
            return RObject.Null;

        long next = _file.Position;
        double[] parts = [.. Numbers(state).Take(3)];
        _file.Position = next;
        return new RObject(RKind.Reals)
        {
            Length = (long)parts[0],
            Sequence = (parts[1], parts[2]),
            Attributes = attributes,
        };
    }

    private void StepOverCode()
    {
        Read();
        for (int left = Int(); left > 0; left--)
        {
            var kind = (RKind)Int();
            RequireRoom();
            if (kind == RKind.ByteCode)
                StepOverCode();
            else
                StepOverConstant(kind);
        }
    }

    /// <summary>
    /// The calls among a function's constants have an encoding of their own, in which both halves
    /// of a pair are such constants.
    /// </summary>
    private void StepOverConstant(RKind kind)
    {
        for (int pending = 1; pending > 0; kind = --pending > 0 ? (RKind)Int() : kind)
        {
            if (kind == RKind.FirstOfRepeatedCalls)
            {
                Int();
                kind = (RKind)Int();
            }

            bool isPair = kind is RKind.Pairs or RKind.Call or RKind.PairsWithAttributes or RKind.CallWithAttributes;
            if (kind == RKind.RepeatedCall)
                Int();
            else
                Step(kind is RKind.PairsWithAttributes or RKind.CallWithAttributes ? 2 : 1);
            pending += isPair ? 2 : 0;
        }
    }

    private RObject Step(int objects)
    {
        for (; objects > 0; objects--)
            Read();
        return RObject.Null;
    }

    private string? Text(int flags)
    {
        int length = Int();
        if (length == -1)
            return null;
        byte[] bytes = _file.Bytes(length);
        return (flags & IsLatin1) != 0 ? Encodings.Western.GetString(bytes)
            : (flags & IsUtf8) != 0 ? Encoding.UTF8.GetString(bytes)
            : _file.Text(bytes);
    }

    private long Length() => Int() is not -1 and var length ? length : ((long)Int() << 32) + (uint)Int();

    private int Int()
    {
        Span<byte> bytes = stackalloc byte[sizeof(int)];
        _stream.ReadExactly(bytes);
        return _file.Int32(bytes);
    }

    private double Real()
    {
        Span<byte> bytes = stackalloc byte[sizeof(double)];
        _stream.ReadExactly(bytes);
        return _file.Double(bytes);
    }
}
