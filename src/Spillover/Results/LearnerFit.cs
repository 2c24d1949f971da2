using Spillover.Learning.Stacking;

namespace Spillover.Diagnostics;

/// <summary>One learner's weight in one model, averaged over the fits.</summary>
public sealed record LearnerFit
{
    /// <summary>
    /// <c>propensity</c>, <c>outcome</c>, or <c>observed</c> for the chance that an outcome is not missing.
    /// </summary>
    public required string Model { get; init; }

    /// <summary>The learner's name.</summary>
    public required string Learner { get; init; }

    /// <summary>Its weight in the ensemble.</summary>
    public required double Weight { get; init; }

    /// <summary>Its cross-validated mean squared error; null for a learner that was fitted alone.</summary>
    public required double? Loss { get; init; }

    /// <summary>Why it was left out of one or more fits, if it was.</summary>
    public required string? Failure { get; init; }

    internal static IEnumerable<LearnerFit> Average(string model, IEnumerable<IReadOnlyList<LearnerOutcome>> fits) =>
        Average([
            .. fits.Select(fit =>
                fit.Select(outcome => new LearnerFit
                {
                    Model = model,
                    Learner = outcome.Name,
                    Weight = outcome.Weight,
                    Loss = outcome.Loss,
                    Failure = outcome.Failure,
                })
            ),
        ]);

    internal static IEnumerable<LearnerFit> Average(IReadOnlyList<IEnumerable<LearnerFit>> fits) =>
        fits.SelectMany(fit => fit)
            .GroupBy(learner => $"{learner.Model} {learner.Learner}")
            .Select(same =>
                same.First() with
                {
                    Weight = same.Sum(learner => learner.Weight) / fits.Count,
                    Loss = same.Average(learner => learner.Loss),
                    Failure = same.Select(learner => learner.Failure).FirstOrDefault(failure => failure is not null),
                }
            );

    /// <summary>Each model's learners, averaged over the folds that fitted it.</summary>
    internal static IEnumerable<LearnerFit> ByModel(
        IEnumerable<(string Model, IReadOnlyList<LearnerOutcome> Learners)> fits
    ) => fits.GroupBy(fit => fit.Model, fit => fit.Learners).SelectMany(model => Average(model.Key, model));
}
