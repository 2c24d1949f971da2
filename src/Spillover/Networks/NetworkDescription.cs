using Spillover.Neighbourhoods;
using Spillover.Options;
using Spillover.Results;

namespace Spillover.Networks;

/// <summary>The number of neighbours of each unit, and some clusters' links.</summary>
internal sealed record NetworkDrawing(NetworkSummary Network) : Drawing;

/// <summary>What there is to say of a network.</summary>
internal sealed class NetworkDescription(NetworkSummary network, RunSettings settings) : INeighbourhoodDescription
{
    public object Summary => network;

    public string Interference =>
        "A unit's outcome depends on its own treatment and its neighbours' only, and not on theirs in "
        + $"turn. Its neighbours are {Definition}. Clusters are independent.";

    public string SizeName => LinkedUnits.SizeName;

    public IEnumerable<Chapter> Chapters =>
        [
            new(
                "The network",
                [
                    new Prose(
                        $"{Counts(network)} A unit with none has no spillover, and is in the averages all the same."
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
                ]
            ),
        ];

    public static string Counts(NetworkSummary network) =>
        (network.Reading is { } reading ? $"The links are {reading}. " : "")
        + $"{network.Links.Counted("link")}: units have "
        + $"{((double)network.Links / network.Neighbours.Sum()).Rounded()} neighbours "
        + $"on average (median {Median(network.Neighbours)}) and at most {(network.Neighbours.Count - 1).Grouped()}, "
        + $"and {network.Neighbours[0].Grouped()} have none.";

    private string Definition =>
        settings.Number(NetworkSettings.Radius) is { } radius
            ? $"the units of its cluster within {radius.Exact()} metres"
            : "the units of its cluster that it is linked to"
                + (network.LinksSha256 is { } hash ? $" (in the file whose SHA-256 is {hash})" : "");

    public IEnumerable<Passage> Preamble(RunHeader header, RunDiagnostics diagnostics) => [new Prose(Counts(network))];

    public string Method(RunHeader header, RunDiagnostics diagnostics) => $"A unit's neighbours were {Definition}. ";

    public IEnumerable<Concern?> Concerns(
        FittedRun run,
        RunDiagnostics diagnostics,
        Func<RowPlace, Moments[]> moments
    ) =>
        [
            .. Concern.Raised(run.Header, NetworkDesign.BetweenCode),
            .. Concern.Raised(run.Header, NetworkDesign.AloneCode),
        ];

    private static int Median(IReadOnlyList<int> counts)
    {
        int half = (counts.Sum() + 1) / 2;
        return counts.TakeWhile(count => (half -= count) > 0).Count();
    }
}
