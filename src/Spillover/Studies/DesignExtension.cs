using Spillover.Averages;
using Spillover.Data;
using Spillover.Options;
using Spillover.Policies;
using Spillover.Responses;
using Spillover.Results;
using Spillover.Scheduling;

namespace Spillover.Studies;

/// <summary>A design that adds to the fit of another, and is otherwise the same.</summary>
internal abstract class DesignExtension(IDesign inner) : IDesign
{
    public PolicySet Policies => inner.Policies;

    public ExposureInputs Exposures => inner.Exposures;

    public Covariates Covariates => inner.Covariates;

    public virtual SamplingFrame? Frame => inner.Frame;

    public Remarks Remarks => inner.Remarks;

    public IDesignDescription Describe(RunSettings settings) => inner.Describe(settings);

    public virtual Fits Fit(Study study, int[] repeats, Workers workers, IProgress<double>? progress) =>
        inner.Fit(study, repeats, workers, progress);
}
