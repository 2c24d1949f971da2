using Spillover.Learning.Stacking;

namespace Spillover.Model.Responses;

/// <summary>What is measured on each unit, and how its mean at every exposure is learned.</summary>
internal interface IResponse
{
    /// <summary>The responses that one fit serves, in the order of its predictions.</summary>
    IReadOnlyList<NamedResponse> Names { get; }

    /// <summary>By unit, the values themselves, if every one was seen and so none needs a model.</summary>
    double[]? Complete { get; }

    /// <summary>What became of each unit in one of those responses.</summary>
    ResponseStatuses Statuses(int response);

    IResponseFit Fit(Covariates covariates, Cluster[] training, ulong seed, CancellationToken cancellation);
}

/// <summary>One fold's models of the response.</summary>
internal interface IResponseFit
{
    /// <summary>Each learner's weight, by the name of its model.</summary>
    IReadOnlyList<(string Model, IReadOnlyList<LearnerOutcome> Learners)> Learners { get; }

    /// <summary>How many chances of being observed have been moved up to the margin so far.</summary>
    int Clipped { get; }

    /// <summary>
    /// Each cluster's prediction of each outcome, which is valid only until the next cluster is asked for.
    /// </summary>
    IEnumerable<(Cluster Cluster, Prediction[] Outcomes)> Tabulate(Cluster[] clusters);
}

/// <summary>
/// g at every exposure, and each unit's residual: its outcome, or what stands in for it, less g at its own exposure.
/// </summary>
internal readonly record struct Prediction(OutcomeTable Table, double[] Residuals)
{
    /// <summary>Each unit's fitted chance of being seen; null if all were.</summary>
    public double[]? SeenChances { get; init; }
}
