namespace Spillover;

/// <summary>Summaries of a unit's cluster that can serve as covariates.</summary>
[Flags]
public enum ClusterFeatures
{
    /// <summary>No summaries.</summary>
    None = 0,

    /// <summary>The number of units.</summary>
    Size = 1,

    /// <summary>The mean of each covariate over the unit's neighbours.</summary>
    Means = 2,

    /// <summary>With those: each enters every model as it is, however few the clusters are.</summary>
    Always = 4,
}

/// <summary>The option that says what the models see of the neighbours.</summary>
internal static class FeatureSettings
{
    private static readonly string[] FeatureNames = ["none", "size", "means", "always"];

    /// <summary>What is taken of the neighbours by default, where treatment was not drawn by lot.</summary>
    public const ClusterFeatures UsualFeatures = ClusterFeatures.Size | ClusterFeatures.Means;

    public static Setting Features { get; } =
        Setting.Of(
            "--cluster-features",
            Syntax.List("size,means").Then(ParseFeatures),
            "The neighbours' number and their means, as further covariates; or none [default: size,means]",
            options => options.ClusterFeatures is { } features ? NamesOf(features) : null,
            (options, value) => options with { ClusterFeatures = value }
        ) with
        {
            AsksNothing = options => options.ClusterFeatures == ClusterFeatures.None,
            Used = options =>
                options.ClusterFeatures is { } features ? NamesOf(features).Except(["none"]).ToArray() : null,
            Echo = (settings, _) =>
                settings.List(Features!) is { } names
                    ? Syntax.Arguments("--cluster-features", Arity.List, names is [] ? "none" : names)
                    : [],
            Problem = options =>
                options switch
                {
                    { ClusterFeatures: ClusterFeatures.Always } =>
                        "--cluster-features always says how size and means are used. Name those too, as in size,means,always.",
                    {
                        ClusterFeatures: ClusterFeatures.Means or (ClusterFeatures.Means | ClusterFeatures.Always),
                        HasCovariates: false
                    } =>
                        "--cluster-features means has no effect without covariates to take the means of. Add --covariates, or leave it out.",
                    _ => null,
                },
        };

    private static ClusterFeatures ParseFeatures(string option, IReadOnlyList<string>? names) =>
        (names ?? []).Aggregate(ClusterFeatures.None, (all, name) =>
            all | Enum.GetValues<ClusterFeatures>()[Syntax.IndexOf(option, name, FeatureNames)]
        );

    private static string[] NamesOf(ClusterFeatures features) =>
        [
            .. Enum.GetValues<ClusterFeatures>()
                .Select(part => features & part)
                .Where(part => part != ClusterFeatures.None)
                .DefaultIfEmpty()
                .Select(part => FeatureNames[Array.IndexOf(Enum.GetValues<ClusterFeatures>(), part)]),
        ];
}
