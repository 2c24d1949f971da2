using System.Globalization;
using System.Text.RegularExpressions;

namespace Spillover.Files.Reading;

/// <summary>Reads points by the well-known text of their coordinate system, so that a radius is always in true metres.</summary>
internal static partial class Projection
{
    private const double WebSphere = 6_378_137;

    /// <summary>A point is missing where its x is NaN. With no system named, the user says what they are.</summary>
    public static Column Points(string name, IEnumerable<(double X, double Y)> points, string? system)
    {
        bool isProjected = system is not null && Projected().IsMatch(system);
        bool isWeb = isProjected && WebMercator().IsMatch(system!);
        bool isPlanar = isProjected && !isWeb;
        double metres =
            isProjected && Unit().Matches(system!) is [.., var last]
                ? double.Parse(last.Groups["metres"].ValueSpan, CultureInfo.InvariantCulture)
                : 1;
        string? Text((double X, double Y) point)
        {
            var (x, y) = isWeb ? InDegrees(point) : (metres * point.X, metres * point.Y);
            return double.IsNaN(x) ? null : $"POINT ({x.Exact()} {y.Exact()})";
        }

        Column texts = Column.OfText(name, points.Select(Text));
        return new Column(name, ColumnKind.Category, null, texts.Codes, texts.Levels)
        {
            IsPlanar = system is null || Local().IsMatch(system) ? null : isPlanar,
            Fault =
                isPlanar && OfTheWorld().Match(system!) is { Success: true } method
                    ? new CellFault(
                        name,
                        method.Groups["name"].Value,
                        "its projection",
                        "whose metres are not true ones. Transform the points to degrees first, as with sf::st_transform(data, 4326) or data.to_crs(4326)"
                    )
                    : null,
        };
    }

    private static (double Longitude, double Latitude) InDegrees((double X, double Y) point) =>
        (
            double.RadiansToDegrees(point.X / WebSphere),
            double.RadiansToDegrees(Math.Atan(Math.Sinh(point.Y / WebSphere)))
        );

    [GeneratedRegex(@"\bPROJCR?S\[")]
    private static partial Regex Projected();

    [GeneratedRegex(@"^(ENGCRS|LOCAL_CS)\[")]
    private static partial Regex Local();

    [GeneratedRegex("Pseudo.Mercator|Mercator.Auxiliary.Sphere", RegexOptions.IgnoreCase)]
    private static partial Regex WebMercator();

    /// <summary>Projections of the whole world, which stretch distances by far more than any local one.</summary>
    [GeneratedRegex(
        @"(METHOD|PROJECTION)\[""(?<name>(Mercator|Equidistant.Cyl|Equirect|Plate|Miller|Robinson|Mollweide|Sinusoidal|Eckert|Winkel|Equal.Earth|Natural.Earth|Gall|(Lambert.)?Cylindrical)[^""]*)"
    )]
    private static partial Regex OfTheWorld();

    /// <summary>A unit of length. The last is that of the axes.</summary>
    [GeneratedRegex(@"\b(LENGTH)?UNIT\[""(?!degree)[^""]*"",(?<metres>[0-9.]+)", RegexOptions.IgnoreCase)]
    private static partial Regex Unit();
}
