namespace Spillover.Designs.Observational;

/// <summary>
/// Units that came by their treatment in a way that the covariates explain, or with chances that are known.
/// </summary>
internal sealed class ObservationalDesign : IDesign
{
    public ObservationalDesign(
        Sample sample,
        ISampling sampling,
        AnalysisOptions options,
        double[]? lotteryChances = null
    )
    {
        KnownChances = lotteryChances
            ?? (
                sample.Roles.Propensity is { } known
                    ? GivenColumns.Propensity(known, sample.Data, allowsCertainty: false)
                    : null
            );
        SampleChecks.CheckClusters(sample, options);
        Messages = Messages.Join(
            sampling.CheckSamplingUnits(options),
            Messages.Warning(
                options.DeclaresLottery
                    ? null
                    : RandomisationSigns.Of(sample.Data, sample.Roles)
                        ?? DecidingCovariate.Of(sample.Data, sample.Roles),
                DroppedRows.FindIncomplete(sample.Selection)
            )
        );
        Variance = sample.Variance(sampling.Frame);
    }

    /// <summary>Each unit's chance of treatment, if it was given.</summary>
    public double[]? KnownChances { get; }

    public VarianceRule Variance { get; }

    public Messages Messages { get; }

    public IDesignDescription Describe(RunSettings settings) => new ObservationalDescription(settings);
}
