using System.Globalization;
using Spillover.Files;

namespace Spillover.Tests.Support;

/// <summary>Seeded damage to a file. SPILLOVER_FUZZ multiplies the number of tries.</summary>
internal static class Mutations
{
    private const long MostAllocated = 100_000_000;

    private static readonly int Multiple = int.Parse(
        Environment.GetEnvironmentVariable("SPILLOVER_FUZZ") ?? "1",
        CultureInfo.InvariantCulture
    );

    /// <summary>
    /// Each copy must be read or refused, with no large allocation. Gives the shares refused, and of cut copies
    /// refused.
    /// </summary>
    public static (double Refused, double CutsRefused) Try(byte[] whole, string path, int count)
    {
        var random = new RandomStream(1);
        int[] filled = [.. Enumerable.Range(0, whole.Length).Where(index => whole[index] != 0)];
        List<(bool IsCut, bool Refused)> tries = [];
        for (int mutation = 0; mutation < count * Multiple; mutation++)
        {
            byte[] bytes = mutation % 4 == 0 ? whole[..random.NextBelow(whole.Length)] : [.. whole];
            for (int change = 0; change < mutation % 4; change++)
            {
                // Structure lies at both ends of a file, and not in its runs of zeros.
                int near = filled[(20 * filled.Length + random.NextBelow(1500) - 600) % filled.Length];
                bytes[Math.Min(whole.Length - 1, near + random.NextBelow(4))] = (byte)(
                    random.NextBelow(3) == 0 ? 255 : random.NextBelow(256)
                );
            }

            File.WriteAllBytes(path, bytes);
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception? failure = Record.Exception(() => DataFile.Read(path));
            Assert.True(failure is null or InputException, $"Mutation {mutation} of {path}: {failure}");
            Assert.True(
                GC.GetAllocatedBytesForCurrentThread() - before < MostAllocated,
                $"Mutation {mutation} of {path} allocates too much."
            );
            tries.Add((mutation % 4 == 0, failure is not null));
        }
        return (
            tries.Average(one => one.Refused ? 1 : 0),
            tries.Where(one => one.IsCut).Average(one => one.Refused ? 1 : 0)
        );
    }
}
