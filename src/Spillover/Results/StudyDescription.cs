using Spillover.Averages;
using Spillover.Policies;

namespace Spillover.Results;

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
    public IStudyPart[] Parts => [Design, Neighbours, Sampling, Response];

    /// <summary>The summary of this type, if some part has one.</summary>
    public T? Summary<T>()
        where T : class => Parts.Select(part => part.Summary).OfType<T>().FirstOrDefault();
}

/// <summary>What any part of a study may have to say. It says nothing by default.</summary>
internal interface IStudyPart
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

    /// <summary>Its warnings that bear on rows. It may ask for the moments of any row, by repeat.</summary>
    IEnumerable<Concern?> Concerns(FittedRun run, RunDiagnostics diagnostics, Func<RowPlace, Moments[]> moments) => [];

    /// <summary>Its summaries of the doubts that the rows' evidence raised.</summary>
    IEnumerable<Notice?> Warnings(EstimatedRows rows) => [];
}

/// <summary>How treatment came about, and what is independent.</summary>
internal interface IDesignDescription : IStudyPart
{
    DesignWording Wording { get; }

    /// <summary>Whose method it is.</summary>
    string Sources => Product.Citation;

    /// <summary>Whether the design itself can leave a row empty, so that an empty row is no fault.</summary>
    bool HasUndefinedRows { get; }

    /// <summary>Whether a policy's values are separate cases, and not points on a curve.</summary>
    bool HasDiscreteValues { get; }

    /// <summary>Whether its rows are means and effects along policies, and not the effects of what happened.</summary>
    bool ComparesPolicies => true;

    /// <summary>Whom one of the three means is of, where its usual title would mislead.</summary>
    string? MeanTitle(Estimand mean) => null;

    /// <summary>Whether the design gives one of the three means nothing to be estimated from.</summary>
    bool IsUndefined(MeanEvidence evidence, int mean);

    EvidenceBounds Bounds(MeanEvidence evidence, bool isGroup);

    /// <summary>How one population's sums by cluster become an estimate and its variance.</summary>
    IPooling Pooling(SamplingFrame? frame, int[] folds, int domain);

    /// <summary>From the effective number of independent parts that carry a row's variance.</summary>
    double DegreesOfFreedom(double effectiveParts);

    /// <summary>The effects of own treatment that the findings read aloud, each with the words that lead to it.</summary>
    IEnumerable<(string Premise, Estimate Row)> DirectEffects(
        IEnumerable<Estimate> rows,
        GridDescription grid,
        string treatment
    );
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
internal interface INeighbourhoodDescription : IStudyPart
{
    /// <summary>The assumption of who affects whom, which leads the others.</summary>
    string Interference { get; }

    /// <summary>What the size of a neighbourhood is called.</summary>
    string SizeName { get; }
}

/// <summary>Who is averaged over.</summary>
internal interface ISamplingDescription : IStudyPart
{
    IReadOnlyList<GroupSummary> Groups { get; }

    /// <summary>In words; null if all units are averaged as in the paper.</summary>
    string? Averaging(DesignWording design);
}

/// <summary>What is measured.</summary>
internal interface IResponseDescription : IStudyPart
{
    bool IsProportion { get; }

    string AxisLabel { get; }

    /// <summary>The doubt of a mean too many of whose units were not seen.</summary>
    string LossCode { get; }

    /// <summary>What follows the notice of clipped chances, with a space before it.</summary>
    string ClippingNote => "";

    /// <summary>The outcome, as a sentence of the findings names it.</summary>
    string Phrase(Slice slice);

    /// <summary>The least and greatest that it can be; null in format version 1, if it is continuous.</summary>
    (double Least, double Greatest)? Range(Slice slice);
}
