namespace Spillover.Tests.Support;

/// <summary>Compares rows that were summed in different orders, as those of a run and of its shuffled series are.</summary>
internal static class Agreement
{
    private const double Rounding = 1e-9;

    /// <summary>All is relative to each row's standard error. In one connected map or network, a saved run may give fewer degrees of freedom, and never more.</summary>
    public static void Rows(IReadOnlyList<Estimate> expected, IReadOnlyList<Estimate> found, bool isConnected = false)
    {
        Assert.Equal(
            expected.Select(row => (row.Name, row.Facet, row.DoubtText)),
            found.Select(row => (row.Name, row.Facet, row.DoubtText))
        );
        Every.Of(
            expected.Zip(found).Where(rows => !double.IsNaN(rows.First.Value) || !double.IsNaN(rows.Second.Value)),
            rows =>
            {
                var (first, second) = rows;
                Assert.Equal(first.Value, second.Value, Rounding * first.StdError);
                Assert.Equal(first.StdError, second.StdError, Rounding * first.StdError);
                if (isConnected)
                    Assert.InRange(second.DegreesOfFreedom ?? 0, 0, (1 + Rounding) * first.DegreesOfFreedom ?? 0);
                else
                    Assert.Equal(first.ConfHigh, second.ConfHigh, Rounding * first.StdError);
            }
        );
    }
}
