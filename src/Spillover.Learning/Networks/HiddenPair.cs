using System.Numerics;
using System.Runtime.CompilerServices;

namespace Spillover.Learning.Networks;

/// <summary>Two vectors of values by hidden unit. Four such sums fill the registers that a processor can keep busy.</summary>
internal struct HiddenPair
{
    public Vector<float> Low;
    public Vector<float> High;

    /// <summary>The pair that starts so many vectors on. The caller has checked that it lies within the array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static HiddenPair At(ref Vector<float> first, nint place) =>
        new() { Low = Unsafe.Add(ref first, place), High = Unsafe.Add(ref first, place + 1) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void CopyTo(ref Vector<float> first, nint place)
    {
        Unsafe.Add(ref first, place) = Low;
        Unsafe.Add(ref first, place + 1) = High;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddScaled(float factor, HiddenPair values)
    {
        var scale = new Vector<float>(factor);
        Low = Vector.MultiplyAddEstimate(scale, values.Low, Low);
        High = Vector.MultiplyAddEstimate(scale, values.High, High);
    }
}
