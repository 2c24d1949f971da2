namespace Spillover.Common;

internal static class Product
{
    public const string Citation =
        "Chanhwa Lee, Donglin Zeng and Michael G. "
        + "Hudgens, \"Efficient Nonparametric Estimation of Stochastic Policy Effects with Clustered Interference\"";

    public static string Version { get; } = typeof(Product).Assembly.GetName().Version?.ToString(3) ?? "";
}
