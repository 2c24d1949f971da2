namespace Spillover.Designs.Networks;

/// <summary>The number of neighbours of each unit.</summary>
internal sealed record NetworkDrawing(NetworkSummary Network) : Drawing;

/// <summary>The standard errors against the range of dependence.</summary>
internal sealed record RangesDrawing(string Unit) : Drawing;

/// <summary>What there is to say of a network.</summary>
internal sealed class NetworkDescription(NetworkSummary network, RunSettings settings) : INeighbourhoodDescription
{
    public static Check GrowingRange { get; } =
        new Check("dependence-range", facts =>
            (facts.Study.Neighbours as NetworkDescription)?.Growing(facts.Run.Repeats[0].Ranges ?? [])
        ).CuredBy(rows =>
            [
                new Remedy(
                    options => options with { DependenceRange = rows.Run.Repeats[0].Ranges![0].Ranges[^1] },
                    Keeps.TreatmentModel
                )
                {
                    NeedsFullFit = true,
                },
            ]
        );

    public object Summary => network;

    public string Interference =>
        "A unit's outcome depends on its own treatment and its neighbours' only, and not on theirs in "
        + $"turn. Its neighbours are {Definition}.";

    public string SizeName => LinkedUnits.SizeName;

    public IEnumerable<Chapter> Chapters =>
        [
            new(
                "The network",
                [
                    new Prose(
                        $"{Counts(network)} A unit with none has no spillover. It is in the averages all the same, except under the policy neighbours."
                    ),
                    new TextTable(
                        "The account of links",
                        ["What", "Links"],
                        [
                            ["Used", network.Links.Grouped()],
                            .. network.Dropped.Select(links =>
                                new[] { $"Dropped: {links.Reason}", links.Links.Grouped() }
                            ),
                        ]
                    ),
                    new NetworkDrawing(network),
                    .. HasDependentPairs ? [new RangesDrawing(RangeUnit)] : Array.Empty<Passage>(),
                ]
            ),
        ];

    public static string Counts(NetworkSummary network) =>
        (network.Reading is { } reading ? $"The links are {reading}. " : "")
        + $"{network.Links.Counted("link")}: units have "
        + $"{((double)network.Links / network.Neighbours.Sum()).Rounded()} neighbours "
        + $"on average (median {Median(network.Neighbours)}) and at most {(network.Neighbours.Count - 1).Grouped()}, "
        + $"and {network.Neighbours[0].Grouped()} have none.";

    private bool IsRedrawn => settings is { DeclaresLottery: true, Estimator: Estimator.Regression };

    public bool HasDependentPairs => network.IsConnected && !IsRedrawn;

    private string RangeUnit =>
        settings.List(NetworkSettings.Coordinates) is not [_, ..] ? "steps along links"
        : settings[NetworkSettings.Planar] is true ? "units of distance"
        : "metres";

    private string Definition =>
        $"the units{(network.IsConnected ? "" : " of its cluster")} "
        + (
            network.Reading is null && settings.Number(NetworkSettings.Radius) is { } radius
                ? $"within {radius.Exact()} {RangeUnit}"
                : "that it is linked to"
        )
        + (settings.Text(NetworkSettings.LinkWeights) is { } weights ? $", weighted by {weights}" : "");

    public IEnumerable<(string Contents, string Sha256)> Files =>
        network.LinksSha256 is { } hash ? [("the links", hash)] : [];

    public string Independence =>
        IsRedrawn ? ""
        : !network.IsConnected ? " Clusters are independent."
        : $" Two units are independent unless their neighbourhoods {(settings.Cluster.Count == 0 ? "share a unit" : "touch a common cluster")}"
            + (
                settings.Number(NetworkSettings.DependenceRange) is { } range
                    ? $", or they lie within {range.Exact()} {RangeUnit}."
                    : "."
            );

    public IEnumerable<Passage> Preamble(RunHeader header, RunDiagnostics diagnostics) =>
        [new Prose(Counts(network) + (HasDependentPairs && header.Data.ErrorsBy is null ? Independence : ""))];

    public string Method(RunHeader header, RunDiagnostics diagnostics) =>
        $"A unit's neighbours were {Definition}."
        + (
            HasDependentPairs && header.Data.ErrorsBy is null
                ? $"{Independence} Variances sum over the dependent pairs (Conley 1999; Leung 2022). "
                : " "
        );

    private Finding? Growing(RangeCheck[] checks)
    {
        if (Array.FindAll(checks, check => check.IsGrowing) is not [var first, ..] growing)
            return null;
        return Finding.Of(
            $"The standard error of {first.Estimand.Name} is {first.StdErrors.Zip(first.Ranges, (error, range) => $"{error.Rounded(2)} at {range.Rounded()}").Listed()} {RangeUnit}, "
                + $"so units depend on each other further than was assumed. Widen --dependence-range, or add covariates that explain the likeness.",
            row => Array.Exists(growing, check => check.Estimand == row.Estimand)
        );
    }

    private static int Median(IReadOnlyList<int> counts)
    {
        int half = (counts.Sum() + 1) / 2;
        return counts.TakeWhile(count => (half -= count) > 0).Count();
    }
}
