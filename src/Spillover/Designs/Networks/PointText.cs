using System.Text.RegularExpressions;

namespace Spillover.Designs.Networks;

/// <summary>
/// Places in one column: as well-known text, or as R's sf writes them. Both have x, or the
/// longitude, first.
/// </summary>
internal static partial class PointText
{
    public static (Column X, Column Y) Split(Column points)
    {
        (double X, double Y) Parse(string text) =>
            Point().Match(text) is { Success: true } point
            && Phrases.TryNumber(point.Groups["x"].ValueSpan, out double x)
            && Phrases.TryNumber(point.Groups["y"].ValueSpan, out double y)
                ? (x, y)
            : Empty().IsMatch(text) ? (double.NaN, double.NaN)
            : throw new InputException(
                $"--coordinates names one column, and {points.Name.Quoted()} holds {text.Quoted()}, which is no point such as 'POINT (6.98 52.53)'. Name two columns, latitude and then longitude; or of shapes, save their centroids."
            );

        var places = Array.ConvertAll(Kernels.Sequence(points.Length), row =>
            points.Text(row) is { } text ? Parse(text) : (X: double.NaN, Y: double.NaN)
        );
        return (
            Column.OfNumbers($"x of {points.Name}", places.Select(place => place.X)),
            Column.OfNumbers($"y of {points.Name}", places.Select(place => place.Y))
        );
    }

    [GeneratedRegex(
        @"^((SRID=[0-9]+;)?POINT\s*Z?M?\s*|c)\(\s*(?<x>[^\s,()]+)[\s,]+(?<y>[^\s,()]+)[^()]*\)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Point();

    [GeneratedRegex(@"^(POINT\s*Z?M?\s*EMPTY|c\(NaN?, NaN?\))$", RegexOptions.IgnoreCase)]
    private static partial Regex Empty();
}
