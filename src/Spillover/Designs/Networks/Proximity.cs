using System.Collections;
using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace Spillover.Designs.Networks;

/// <summary>
/// Links the rows that lie within a radius. Places are points on a sphere or a plane, indexed by cubes as wide as the
/// radius's chord, so the date line and the poles are nowhere special.
/// </summary>
internal sealed partial class Proximity(Column latitude, Column longitude, AnalysisOptions options)
{
    private const double EarthRadius = 6_371_008.8;

    private readonly double _radius = options.Radius ?? 0;
    private bool? _zeroIsUnknown;

    /// <summary>
    /// Whether (0, 0) stands for an unknown place. On a plane it does only if it lies far from all
    /// the others.
    /// </summary>
    private bool ZeroIsUnknown => _zeroIsUnknown ??= !options.Planar || IsFarFromZero();

    public static Proximity Of(Table table, AnalysisOptions options)
    {
        if (options.Coordinates is not [var only])
            return new(table[options.Coordinates[0]], table[options.Coordinates[1]], options);
        table[only].RequireSound();
        var (x, y) = PointText.Split(table[only]);
        return options.Planar
            ? new(x, y, options)
            : new(y.Renamed($"latitude in {only}"), x.Renamed($"longitude in {only}"), options);
    }

    /// <summary>Refuses coordinates that cannot be places.</summary>
    public void RequireSound(int[] rows)
    {
        if (
            !options.Planar
            && rows.Count(row => Math.Max(Math.Abs(latitude.Number(row)), Math.Abs(longitude.Number(row))) > 360)
                > rows.Length / 2
        )
        {
            throw new InputException(
                $"The values of {options.Coordinates.Select(Phrases.Quoted).Listed()} are far too large for degrees, and look like projected x and y. Add --planar (in R, planar = TRUE; in Python, planar=True), and give --radius in their unit."
            );
        }

        if (
            !options.Planar
            && (IsOnly(LongitudeName(), LatitudeName(), latitude) || IsOnly(LatitudeName(), LongitudeName(), longitude))
        )
        {
            throw new InputException(
                $"--coordinates takes the latitude first, and to judge by their names {latitude.Name.Quoted()} and {longitude.Name.Quoted()} "
                    + $"are swapped. Give --coordinates {longitude.Name},{latitude.Name}; or if the names mislead, copy them with --define."
            );
        }

        Check(latitude, rows, options.Planar ? ("coordinate", -1e12, 1e12) : ("latitude", -90, 90));
        Check(longitude, rows, options.Planar ? ("coordinate", -1e12, 1e12) : ("longitude", -180, 360));
    }

    /// <summary>By unit, as points on the plane or the sphere.</summary>
    public Func<int, double[]?> PlacesOf(ClusteredData data) =>
        unit =>
            IsPlaced(data.SourceRows[unit]) && Place(data.SourceRows[unit]) is var point
                ? [point.X, point.Y, point.Z]
                : null;

    /// <summary>A map that may be one piece is first checked for a radius that spans it.</summary>
    public RowLinks Links(int[] rows, bool refusesOnePiece = false)
    {
        RequireSound(rows);
        if (refusesOnePiece)
            TotalDependence.Check(this, rows, options);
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
            Messages = Messages.Noticing(unplaced),
            Map = this,
            UnitKeys = UnitKeys,
        };
        double chord = Chord(_radius);
        var cubes = Cubes(placed, chord);
        List<Point> near = [];
        foreach (var (cube, points) in cubes)
        {
            Gather(cubes, cube, near);
            foreach (Point point in points)
                Link(point, near, chord, links);
        }

