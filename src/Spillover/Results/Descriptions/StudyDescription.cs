namespace Spillover.Results.Descriptions;

/// <summary>
/// The four choices that make a study, as a saved run knows them. Inference, warnings, the terminal and the report ask
/// these for whatever depends on the kind of study.
/// </summary>
internal sealed record StudyDescription(
    IDesignDescription Design,
    INeighbourhoodDescription Neighbours,
    ISamplingDescription Sampling,
    IResponseDescription Response
)
{
    public IDescription[] Estimators { get; init; } = [];

    public IDescription[] Descriptions => [Design, .. Estimators, Neighbours, Sampling, Response];

    /// <summary>The summary of this type, if some description has one.</summary>
    public T? Summary<T>()
        where T : class => Descriptions.Select(description => description.Summary).OfType<T>().FirstOrDefault();
}

/// <summary>What a study's design, estimator, neighbours, sampling or outcome may have to say. It says nothing by default.</summary>
internal interface IDescription
{
    /// <summary>Its public summary, which is also what is saved of it.</summary>
    object? Summary => null;

    /// <summary>Its sections of the report.</summary>
    IEnumerable<Chapter> Chapters => [];

    /// <summary>What the terminal prints above the estimates.</summary>
    IEnumerable<Passage> Preamble(RunHeader header, RunDiagnostics diagnostics) => [];

    /// <summary>What a causal reading needs, a sentence or two to an item.</summary>
    IEnumerable<string> Assumptions(RunDiagnostics diagnostics) => [];

    /// <summary>Its sentences in the paragraph of methods, each followed by a space.</summary>
    string Method(RunHeader header, RunDiagnostics diagnostics) => "";

    IEnumerable<Notice?> Notices(EstimatedRows rows) => [];

    /// <summary>The files that it was read from, beside the data's.</summary>
    IEnumerable<(string Contents, string Sha256)> Files => [];
}

/// <summary>How treatment came about, and what is independent.</summary>
internal interface IDesignDescription : IDescription
{
    DesignWording Wording { get; }

    /// <summary>Whose method it is.</summary>
    string Sources => Product.Citation;

    /// <summary>Whether the design itself can leave a row empty, so that an empty row is no fault.</summary>
    bool HasUndefinedRows => false;

    /// <summary>Whether a policy's values are separate cases, and not points on a curve.</summary>
    bool HasDiscreteValues => false;

    /// <summary>What an event is, where that is not the outcome's own.</summary>
    string? EventWords => null;

    /// <summary>
    /// What becomes of the rows that are left out, where it is not that they are no one's neighbours.
    /// </summary>
    string? DroppedRowWords(bool couldBeKept) => null;

    /// <summary>Whom one of the three means is of, where its usual title would mislead.</summary>
    string? MeanTitle(Estimand mean) => null;

    /// <summary>Whether the design gives a series nothing to be estimated from.</summary>
    bool IsUndefined(MeanEvidence evidence, SeriesKey key) => false;

    /// <summary>What a mean needs. The usual bounds are for weights that come from chances of treatment.</summary>
    EvidenceBounds Bounds(MeanEvidence evidence, Score score) => EvidenceBounds.OfChances(evidence, score.Key);

    /// <summary>The warning of the rows that lack support; null if none does.</summary>
    string? Shortfall(EstimatedRows rows) => null;

    /// <summary>Of a mean, from the effective number of sampling units that carry its variance.</summary>
    double DegreesOfFreedom(double effective, WeightSummary weights) =>
        EvidenceRules.DegreesOfFreedom(effective, hasBothSigns: weights.MeanError > 0);

    /// <summary>The effects of own treatment that the findings read aloud, each with the words that lead to it.</summary>
    IEnumerable<(string Premise, Estimate Row)> DirectEffects(
        IEnumerable<Estimate> rows,
        GridDescription grid,
        string treatment
    ) => [];
}

/// <summary>A design's titles and captions. Variance is null where standard errors follow the sampling design.</summary>
internal sealed record DesignWording(
    Func<GridDescription, string> PolicyTitle,
    string ComparisonTitle,
    string ComparisonCaption,
    string Support,
    string? Variance
);

/// <summary>Whose treatment affects a unit.</summary>
internal interface INeighbourhoodDescription : IDescription
{
    /// <summary>The assumption of who affects whom, which leads the others.</summary>
    string Interference { get; }

    /// <summary>Which units it leaves independent, as a sentence with a space before it; empty if that is already said.</summary>
    string Independence => "";

    /// <summary>What the size of a neighbourhood is called.</summary>
    string SizeName { get; }

    /// <summary>Whether variances sum over the pairs that depend on each other.</summary>
    bool HasDependentPairs => false;

    /// <summary>What the primary sampling units (PSUs) are, by name.</summary>
    string ClusterName(RunSettings settings) =>
        settings.Cluster.Count > 0 ? string.Join('/', settings.Cluster)
        : settings.NamesNeighbours ? "connected component"
        : "unit";
}

/// <summary>Who is averaged over.</summary>
internal interface ISamplingDescription : IDescription
{
    IReadOnlyList<GroupSummary> Groups { get; }

    /// <summary>In words; null if all units are averaged as in the paper.</summary>
    string? Averaging(DesignWording design);
}

/// <summary>What is measured.</summary>
internal interface IResponseDescription : IDescription
{
    bool IsProportion { get; }

    string AxisLabel { get; }

    /// <summary>The doubt of a mean too many of whose units were not seen.</summary>
    string LossCode { get; }

    /// <summary>What follows the notice of clipped chances, with a space before it.</summary>
    string ClippingNote => "";

    /// <summary>The outcome, as a sentence of the findings names it.</summary>
    string Phrase(Facet facet);

    /// <summary>The least and greatest that it can be; NaN where that is not known.</summary>
    (double Least, double Greatest) Range(Facet facet);
}
