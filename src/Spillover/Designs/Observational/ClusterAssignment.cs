namespace Spillover.Designs.Observational;

/// <summary>Finds treatment that was given to whole clusters, which no model of units' own chances describes.</summary>
internal static class ClusterAssignment
{
    // Threshold: Treatment is taken as given to whole clusters if this share are wholly treated or untreated, which
    // allows for slips of recording.
    private const double LeastWholeShare = 0.95;

    // Threshold: So many clusters that are all whole show `cluster-level-treatment` at once. Fewer small ones may be so
    // by chance.
    private const int FewestWhole = 10;

    // Threshold: Otherwise this share of the clusters must have nobody treated, or everybody, since fewer hardly move
    // the weights.
    private const double LeastAtEnd = 0.1;

    // Threshold: They must also be so many times what Chao's estimate predicts, since that is only a lower bound.
    private const double TimesExpected = 6;

    public static Check Check { get; } = new("cluster-level-treatment", Find);

    /// <summary>
    /// From the counts before any fitting, or else from the fitted intercept. A large σ alone does not show it, since
    /// covariates that decide treatment can give one too.
    /// </summary>
    public static string? Explain(RunFacts facts) =>
        facts.Raised(Check.Code)
        ?? (
            IsShown(facts.Header.Data.Variables[0], facts.Diagnostics.Dependence?.Sigma)
                ? WholeClusters().Message
                : null
        );

    /// <summary>The same, before there is a run.</summary>
    public static bool IsShown(Messages raised, ClusteredData data, double? sigma) =>
        raised.Warnings.Any(warning => warning.Code == Check.Code)
        || IsShown(
            VariableSummary.Of(new("", Array.ConvertAll(data.Treatment, own => (double)own)), data.Clusters),
            sigma
        );

    public static Notice? Of(ClusteredData data, AnalysisOptions options)
    {
        Cluster[] clusters = Array.FindAll(data.Clusters, cluster => cluster.EligibleCount > 1);
        int untreated = clusters.Count(cluster => cluster.TreatedCount == 0);
        int treated = clusters.Count(cluster => cluster.TreatedCount == cluster.EligibleCount);
        if (
            clusters.Length >= FewestWhole
            && Math.Min(untreated, treated) > 1
            && untreated + treated == clusters.Length
        )
        {
            return WholeClusters();
        }

        bool anyExcluded = HasExcessAtEnd(clusters, cluster => cluster.TreatedCount);
        if (!anyExcluded && !HasExcessAtEnd(clusters, cluster => cluster.EligibleCount - cluster.TreatedCount))
            return null;
        if (untreated + treated >= LeastWholeShare * clusters.Length)
            return WholeClusters();

        string which = anyExcluded
            ? $"nobody is treated in {untreated.Grouped()}"
            : $"everyone is treated in {treated.Grouped()}";
        string own = options.Treatment.InExpression() + (options.Treated is { } level ? $" == \"{level}\"" : "");
        string open =
            $"mean({own}, {string.Join(", ", options.Cluster.Select(Phrases.InExpression))}) {(anyExcluded ? "> 0" : "< 1")}";
        string where = options.Where is { } earlier ? $"({earlier}) and {open}" : open;
        bool canChoose = options.Cluster.Count > 0 && (anyExcluded || options.Eligible is null);
        return Check.Raise(
            $"Treatment looks assigned by cluster: {which} of the "
                + $"{data.Clusters.Length.Counted("cluster")}, far more than the others' shares can explain. "
                + "No model of units' own chances describes that, so the weights cannot be trusted. "
                + "If clusters were randomised, name their arm with --arm."
                + (canChoose ? $" Otherwise keep to the other clusters, with --where {where.InShell()}." : ""),
            canChoose ? [new Remedy(asked => asked with { Where = where })] : []
        );
    }

    private static Finding? Find(RunFacts facts)
    {
        GridPoint[] points = facts.Header.Grids.Points();
        bool IsSpared(int point) =>
            TreatmentLawChecks.IsObservedWorld(facts.Header, point)
            || (
                IsByWholeClusters(facts.Header.Data.Variables[0])
                && points[point] is { Grid.Policy: "typeb", Parameter: 0 or 1 }
            );
        return Explain(facts) is { } message
            ? new Finding(_ => message, row => TreatmentLawChecks.NeedsLaw(row, IsSpared))
            {
                Explains = [DoubtCodes.PoorSupport],
            }
            : null;
    }

    private static bool IsShown(VariableSummary treatment, double? sigma) =>
        IsByWholeClusters(treatment) && sigma > DependenceFit.LargestSigma / 2;

    private static bool IsByWholeClusters(VariableSummary treatment) =>
        treatment is { Low: 0, High: 1, Clusters: var counts }
        && counts[0] + counts[^1] >= LeastWholeShare * counts.Sum();

    private static Notice WholeClusters() =>
        Check.Raise(
            "Treatment looks assigned by cluster: nearly every cluster is wholly treated "
                + "or wholly untreated, so a unit's own treatment "
                + "cannot be told from its neighbours'. If clusters were randomised, name their arm with --arm. "
                + "Otherwise only the overall effect of typeb:0,1 can be estimated."
        );

    /// <summary>
    /// However much clusters differ, the numbers with a count of one and of two predict roughly how many have none
    /// (Chao's estimate). Many times that number were never open to treatment.
    /// </summary>
    private static bool HasExcessAtEnd(Cluster[] clusters, Func<Cluster, int> count)
    {
        int[] counts = [.. clusters.Where(cluster => cluster.EligibleCount > 3).Select(count)];
        double none = counts.Count(0);
        double ones = counts.Count(1) + Math.Sqrt(counts.Count(1) + 1);
        double expected = ones * ones / (2 * (counts.Count(2) + 1));
        return none >= LeastAtEnd * counts.Length && none > TimesExpected * expected + 3;
    }
}
