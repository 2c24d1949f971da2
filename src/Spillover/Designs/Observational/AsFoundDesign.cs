namespace Spillover.Designs.Observational;

/// <summary>Treatment as it was found, with no model of how it came about.</summary>
internal sealed class AsFoundDesign(Units units, bool countsNeighbours) : IDesign
{
    public Messages Messages { get; } =
        Messages.Join(
            units.InspectVariance(),
            Messages.Warning(countsNeighbours ? DroppedRows.FindIncomplete(units.Selection) : null)
        );

    public VarianceRule Variance { get; } = units.Variance();

    public IDesignDescription Describe(RunSettings settings, IOutcome outcome) => new AsFoundDescription(settings);
}

internal sealed class AsFoundDescription(RunSettings settings) : SlopeDesignDescription
{
    public override string Sources =>
        "Robert M. Bell and Daniel F. McCaffrey, \"Bias Reduction in Standard Errors for Linear Regression with Multi-Stage Samples\"";

    public override IEnumerable<string> Assumptions(RunDiagnostics diagnostics) =>
        [
            "No unmeasured confounding: "
                + (
                    settings.Covariates is [_, ..] covariates
                        ? $"beyond {(settings.PropensityLearners is null ? "straight lines in " : "")}{covariates.Listed(30)}"
                        : "with no covariates given"
                )
                + ", nothing affects both the outcome and own or neighbours' treatment. The data cannot test this.",
        ];
}
