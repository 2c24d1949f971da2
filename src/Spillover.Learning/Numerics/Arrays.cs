namespace Spillover.Learning.Numerics;

internal static class Arrays
{
    /// <summary>The value at each place from 0, taken in order.</summary>
    public static T[] Of<T>(int count, Func<int, T> valueAt)
    {
        var values = new T[count];
        for (int place = 0; place < count; place++)
            values[place] = valueAt(place);
        return values;
    }
}
