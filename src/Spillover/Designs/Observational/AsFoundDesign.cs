namespace Spillover.Designs.Observational;

/// <summary>Treatment as it was found, with no model of how it came about.</summary>
internal sealed class AsFoundDesign : IDesign
{
    public AsFoundDesign(Sample sample, ISampling sampling, AnalysisOptions options)
    {
        SampleChecks.CheckClusters(sample, options);
        Messages = Messages.Join(
            sampling.CheckSamplingUnits(options),
            Messages.Warning(
                options.ExposureUsed == ExposureKind.None ? null : DroppedRows.FindIncomplete(sample.Selection)
            )
        );
        Variance = sample.Variance(sampling.Frame);
    }

    public VarianceRule Variance { get; }

    public Messages Messages { get; }

    public IDesignDescription Describe(RunSettings settings) => new AsFoundDescription(settings);
}

internal sealed class AsFoundDescription(RunSettings settings) : SlopeDesignDescription
{
    public override string Sources =>
        "Robert M. Bell and Daniel F. McCaffrey, \"Bias Reduction in Standard Errors for Linear Regression with Multi-Stage Samples\"";

    public override IEnumerable<string> Assumptions(RunDiagnostics diagnostics) =>
        [
            "No unmeasured confounding: "
                + (
                    settings.OutcomeCovariates is [_, ..] covariates
                        ? $"beyond straight lines in {covariates.Listed(30)}"
                        : "with no covariates given"
                )
                + ", nothing affects both the outcome and own or neighbours' treatment. The data cannot test this.",
        ];
}
