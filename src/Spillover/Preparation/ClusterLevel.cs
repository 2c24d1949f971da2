namespace Spillover.Preparation;

/// <summary>Reads a column that must have one value for each whole cluster.</summary>
internal static class ClusterLevel
{
    /// <summary>Each cluster's level, numbered from 0 in the order of the ids.</summary>
    public static int[] Of(Column column, ClusteredData data, string role)
    {
        if (Array.FindAll(data.SourceRows, column.IsMissing) is [_, ..] gaps)
        {
            throw new InputException(
                $"The {role} {column.Name.Quoted()} is missing in {Table.RowName(gaps.Min())}. Give every "
                    + "row its cluster's, or leave such rows out with --where."
            );
        }

        int[] levels = ClusterKeys.Ranks(column, data.SourceRows).Ranks;
        foreach (Cluster cluster in data.Clusters)
        {
            if (
                levels.AsSpan(cluster.Start, cluster.Size).IndexOfAnyExcept(levels[cluster.Start])
                is not (>= 0 and var other)
            )
            {
                continue;
            }
            string At(int unit) =>
                $"{column.Label(data.SourceRows[unit])?.Quoted()} in {Table.RowName(data.SourceRows[unit])}";
            throw new InputException(
                $"The {role} {column.Name.Quoted()} varies within cluster {cluster.Id.Quoted()}: it is "
                    + $"{At(cluster.Start)} and {At(cluster.Start + other)}. "
                    + $"A cluster lies in one {role}; if cluster ids restart in each, name both columns in --cluster."
            );
        }
        return Array.ConvertAll(data.Clusters, cluster => levels[cluster.Start]);
    }
}
