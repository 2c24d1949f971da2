namespace Spillover.Results.Descriptions;

/// <summary>
/// What all designs share whose only rows are slopes, which have no weights to judge.
/// </summary>
internal abstract class SlopeDesignDescription : IDesignDescription
{
    public DesignWording Wording { get; } =
        new(
            PolicyTitle: grid => grid.Policy,
            ComparisonTitle: "",
            ComparisonCaption: "",
            Support: "A slope's degrees of freedom count the independent parts of the study that carry it. Where they are few, its interval is wide.",
            Variance: null
        );

    public abstract string Sources { get; }

    public bool HasUndefinedRows => true;

    public bool HasDiscreteValues => false;

    public bool IsUndefined(MeanEvidence evidence, SeriesKey key) => false;

    public EvidenceBounds Bounds(MeanEvidence evidence, Score score) => new(0, 0, DoubtCodes.PoorSupport);

    public double DegreesOfFreedom(double effectiveParts, WeightSummary weights) => 1.5 * effectiveParts - 1;

    public abstract IEnumerable<string> Assumptions(RunDiagnostics diagnostics);

    public virtual string Method(RunHeader header, RunDiagnostics diagnostics) => "";

    public virtual IEnumerable<Passage> Preamble(RunHeader header, RunDiagnostics diagnostics) => [];
}
