namespace Spillover.Preparation;

/// <summary>Reads the columns that stand in for what would otherwise be fitted or drawn.</summary>
internal static class GivenColumns
{
    /// <summary>A design may allow chances of 0 and 1, where it treats nobody or everybody.</summary>
    public static double[] Propensity(Column column, ClusteredData data, bool allowsCertainty)
    {
        double[] values =
        [
            .. data.Values(column.Name).Select((value, unit) => data.IsEligible(unit) ? value : TreatmentLaw.Never),
        ];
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
                    + "correct it, name the units that can be treated with --eligible, or leave such clusters out with --where."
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
            int[] units = data.EligibleIn([cluster]);
            int certain = Array.Find(units.Append(-1).ToArray(), unit => unit < 0 || values[unit] is 0 or 1);
            if (certain < 0 || Array.TrueForAll(units, unit => values[unit] == values[certain]))
                continue;
            throw new InputException(
                $"The propensity {column.Name.Quoted()} is {values[certain].Exact()} in "
                    + $"{Table.RowName(data.SourceRows[certain])}, but not in all of its cluster. "
                    + "The treated and the untreated would then be different kinds of unit. Name the units that can be "
                    + "treated with --eligible, or leave the column out and report only the mean and the overall effect."
            );
        }

        return values;
    }
}
