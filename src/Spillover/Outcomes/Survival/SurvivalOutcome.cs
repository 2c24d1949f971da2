namespace Spillover.Outcomes.Survival;

/// <summary>
/// A censored time to an event. Its outcomes are the risk by each horizon, or the event-free time up to it.
/// </summary>
internal sealed record SurvivalOutcome(
    ExposureInputs Inputs,
    TimeGrid Grid,
    bool IsRestrictedMean,
    ModelSettings Settings
) : IResponse
{
    public IReadOnlyList<NamedResponse> Names =>
        [.. Grid.HorizonSteps.Select(step => NamedResponse.Outcome with { Horizon = Grid.Ends[step] })];

    public double[]? Complete => null;

    public ResponseStatuses Statuses(int response)
    {
        int last = Grid.HorizonSteps[response];
        return new ResponseStatuses(ResponseKind.Timed, [.. Grid.Exits.Zip(Grid.Causes, (exit, cause) => cause switch
                    {
                        _ when exit > last => ResponseStatus.Survivor,
                        ExitCause.Event => ResponseStatus.Event,
                        ExitCause.Competing => IsRestrictedMean ? ResponseStatus.Event : ResponseStatus.Seen,
                        _ => exit == last ? ResponseStatus.Survivor : ResponseStatus.Lost,
                    })]);
    }

    /// <summary>The response by the end of a step, from what has happened by then.</summary>
    public double Value(Course course, int step) =>
        IsRestrictedMean
            ? course.LostTime + course.Surviving * Grid.Ends[step]
            : 1 - course.Surviving - course.RuledOut;

    public IResponseFit Fit(Covariates covariates, Cluster[] training, ulong seed, CancellationToken cancellation) =>
        new SurvivalModel(this, covariates, training, seed, cancellation);
}

/// <summary>The chances of no exit yet and of a competing one, and the sum of the exits' times by their chances.</summary>
internal record struct Course(double Surviving, double RuledOut, double LostTime);
