using System.Diagnostics.CodeAnalysis;

namespace Spillover.Model.Averages;

/// <summary>A new place for each value of a series.</summary>
internal sealed class Shuffle(int[] places)
{
    // Series that shared a list of members still do.
    private readonly Dictionary<int[], int[]> _members = [];

    public T[] Of<T>(T[] values)
    {
        var moved = new T[values.Length];
        for (int place = 0; place < values.Length; place++)
            moved[places[place]] = values[place];
        return moved;
    }

    [return: NotNullIfNotNull(nameof(values))]
    public ClusterValues? Of(ClusterValues? values)
    {
        if (values?.Members is not { } members)
            return values is null ? null : values.With(null, Of(values.Kept));
        int[] moved = FeatureMatrix.Gather(places, members);
        double[] kept = [.. values.Kept];
        Array.Sort(moved, kept);
        return values.With(_members.TryAdd(members, moved) ? moved : _members[members], kept);
    }
}
