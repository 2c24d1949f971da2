namespace Spillover.Common;

/// <summary>What is needed of graphs in general.</summary>
internal static class Graph
{
    /// <summary>For each of so many nodes, one node that all of its component share.</summary>
    public static int[] ComponentRoots(int nodes, IEnumerable<(int First, int Second)> edges)
    {
        int[] parents = Kernels.Sequence(nodes);
        int Root(int node)
        {
            while (parents[node] != node)
                node = parents[node] = parents[parents[node]];
            return node;
        }

        foreach (var (first, second) in edges)
            parents[Root(first)] = Root(second);
        return Arrays.Of(nodes, Root);
    }
}
