using System.Numerics;
using System.Runtime.CompilerServices;

namespace Spillover.Learning.Numerics;

/// <summary>
/// SplitMix64. Unlike <see cref="Random"/>, its sequence is fixed by its definition and not by the runtime.
/// </summary>
internal sealed class RandomStream(ulong seed)
{
    private const ulong Step = 0x9E3779B97F4A7C15;
    private ulong _state = seed;

    /// <summary>
    /// The seed for one place (a purpose, then a repeat, fold or tree), so that no stream depends on a thread.
    /// </summary>
    public static ulong Derive(ulong seed, string purpose, int first = 0, int second = 0)
    {
        foreach (char letter in purpose)
            seed = Mix(seed + Step + letter);
        return Mix(Mix(seed + Step + (ulong)first) + Step + (ulong)second);
    }

    /// <summary>Uniform on (0, 1), never at either end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextUniform() => Uniform(NextBits());

    /// <summary>Writes 1 where <see cref="NextUniform"/> would fall under the chance, and otherwise 0.</summary>
    [MethodImpl(Kernels.Hot)]
    public void FillCoins(ReadOnlySpan<double> chances, Span<double> coins)
    {
        // The state stays in a register, and there is no branch, which would be mispredicted half of the time.
        ulong state = _state;
        for (int coin = 0; coin < chances.Length; coin++)
            coins[coin] = Unsafe.BitCast<bool, byte>(Uniform(Mix(state += Step)) < chances[coin]);
        _state = state;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextBelow(int bound) => (int)(((NextBits() >> 32) * (ulong)bound) >> 32);

    public double NextNormal() => Math.Sqrt(-2 * Math.Log(NextUniform())) * Math.Cos(Math.Tau * NextUniform());

    /// <summary>The same values as <see cref="NextNormal"/> would give, to within rounding, a vector at a time.</summary>
    [MethodImpl(Kernels.Hot)]
    public void FillNormal(Span<double> values)
    {
        using var scratch = new Scratch();
        Span<double> turns = scratch.Unset(values.Length).Span;
        var normals = values.Vectors();
        int whole = normals.Length * Vector<double>.Count;
        for (int i = 0; i < whole; i++)
            (values[i], turns[i]) = (NextUniform(), NextUniform());
        for (int v = 0; v < normals.Length; v++)
            normals[v] = Vector.SquareRoot(-2 * Vector.Log(normals[v])) * Vector.Cos(Math.Tau * turns.Vectors()[v]);
        for (int i = whole; i < values.Length; i++)
            values[i] = NextNormal();
    }

    /// <summary>Moves a uniform sample of <paramref name="count"/> items to the front, in random order.</summary>
    public void ShuffleFront(Span<int> items, int count)
    {
        for (int i = 0; i < count; i++)
        {
            int other = i + NextBelow(items.Length - i);
            (items[i], items[other]) = (items[other], items[i]);
        }
    }

    public int[] Permutation(int count)
    {
        int[] order = Kernels.Sequence(count);
        ShuffleFront(order, count);
        return order;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong NextBits() => Mix(_state += Step);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Uniform(ulong bits) => ((long)(bits >> 12) + 0.5) * (1.0 / (1UL << 52));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
