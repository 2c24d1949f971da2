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
    public double NextUniform() => ((NextBits() >> 12) + 0.5) * (1.0 / (1UL << 52));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NextBelow(int bound) => (int)(((NextBits() >> 32) * (ulong)bound) >> 32);

    public double NextNormal() => Math.Sqrt(-2 * Math.Log(NextUniform())) * Math.Cos(Math.Tau * NextUniform());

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
    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
