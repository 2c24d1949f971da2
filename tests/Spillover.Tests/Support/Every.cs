namespace Spillover.Tests.Support;

/// <summary>Checks each of some items, and fails if there are none, as a filter that matches nothing would leave.</summary>
internal static class Every
{
    public static void Of<T>(IEnumerable<T> items, Action<T> check)
    {
        T[] all = [.. items];
        Assert.NotEmpty(all);
        Assert.All(all, check);
    }
}
