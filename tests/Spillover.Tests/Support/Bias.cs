namespace Spillover.Tests.Support;

internal static class Bias
{
    /// <summary>Enough that a bias of three quarters of one replicate's standard error shows.</summary>
    public const string Replicates = " --replicates 25";

    /// <summary>Of a study's rows: each bias is within its own simulation error, and that of the true value.</summary>
    public static void AssertNone(IEnumerable<Row> rows, double truthError) =>
        Every.Of(rows, row =>
            Assert.Equal(
                0,
                row.Number("bias"),
                3.5 * row.Number("mean_std_error") / Math.Sqrt(row.Number("replicates")) + truthError
            )
        );
}