        return links;
    }

    /// <summary>A way, for one thread, to add to a list the places in <paramref name="rows"/> that are within a range of one.</summary>
    public Action<int, List<int>> Within(double range, int[] rows)
    {
        double chord = Chord(range);
        var cubes = Cubes(Array.FindAll(rows, IsPlaced), chord);
        int[] unitOf = new int[latitude.Length];
        foreach (var (unit, row) in rows.Index())
            unitOf[row] = unit;
        List<Point> near = [];
        return (unit, found) =>
        {
            if (!IsPlaced(rows[unit]))
                return;
            Point point = Place(rows[unit]);
            Gather(cubes, Cube(point, chord), near);
            foreach (Point other in near)
            {
                if (point.SquaredDistance(other) <= chord * chord)
                    found.Add(unitOf[other.Row]);
            }
        };
    }

    /// <summary>For each of a few rows, which of them are within a range of it.</summary>
    public BitArray[] Nearness(int[] rows, double range)
    {
        double chord = Chord(range);
        Point?[] points = Array.ConvertAll(rows, row => IsPlaced(row) ? Place(row) : (Point?)null);
        bool IsNear(Point? own, Point? other) => other is { } point && own?.SquaredDistance(point) <= chord * chord;
        return Array.ConvertAll(points, own => new BitArray(Array.ConvertAll(points, other => IsNear(own, other))));
    }

    /// <summary>East and then north; null if the row has no place.</summary>
    public (double X, double Y)? Position(int row) =>
        !IsPlaced(row) ? null
        : options.Planar ? (latitude.Number(row), longitude.Number(row))
        : (longitude.Number(row), latitude.Number(row));

    private static bool IsOnly(Regex wanted, Regex other, Column column) =>
        wanted.IsMatch(column.Name) && !other.IsMatch(column.Name);

    [GeneratedRegex(
        "(^|[^a-z]|gps|geo)(lon|lng)|longit|(lon|long|lng)[^a-z]*$|(^|[^a-z])x($|[_. ]|coord)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex LongitudeName();

    [GeneratedRegex("(^|[^a-z]|gps|geo)lat|latit|lat[^a-z]*$|(^|[^a-z])y($|[_. ]|coord)", RegexOptions.IgnoreCase)]
    private static partial Regex LatitudeName();

    private static void Check(Column column, int[] rows, (string Role, double Least, double Greatest) allowed)
    {
        var (role, least, greatest) = allowed;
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
                    + "Give decimal degrees, latitude first, or --planar for x and y; and mark codes for missing with --na."
            );
        }
    }

    public bool IsPlaced(int row) =>
        !latitude.IsMissing(row)
        && !longitude.IsMissing(row)
        && (latitude.Number(row) != 0 || longitude.Number(row) != 0 || !ZeroIsUnknown);

    /// <summary>Further from the others' bounding box than that is wide.</summary>
    private bool IsFarFromZero()
    {
        int[] others = Array.FindAll(Kernels.Sequence(latitude.Length), row =>
            Math.Abs(latitude.Number(row)) + Math.Abs(longitude.Number(row)) > 0
        );
        (double Gap, double Width) Extent(Column column)
        {
            var (least, most) = (others.Min(column.Number), others.Max(column.Number));
            return (Math.Clamp(0, least, most), most - least);
        }

        return others.Length > 1
            && (Extent(latitude), Extent(longitude)) is var (x, y)
            && double.Hypot(x.Gap, y.Gap) > Math.Max(double.Hypot(x.Width, y.Width), 10 * _radius);
    }

    private Point Place(int row)
    {
        if (options.Planar)
            return new Point(row, latitude.Number(row), longitude.Number(row), 0);
        var (height, width) = double.SinCosPi(latitude.Number(row) / 180);
        var (sine, cosine) = double.SinCosPi(longitude.Number(row) / 180);
        return new Point(row, width * cosine, width * sine, height);
    }

    private double Chord(double distance) =>
        options.Planar ? distance : 2 * Math.Sin(Math.Min(distance / EarthRadius, Math.PI) / 2);

    /// <summary>Units at one place share a key. One with no place has its own.</summary>
    public Column UnitKeys()
    {
        (double, double, int)[] places = Arrays.Of(latitude.Length, row =>
            IsPlaced(row) ? (latitude.Number(row), longitude.Number(row), -1) : (0, 0, row)
        );
        int[] order = Kernels.Sequence(places.Length);
        Array.Sort(places, order);
        double[] keys = new double[order.Length];
        for (int rank = 1; rank < order.Length; rank++)
            keys[order[rank]] = keys[order[rank - 1]] + (places[rank] == places[rank - 1] ? 0 : 1);
        return Column.OfNumbers("place", keys);
    }

    private Dictionary<(long X, long Y, long Z), Point[]> Cubes(int[] rows, double chord) =>
        rows.Select(Place).GroupBy(point => Cube(point, chord)).ToDictionary(cube => cube.Key, cube => cube.ToArray());

    private void Gather(
        Dictionary<(long X, long Y, long Z), Point[]> cubes,
        (long X, long Y, long Z) cube,
        List<Point> near
    )
    {
        near.Clear();
        for (int around = options.Planar ? 9 : 0; around < (options.Planar ? 18 : 27); around++)
        {
            near.AddRange(
                cubes.GetValueOrDefault(
                    (cube.X + around % 3 - 1, cube.Y + around / 3 % 3 - 1, cube.Z + around / 9 - 1),
                    []
                )
            );
        }
    }

    private static (long X, long Y, long Z) Cube(Point point, double chord)
    {
        double side = Math.Max(chord, 1e-12);
        return ((long)Math.Floor(point.X / side), (long)Math.Floor(point.Y / side), (long)Math.Floor(point.Z / side));
    }

    [MethodImpl(Kernels.Hot)]
    private void Link(Point point, List<Point> near, double chord, RowLinks links)
    {
        List<long> pairs = links.Pairs;
        int before = pairs.Count;
        foreach (Point other in near)
        {
            if (other.Row == point.Row || point.SquaredDistance(other) > chord * chord)
                continue;
            pairs.Add(Adjacency.Pair(point.Row, other.Row));
            if (options.Rings.Count > 0)
            {
                double straight = Math.Sqrt(point.SquaredDistance(other));
                links.Values.Add(
                    new LinkValues(
                        1,
                        Math.Min(_radius, options.Planar ? straight : 2 * EarthRadius * Math.Asin(straight / 2))
                    )
                );
            }
        }

        if (pairs.Count - before > Limits.Neighbours || pairs.Count > Limits.Links)
        {
            throw new InputException(
                $"A radius of {_radius.Exact()} makes more than {Limits.Neighbours.Grouped()} neighbours "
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
