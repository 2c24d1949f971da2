using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;

namespace Spillover.Averages;

/// <summary>The matrix K of the parts that depend on each other. Each depends on itself, and lists the later ones.</summary>
internal sealed record Dependents(int[] Starts, int[] Later)
{
    public int Parts => Starts.Length - 1;

    public ReadOnlySpan<int> After(int part) => Later.AsSpan(Starts[part]..Starts[part + 1]);

    /// <summary>Σ K x x over the pairs of different parts, in both orders.</summary>
    [MethodImpl(Kernels.Hot)]
    public double Between(ReadOnlySpan<double> values)
    {
        double total = 0;
        for (int part = 0; part < Parts; part++)
        {
            if (values[part] == 0)
                continue;
            double sum = 0;
            foreach (int other in After(part))
                sum += values[other];
            total += values[part] * sum;
        }

        return 2 * total;
    }

    /// <summary>Writes K x.</summary>
    [MethodImpl(Kernels.Hot)]
    public void Multiply(ReadOnlySpan<double> values, Span<double> product)
    {
        values.CopyTo(product);
        for (int part = 0; part < Parts; part++)
        {
            foreach (int other in After(part))
            {
                product[part] += values[other];
                product[other] += values[part];
            }
        }
    }
}
