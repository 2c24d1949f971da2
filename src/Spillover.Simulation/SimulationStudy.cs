using Spillover.Simulation.Options;

namespace Spillover.Simulation;

/// <summary>One simulated analysis. Its arrays follow the order of the estimates, and are empty if it failed.</summary>
internal sealed record Replicate(
    int Clusters,
    int Index,
    string? Failure,
    double[] Estimates,
    double[] StdErrors,
    double[] BandWidths,
    int[] Unsupported,
    string[] Warnings
)
{
    /// <summary>How far each interval reaches above its estimate, on the log scale for a ratio.</summary>
    public double[] Widths { get; init; } = [];

    /// <summary>And below it.</summary>
    public double[] LowerWidths { get; init; } = [];

    /// <summary>The rows for which a polynomial shape went beyond the shares observed.</summary>
    public int[] Extrapolated { get; init; } = [];

    /// <summary>Whether a user would have been told to doubt this estimate, for any reason but that.</summary>
    public bool IsWarned(int row) => Array.BinarySearch(Unsupported, row) >= 0;
}

/// <summary>
/// Many analyses of data drawn from one design. A replicate depends only on the seed, its number of clusters and its
/// index.
/// </summary>
internal sealed class SimulationStudy
{
    private readonly Scenario _design;
    private readonly AnalysisOptions _options;

    public SimulationStudy(Scenario design, AnalysisOptions options, IReadOnlyList<int> clusterCounts)
    {
        _design = design;
        _options = options;
        Request request = Request
            .Of(DeclaredOptions.WithLinks(options, design.Neighbours.HasLinks ? new Table() : null))
            .Checked();
        int folds = CrossFitting.Of(options).Folds;
        if (options.Policies.FirstOrDefault(grid => grid.Policy is CoveragePolicy or LeastPolicy) is { } learned)
        {
            throw new InputException(
                $"The {learned.Policy.Name} policy is defined by a fitted model, so a "
                    + "design gives it no true value to score against. "
                    + "Use typeb, cips, cms or tpb."
            );
        }

        DeclaredOptions.Check(design, request);
        int fewest = request.Taken().Contains(MethodSettings.Folds) ? folds : 2;

        foreach (int clusters in clusterCounts)
        {
            Simulator.CheckSize(design, clusters);
            if (clusters < fewest)
            {
                throw new InputException($"--clusters {clusters} is too few for this analysis. Give {fewest} or more.");
            }
        }

        // Mistakes in the options would fail every replicate, so one generous sample finds them first.
        var (generous, links) = Simulator.DrawWithLinks(
            design,
            design.Neighbours.FixedUnits ?? (int)Math.Max(folds, 20_000 / design.Sizes.Mean),
            0
        );
        var (study, outcome) = Studies
            .Of(generous, Request.Of(DeclaredOptions.WithLinks(options, links)), new Workers(1, default))
            .Single();
        Layout = study.Header(outcome).Layout;
        Settings = request.Saved(request.Options with { Id = options.Id, Links = null });
    }

    public Layout Layout { get; }
    public RunSettings Settings { get; }

    /// <summary>
    /// Runs these replicates, one to a thread, and hands each to <paramref name="finished"/> as it ends.
    /// </summary>
    public Replicate[] Run(
        IReadOnlyList<(int Clusters, int Index)> wanted,
        Action<Replicate> finished,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        return new Workers(_options.Threads, cancellation).Map(
            wanted.Count,
            task =>
            {
                Replicate replicate = Run(wanted[task].Clusters, wanted[task].Index, cancellation);
                finished(replicate);
                return replicate;
            },
            progress
        );
    }

    private Replicate Run(int clusters, int index, CancellationToken cancellation)
    {
        ulong seed = RandomStream.Derive((ulong)_options.Seed, "replicate", clusters, index);
        var (table, links) = Simulator.DrawWithLinks(_design, clusters, seed);
        try
        {
            var alone = new Workers(1, cancellation);
            AnalysisResult result = Summariser.Summarise(
                Analysis.Fit(table, DeclaredOptions.WithLinks(_options, links) with { Seed = (long)seed }, alone),
                alone
            );
            IReadOnlyList<Estimate> rows = [.. result.Estimates, .. result.GroupDifferences];
            if (!result.Layout.Groups.SequenceEqual(Layout.Groups))
                return Failed("The sample did not have the design's usual groups.");
            if (result.Layout.Rows.Length != Layout.Rows.Length)
                return Failed("The sample did not have the design's usual rows.");
            return result.Warnings.Any(warning => warning.Code == DoubtCodes.Overflow)
                ? Failed("The weights overflowed.")
                : new Replicate(
                    clusters,
                    index,
                    null,
                    [.. rows.Select(row => row.Value)],
                    [.. rows.Select(row => row.StdError)],
                    [.. rows.Select(row => Reach(row, row.BandHigh ?? row.ConfHigh))],
                    [.. Enumerable.Range(0, rows.Count).Where(row => !rows[row].Supported)],
                    [.. result.Warnings.Select(warning => warning.Code).Distinct()]
                )
                {
                    Widths = [.. rows.Select(row => Reach(row, row.ConfHigh))],
                    Extrapolated =
                    [
                        .. Enumerable
                            .Range(0, rows.Count)
                            .Where(row => rows[row].Doubts.Contains(DoubtCodes.Extrapolation)),
                    ],
                    LowerWidths = [.. rows.Select(row => -Reach(row, row.ConfLow))],
                };

            static double Reach(Estimate row, double limit) => row.Scale.Linked(limit) - row.Scale.Linked(row.Value);
        }
        catch (InputException failure)
        {
            return Failed(failure.Message);
        }

        Replicate Failed(string reason) => new(clusters, index, reason, [], [], [], [], []);
    }
}
