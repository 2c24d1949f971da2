using System.Runtime.CompilerServices;

namespace Spillover.Model.Averages;

/// <summary>A list of numbers for each key from 0, all in one array.</summary>
internal sealed record IndexLists(int[] Starts, int[] Items)
{
    public int Keys => Starts.Length - 1;

    public ReadOnlySpan<int> this[int key] => Items.AsSpan(Starts[key], Starts[key + 1] - Starts[key]);

    public static IndexLists Empty(int keys) => new(new int[keys + 1], []);

    /// <summary>Each call adds one key's items to the list that it is given.</summary>
    public static IndexLists Of(int keys, Action<int, List<int>> addItems)
    {
        int[] starts = new int[keys + 1];
        List<int> items = [];
        for (int key = 0; key < keys; key++)
        {
            addItems(key, items);
            starts[key + 1] = items.Count;
        }

        return new IndexLists(starts, [.. items]);
    }

    /// <summary>For each of so many items, the keys that list it, in order.</summary>
    [MethodImpl(Kernels.Hot)]
    public IndexLists Transposed(int items)
    {
        // Each start is first held one place on, and moves into its own as its list is filled.
        int[] starts = new int[items + 2];
        foreach (int item in Items)
            starts[item + 2]++;
        for (int item = 2; item < starts.Length; item++)
            starts[item] += starts[item - 1];
        int[] keys = new int[Items.Length];
        for (int key = 0; key < Keys; key++)
        {
            foreach (int item in this[key])
                keys[starts[item + 1]++] = key;
        }

        return new IndexLists(starts[..^1], keys);
    }
}
