using System.Runtime.InteropServices;

namespace Spillover.Designs.Networks;

/// <summary>
/// Two clusters depend on each other if some of their units' neighbourhoods, each with its own unit, touch a common cluster;
/// or if they come within the range that was given. Without clusters, each unit is one.
/// </summary>
internal sealed class NetworkDependence(
    ClusteredData data,
    Adjacency links,
    Proximity? map,
    AnalysisOptions options,
    bool refusesOnePiece
) : IDependenceRange
{
    public Dependents Dependents => field ??= Find();

    public double[] Ranges =>
        Math.Max(options.DependenceRange ?? 0, map is null ? 2 : 2 * options.Radius ?? 0) is var own && map is null
            ? [own, Math.Ceiling(1.5 * own), 2 * own]
            : [own, 1.5 * own, 2 * own];

    /// <summary>By unit, those that it names.</summary>
    private IndexLists Named => IndexLists.Of(data.UnitCount, (unit, named) =>
        {
            foreach (int member in links.Of(unit))
                named.Add(data.Clusters[data.ClusterOf[unit]].Start + member);
        });

    /// <summary>By unit, those that it names and those that name it.</summary>
    private IndexLists Undirected => field ??= BothWays(Named);

    /// <summary>Each cluster with itself, and once with every other in which one of its units has a neighbour.</summary>
    private IndexLists Touched => field ??= Touches();

    private IndexLists Touching => field ??= Touched.Transposed(data.Clusters.Length);

    public Action<int, List<int>> DependentOn()
    {
        Action<int, List<int>> addNear = Near();
        return (psu, found) =>
        {
            foreach (int common in Touched[psu])
                found.AddRange(Touching[common]);
            addNear(psu, found);
        };
    }

    public Action<int, List<int>> Within(double range)
    {
        Action<int, List<int>> ofUnit = map?.Within(range, data.SourceRows) ?? WithinSteps((int)range);
        return (psu, found) =>
        {
            Cluster cluster = data.Clusters[psu];
            int before = found.Count;
            for (int unit = cluster.Start; unit < cluster.Start + cluster.Size; unit++)
            {
                if (unit == cluster.Start || !IsAtPlaceOfLast(unit))
                    ofUnit(unit, found);
            }

            foreach (ref int unit in CollectionsMarshal.AsSpan(found)[before..])
                unit = data.ClusterOf[unit];
        };
    }

    private static IndexLists BothWays(IndexLists named)
    {
        IndexLists naming = named.Transposed(named.Keys);
        return IndexLists.Of(named.Keys, (unit, others) =>
        {
            others.AddRange(named[unit]);
            others.AddRange(naming[unit]);
        });
    }

    private bool IsAtPlaceOfLast(int unit) =>
        map is not null && map.Position(data.SourceRows[unit]) == map.Position(data.SourceRows[unit - 1]);

    private Dependents Find()
    {
        if (refusesOnePiece)
            TotalDependence.Check(data, DependentOn(), options);
        return new DependentsSearch(Touched, Touching).Find(Near())
            ?? throw new InputException(
                $"More than {Limits.DependentPairs.Grouped()} pairs of units depend on each other, too many to keep. "
                    + "Keep each unit's closest ties, or give a smaller --radius or --dependence-range."
            );
    }

    private Action<int, List<int>> Near() => options.DependenceRange is { } range ? Within(range) : (_, _) => { };

    private IndexLists Touches()
    {
        int[] marks = new int[data.Clusters.Length];
        return IndexLists.Of(marks.Length, (psu, touched) =>
        {
            Cluster cluster = data.Clusters[psu];
            touched.Add(psu);
            marks[psu] = psu + 1;
            for (int unit = 0; unit < cluster.Size; unit++)
            {
                foreach (int member in links.Of(cluster.Start + unit))
                {
                    int other = data.ClusterOf[cluster.Start + member];
                    if (marks[other] != psu + 1)
                        touched.Add(other);
                    marks[other] = psu + 1;
                }
            }
        });
    }

    private Action<int, List<int>> WithinSteps(int steps)
    {
        IndexLists undirected = Undirected;
        bool[] isFound = new bool[data.UnitCount];
        return (unit, found) =>
        {
            int first = found.Count;
            int next = first;
            found.Add(unit);
            isFound[unit] = true;
            for (int step = 0; step < steps && next < found.Count; step++)
            {
                for (int end = found.Count; next < end && found.Count - first < isFound.Length; next++)
                {
                    foreach (int other in undirected[found[next]])
                    {
                        if (isFound[other])
                            continue;
                        found.Add(other);
                        isFound[other] = true;
                    }
                }
            }

            foreach (int other in CollectionsMarshal.AsSpan(found)[first..])
                isFound[other] = false;
        };
    }
}
