using System.Globalization;

namespace Spillover.Simulation;

/// <summary>Cluster sizes with their relative frequencies.</summary>
internal sealed class SizeDistribution
{
    private readonly int[] _sizes;
    private readonly double[] _cumulative;

    public SizeDistribution(string text, IReadOnlyList<double>? weights = null)
    {
        _sizes =
        [
            .. text.Split(',')
                .SelectMany(item =>
                    item.Split("..").Select(Size).ToArray() switch
                    {
                        [int only] => [only],
                        [int first, int last] when first <= last => Enumerable.Range(first, last - first + 1),
                        _ => throw Unreadable(),
                    }
                ),
        ];
        weights ??= Array.ConvertAll(_sizes, _ => 1.0);
        double total = weights.Sum(),
            sum = 0;
        if (
            weights.Count != _sizes.Length
            || weights.Any(weight => weight < 0)
            || total is not (> 0 and < double.PositiveInfinity)
        )
        {
            throw new InputException(
                $"There are {_sizes.Length.Counted("size")}. Give as many weights, none negative and not all zero."
            );
        }

        _cumulative = [.. weights.Select(weight => (sum += weight) / total)];
        Mean = _sizes.Zip(weights, (size, weight) => size * weight / total).Sum();

        int Size(string digits) =>
            int.TryParse(digits, CultureInfo.InvariantCulture, out int size) && size is >= 1 and <= Limits.ClusterSize
                ? size
                : throw Unreadable();

        InputException Unreadable() =>
            new(
                $"Cannot read the cluster sizes {text.Quoted()}. "
                    + $"Give a size (5), a range (5..20) or a list (2,4,8), from 1 to {Limits.ClusterSize.Grouped()}."
            );
    }

    public int Largest => _sizes.Max();

    public double Mean { get; }

    public int Quantile(double uniform) =>
        _sizes[
            Math.Min(
                _sizes.Length - 1,
                Array.BinarySearch(_cumulative, uniform) is var place && place < 0 ? ~place : place
            )
        ];
}
