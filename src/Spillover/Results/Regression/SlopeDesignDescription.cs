namespace Spillover.Results.Regression;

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
            Support: "A slope's degrees of freedom count the independent clusters that carry it. Where they are few, its interval is wide.",
            Variance: null
        );

    public abstract string Sources { get; }

    public virtual string? DroppedRowWords(bool couldBeKept) => null;

    public abstract IEnumerable<string> Assumptions(RunDiagnostics diagnostics);

    public virtual string Method(RunHeader header, RunDiagnostics diagnostics) => "";

    public virtual IEnumerable<Passage> Preamble(RunHeader header, RunDiagnostics diagnostics) => [];
}
