using Spillover.Averages;
using Spillover.Data;
using Spillover.Fitting;
using Spillover.Options;
using Spillover.Policies;
using Spillover.Preparation;
using Spillover.Responses;
using Spillover.Results;
using Spillover.Scheduling;
using Spillover.Studies;
using Spillover.Weighting;

namespace Spillover.Observational;

/// <summary>Independent clusters whose units came by their treatment in a way that the covariates explain.</summary>
internal sealed class ObservationalDesign : IDesign
{
    private readonly double[]? _knownPropensities;

    public ObservationalDesign(Sample sample, ISampling sampling, AnalysisOptions options)
    {
        _knownPropensities = sample.Roles.Propensity is { } known
            ? GivenColumns.Propensity(known, sample.Data, allowsCertainty: false)
            : null;
        SampleChecks.CheckClusters(sample, options);
        Remarks = Remarks.Join(
            sampling.CheckSamplingUnits(options),
            Remarks.Warning(
                RandomisationSigns.Of(sample.Data, sample.Roles) ?? DecidingCovariate.Of(sample.Data, sample.Roles),
                DroppedRows.CompleteCases(sample.Selection)
            )
        );
        Policies = PolicySet.Of(options.Policies, sample.Data);
        Exposures = ExposureInputs.Of(sample.Data, sample.Neighbourhood);
        Covariates = sample.Covariates;
        Frame = sampling.Frame;
    }

    public PolicySet Policies { get; }

    public ExposureInputs Exposures { get; }

    public Covariates Covariates { get; }

    public SamplingFrame? Frame { get; }

    public Remarks Remarks { get; }

    public IDesignDescription Describe(RunSettings settings) => new ObservationalDescription(settings);

    public Fits Fit(Study study, int[] repeats, Workers workers, IProgress<double>? progress)
    {
        if (study.Options.Estimator == Estimator.Ipw)
            return new WeightingEstimator(study, workers).Fit(_knownPropensities);

        var source = new TreatmentSource(_knownPropensities);
        var (fits, treatments) = new CrossFitter(study, source, workers).Fit(repeats, progress);
        if (
            study.Sample.BenchmarkCovariates is not { } reduced
            || fits.Repeats is not [{ Index: 0 } first, .. var later]
        )
        {
            return fits;
        }
        return fits with
        {
            Repeats =
            [
                first with
                {
                    Benchmark = Benchmark.Fit(study, source with { AsFitted = treatments }, reduced, first, workers),
                },
                .. later,
            ],
        };
    }
}
