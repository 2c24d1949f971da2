using Spillover.Averages;
using Spillover.Data;
using Spillover.Options;
using Spillover.Policies;
using Spillover.Responses;
using Spillover.Results;
using Spillover.Scheduling;

namespace Spillover.Studies;

/// <summary>
/// How treatment came about and what is independent. A design has its own folds and fitter, and describes itself for
/// everything that comes after fitting.
/// </summary>
internal interface IDesign
{
    PolicySet Policies { get; }

    /// <summary>What a model of a response sees beside the covariates.</summary>
    ExposureInputs Exposures { get; }

    /// <summary>The sample's covariates, with any that the design adds.</summary>
    Covariates Covariates { get; }

    /// <summary>How clusters' values are pooled; null for the paper's mean of the folds' means.</summary>
    SamplingFrame? Frame { get; }

    /// <summary>What it found in the data.</summary>
    Remarks Remarks { get; }

    IDesignDescription Describe(RunSettings settings);

    /// <summary>
    /// Fits the repeats with these indices. Each has a point for every response, population and policy value, in the
    /// layout's order, and three series of clusters' sums for each point.
    /// </summary>
    Fits Fit(Study study, int[] repeats, Workers workers, IProgress<double>? progress);
}

/// <summary>Some repeats, and what their fitter has to say of them.</summary>
internal sealed record Fits(RepeatFit[] Repeats, Remarks Remarks);
