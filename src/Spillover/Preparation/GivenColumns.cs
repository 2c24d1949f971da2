using Spillover.Data;
using Spillover.Learning;
using Spillover.Learning.Numerics;

namespace Spillover.Preparation;

/// <summary>Reads the columns that stand in for what would otherwise be fitted or drawn.</summary>
internal static class GivenColumns
{
    /// <summary>A design may allow chances of 0 and 1, where it treats nobody or everybody.</summary>
    public static double[] Propensity(Column column, ClusteredData data, bool allowsCertainty)
    {
        double[] values = data.Values(column.Name);
        int bad = Array.FindIndex(Kernels.Sequence(values.Length), unit =>
            values[unit] is not (> 0 and < 1) && !(allowsCertainty && values[unit] == data.Treatment[unit])
        );
        return bad < 0
            ? RequireLikeChances(column, data, values)
            : throw new InputException(
                $"The propensity {column.Name.Quoted()} is "
                    + $"{column.Text(data.SourceRows[bad]) ?? "missing"} in {Table.RowName(data.SourceRows[bad])}. "
                    + "Every unit needs a probability "
                    + $"{(allowsCertainty ? "under which its treatment could occur" : "strictly between 0 and 1")}; "
                    + "correct it, or leave such clusters out with --where."
            );
    }

    /// <summary>By cluster, from 0.</summary>
    public static int[] Folds(Column column, ClusteredData data, int? expected)
    {
        if (Array.FindIndex(data.SourceRows, column.IsMissing) is >= 0 and var gap)
        {
            throw new InputException(
                $"The fold column {column.Name.Quoted()} is missing in "
                    + $"{Table.RowName(data.SourceRows[gap])}. Give every row its cluster's fold."
            );
        }

        var (folds, count) = ClusterKeys.Ranks(column, data.SourceRows);
        if (
            Array.Find(data.Clusters, cluster =>
                folds.AsSpan(cluster.Start, cluster.Size).ContainsAnyExcept(folds[cluster.Start])
            ) is
            { } split
        )
        {
            throw new InputException(
                $"The fold column {column.Name.Quoted()} splits cluster "
                    + $"{split.Id.Quoted()}. Give all units of a cluster the same fold."
            );
        }

        if (count < 2)
        {
            throw new InputException(
                $"The fold column {column.Name.Quoted()} has one value. Cross-fitting needs at least two folds."
            );
        }

        if (expected is { } asked && asked != count)
        {
            throw new InputException(
                $"--folds is {asked}, but {column.Name.Quoted()} has {count} folds. Leave --folds out."
            );
        }

        return FeatureMatrix.Gather(folds, Array.ConvertAll(data.Clusters, cluster => cluster.Start));
    }

    /// <summary>A unit that could not have the other treatment has no place in the mean at it, which its neighbours have.</summary>
    private static double[] RequireLikeChances(Column column, ClusteredData data, double[] values)
    {
        foreach (Cluster cluster in data.Clusters)
        {
            ReadOnlySpan<double> own = values.AsSpan(cluster.Start, cluster.Size);
            if (own.IndexOfAny(0, 1) is not (>= 0 and var certain) || !own.ContainsAnyExcept(own[certain]))
                continue;
            throw new InputException(
                $"The propensity {column.Name.Quoted()} is {own[certain].Exact()} in "
                    + $"{Table.RowName(data.SourceRows[cluster.Start + certain])}, but not in all of its cluster. "
                    + "The treated and the untreated would then be different kinds of unit. Such a study needs "
                    + "--eligible, which this version lacks; leave those units out with --where, or leave the "
                    + "column out and report only the mean and the overall effect."
            );
        }

        return values;
    }
}
