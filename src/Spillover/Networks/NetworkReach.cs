using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Spillover.Averages;
using Spillover.Data;
using Spillover.Exposure;
using Spillover.Learning.Numerics;
using Spillover.Preparation;

namespace Spillover.Networks;

/// <summary>
/// Two clusters depend on each other if some of their units' neighbourhoods, each with its own unit, touch a common cluster;
/// or if they come within the range that was given. Without clusters, each unit is one.
/// </summary>
internal sealed class NetworkReach(ClusteredData data, Adjacency links, Proximity? map, AnalysisOptions options)
    : IReach
{
    private const long MostSteps = 20_000_000_000;

    public Dependents Dependents => field ??= Find();

    public double[] Ranges =>
        Math.Max(options.DependenceRange ?? 0, map is null ? 2 : 2 * options.Radius ?? 0) is var own && map is null
            ? [own, Math.Ceiling(1.5 * own), 2 * own]
            : [own, 1.5 * own, 2 * own];

    private Lists Undirected => field ??= Lists.Of(data.UnitCount, add => EachLink(
                (unit, neighbour) =>
                {
                    add(unit, neighbour);
                    add(neighbour, unit);
                }
            ));

    public Action<int, List<int>> Within(double range) =>
        map?.Within(range, data.SourceRows) ?? WithinSteps((int)range);

    private static InputException TooDense() =>
        new(
            $"More than {Limits.DependentPairs.Grouped()} pairs of units depend on each other, as when nearly all name one unit or the radius spans "
                + "the map. Few independent units would remain. Leave out the links to such a hub, or give a smaller --radius or --dependence-range."
        );

    private Dependents Find()
    {
        int parts = data.Clusters.Length;
        Lists touched = Lists.Of(parts, add => EachTouch(add));
        Lists touching = Lists.Of(parts, add => EachTouch((part, other) => add(other, part)));
        if (Enumerable.Range(0, parts).Max(part => Math.Pow(touching[part].Length, 2)) / 2 > Limits.DependentPairs)
            throw TooDense();
        Action<int, List<int>>? within = options.DependenceRange is { } range ? Within(range) : null;
        int[] starts = new int[parts + 1];
        int[] marks = new int[parts];
        List<int> later = [];
        List<int> near = [];
        long steps = 0;
        for (int part = 0; part < parts; part++)
        {
            foreach (int common in touched[part])
            {
                if (later.Count - starts[part] < parts - 1 - part)
                    steps += AddLater(touching[common], part, marks, later);
            }

            near.Clear();
            for (int unit = 0; within is not null && unit < data.Clusters[part].Size; unit++)
                within(data.Clusters[part].Start + unit, near);
            foreach (ref int unit in CollectionsMarshal.AsSpan(near))
                unit = data.ClusterOf[unit];
            steps += AddLater(CollectionsMarshal.AsSpan(near), part, marks, later);
            starts[part + 1] =
                later.Count <= Limits.DependentPairs && steps <= MostSteps ? later.Count : throw TooDense();
        }

        return new Dependents(starts, [.. later]);
    }

    [MethodImpl(Kernels.Hot)]
    private static int AddLater(ReadOnlySpan<int> others, int part, int[] marks, List<int> later)
    {
        foreach (int other in others)
        {
            if (other > part && marks[other] != part + 1)
            {
                marks[other] = part + 1;
                later.Add(other);
            }
        }

        return others.Length;
    }

    private void EachLink(Action<int, int> add)
    {
        for (int unit = 0; unit < data.UnitCount; unit++)
        {
            foreach (int member in links.Of(unit))
                add(unit, data.Clusters[data.ClusterOf[unit]].Start + member);
        }
    }

    /// <summary>Each cluster with itself, and once with every other in which one of its units has a neighbour.</summary>
    private void EachTouch(Action<int, int> add)
    {
        int[] marks = new int[data.Clusters.Length];
        for (int part = 0; part < marks.Length; part++)
            add(part, part);
        EachLink(
            (unit, neighbour) =>
            {
                var (part, other) = (data.ClusterOf[unit], data.ClusterOf[neighbour]);
                if (other != part && marks[other] != part + 1)
                    add(part, other);
                marks[other] = part + 1;
            }
        );
    }

    private Action<int, List<int>> WithinSteps(int steps)
    {
        int[] marks = new int[data.UnitCount];
        int search = 0;
        return (unit, found) =>
        {
            int next = found.Count;
            found.Add(unit);
            marks[unit] = ++search;
            for (int step = 0; step < steps && next < found.Count; step++)
            {
                for (int end = found.Count; next < end; next++)
                {
                    foreach (int other in Undirected[found[next]])
                    {
                        if (marks[other] != search)
                            found.Add(other);
                        marks[other] = search;
                    }
                }
            }
        };
    }

    /// <summary>A list for each key, in one array.</summary>
    private sealed class Lists(int[] starts, int[] items)
    {
        public ReadOnlySpan<int> this[int key] => items.AsSpan(starts[key]..starts[key + 1]);

        /// <summary>The pairs are asked for twice: to count them, and to place them.</summary>
        public static Lists Of(int keys, Action<Action<int, int>> eachPair)
        {
            int[] starts = new int[keys + 2];
            eachPair((key, _) => starts[key + 2]++);
            for (int key = 2; key < starts.Length; key++)
                starts[key] += starts[key - 1];
            int[] items = new int[starts[^1]];
            eachPair((key, item) => items[starts[key + 1]++] = item);
            return new Lists(starts, items);
        }
    }
}
