using System.Runtime.CompilerServices;
using Spillover.Learning.Linear;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Undersmoothing;

/// <summary>Knots along one feature or two, between which a function is interpolated, and beyond which it is level.</summary>
internal sealed class Mesh
{
    private readonly int[] _features;
    private readonly double[][] _knots;

    public Mesh(PreparedData data, int[] features, int knotsEachWay)
    {
        _features = features;
        _knots = Array.ConvertAll(features, feature => Knots(data, feature, knotsEachWay));
        Size = _knots.Aggregate(1, (size, knots) => size * knots.Length);
    }

    public int Size { get; }

    /// <summary>How many knots share in each row.</summary>
    public int Corners => 1 << _features.Length;

    /// <summary>Writes the knots around a row, numbered from <paramref name="first"/>, and their shares in it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Locate(ScaledFeatures rows, int row, int first, Span<(int Knot, double Share)> corners)
    {
        var (left, along) = Between(_knots[0], rows.Columns[_features[0]][row]);
        if (_features.Length == 1)
        {
            corners[0] = (first + left, 1 - along);
            corners[1] = (first + left + 1, along);
            return;
        }
        var (lower, up) = Between(_knots[1], rows.Columns[_features[1]][row]);
        int width = _knots[1].Length;
        int corner = first + left * width + lower;
        corners[0] = (corner, (1 - along) * (1 - up));
        corners[1] = (corner + 1, (1 - along) * up);
        corners[2] = (corner + width, along * (1 - up));
        corners[3] = (corner + width + 1, along * up);
    }

    private static double[] Knots(PreparedData data, int feature, int most)
    {
        Scale scale = data.Features.Scales[feature];
        double[] centres = data.Bins.Centres[feature];
        centres = [.. centres.Prepend(scale.Apply(scale.Least)).Append(scale.Apply(scale.Greatest)).Distinct()];
        // A constant feature still needs two ends.
        double last = centres.Length > 1 ? centres[^1] : centres[0] + 1;
        return [centres[0], .. SplineBasis.Knots(centres, most - 2), last];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (int Left, double Along) Between(double[] knots, double value)
    {
        int left = 0;
        for (int count = knots.Length - 1; count > 1; count -= count / 2)
            left += count / 2 * (value >= knots[left + count / 2] ? 1 : 0);
        double along = (value - knots[left]) / (knots[left + 1] - knots[left]);
        return (left, double.ClampNative(along, 0, 1));
    }
}
