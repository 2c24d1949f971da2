using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;
using Spillover.Data;
using Spillover.Exposure;
using Spillover.Learning.Numerics;

namespace Spillover.Networks;

/// <summary>
/// Links the rows that lie within a radius. Places are points on a sphere, indexed by cubes as wide as the radius's
/// chord, so the date line and the poles are nowhere special.
/// </summary>
internal sealed partial class Proximity(Column latitude, Column longitude, double radius)
{
    private const double EarthRadius = 6_371_008.8;

    private readonly double _chord = 2 * Math.Sin(Math.Min(radius / EarthRadius, Math.PI) / 2);

    public RowLinks Links(int[] rows)
    {
        if (IsOnly(LongitudeName(), LatitudeName(), latitude) || IsOnly(LatitudeName(), LongitudeName(), longitude))
        {
            throw new InputException(
                $"--coordinates takes the latitude first, and to judge by their names {latitude.Name.Quoted()} and {longitude.Name.Quoted()} "
                    + $"are swapped. Give --coordinates {longitude.Name},{latitude.Name}; or if the names mislead, copy them with --define."
            );
        }

        Check(latitude, rows, "latitude", -90, 90);
        Check(longitude, rows, "longitude", -180, 360);
        int[] placed = Array.FindAll(rows, IsPlaced);
        Notice? unplaced =
            placed.Length == rows.Length
                ? null
                : new Notice(
                    "no-coordinates",
                    $"The coordinates of {(rows.Length - placed.Length).Counted("unit")} are missing or (0, 0). "
                        + "They are kept with no neighbours, which dilutes the spillover effects; "
                        + "leave them out with --where if that is not meant."
                );

        var links = new RowLinks(row =>
            IsPlaced(row) ? $"{latitude.Text(row)} {longitude.Text(row)}" : $"row {row + 1}"
        )
        {
            Remarks = Remarks.Noticing(unplaced),
        };
        var cubes = placed.Select(Place).GroupBy(Cube).ToDictionary(cube => cube.Key, cube => cube.ToArray());
        List<Point> near = [];
        foreach (var ((x, y, z), points) in cubes)
        {
            near.Clear();
            for (int around = 0; around < 27; around++)
            {
                near.AddRange(
                    cubes.GetValueOrDefault((x + around % 3 - 1, y + around / 3 % 3 - 1, z + around / 9 - 1), [])
                );
            }

            foreach (Point point in points)
                Link(point, near, links.Pairs);
        }

        return links;
    }

    private static bool IsOnly(Regex wanted, Regex other, Column column) =>
        wanted.IsMatch(column.Name) && !other.IsMatch(column.Name);

    [GeneratedRegex(
        "(^|[^a-z]|gps|geo)(lon|lng)|longit|(lon|long|lng)[^a-z]*$|(^|[^a-z])x($|[_. ]|coord)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex LongitudeName();

    [GeneratedRegex("(^|[^a-z]|gps|geo)lat|latit|lat[^a-z]*$|(^|[^a-z])y($|[_. ]|coord)", RegexOptions.IgnoreCase)]
    private static partial Regex LatitudeName();

    private static void Check(Column column, int[] rows, string role, double least, double greatest)
    {
        column.RequireSound();
        if (
            Array.FindIndex(rows, row =>
                !column.IsMissing(row) && !(column.Number(row) >= least && column.Number(row) <= greatest)
            )
            is >= 0
                and var bad
        )
        {
            throw new InputException(
                $"The {role} {column.Name.Quoted()} is {column.Text(rows[bad])?.Quoted()} in "
                    + $"{Table.RowName(rows[bad])}, and must be from {least} to {greatest}. "
                    + "Give decimal degrees, latitude first, and mark codes for missing with --na."
            );
        }
    }

    private bool IsPlaced(int row) =>
        !latitude.IsMissing(row)
        && !longitude.IsMissing(row)
        && (latitude.Number(row) != 0 || longitude.Number(row) != 0);

    private Point Place(int row)
    {
        var (height, width) = double.SinCosPi(latitude.Number(row) / 180);
        var (sine, cosine) = double.SinCosPi(longitude.Number(row) / 180);
        return new Point(row, width * cosine, width * sine, height);
    }

    private (long X, long Y, long Z) Cube(Point point)
    {
        double side = Math.Max(_chord, 1e-12);
        return ((long)Math.Floor(point.X / side), (long)Math.Floor(point.Y / side), (long)Math.Floor(point.Z / side));
    }

    [MethodImpl(Kernels.Hot)]
    private void Link(Point point, List<Point> near, List<long> pairs)
    {
        int before = pairs.Count;
        foreach (Point other in near)
        {
            if (other.Row != point.Row && point.SquaredDistance(other) <= _chord * _chord)
                pairs.Add(Adjacency.Pair(point.Row, other.Row));
        }

        if (pairs.Count - before > Limits.Neighbours || pairs.Count > Limits.Links)
        {
            throw new InputException(
                $"A radius of {radius.Exact()} metres makes more than {Limits.Neighbours.Grouped()} neighbours "
                    + $"for a unit, or {Limits.Links.Grouped()} links in all. Give a smaller --radius."
            );
        }
    }

    private readonly record struct Point(int Row, double X, double Y, double Z)
    {
        public double SquaredDistance(Point other) =>
            (X - other.X) * (X - other.X) + (Y - other.Y) * (Y - other.Y) + (Z - other.Z) * (Z - other.Z);
    }
}
