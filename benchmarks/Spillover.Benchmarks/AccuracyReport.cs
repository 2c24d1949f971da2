using Spillover.Learning.Stacking;

namespace Spillover.Benchmarks;

/// <summary>
/// Each learner's root mean squared error against the true function, trained on 250 clusters and averaged over draws.
/// </summary>
internal static class AccuracyReport
{
    public static void Print(int draws)
    {
        (string Name, IReadOnlyList<ILearner> Library)[] libraries =
        [
            .. Learners.Default.Select(learner => (learner.Name, (IReadOnlyList<ILearner>)[learner])),
            ("four", [Learners.Glm, Learners.Forest, Learners.Gam, Learners.Nnet]),
            ("default", Learners.Default),
        ];
        Markdown.Table(
            ["Design", .. libraries.Select(library => library.Name), "default ÷ best member"],
            RegressionProblem.All.Select(problem =>
            {
                double[] errors = Array.ConvertAll(libraries, library =>
                    ParallelEnumerable
                        .Range(0, draws)
                        .Select(draw => Error(problem, library.Library, (ulong)draw))
                        .Average()
                );
                return (string[])
                    [problem.Name, .. errors.Select(error => $"{error:F4}"), $"{errors[^1] / errors[..^2].Min():F2}"];
            })
        );
    }

    private static double Error(RegressionProblem problem, IReadOnlyList<ILearner> library, ulong draw)
    {
        var (fresh, truth) = problem.Draw(500, 1_000_000 + draw);
        double[] predictions = new double[truth.Length];
        SuperLearner.Fit(library, problem.Draw(250, draw).Data, draw, default).Predict(fresh.Features, predictions);
        return Math.Sqrt(predictions.Zip(truth, (predicted, mean) => Math.Pow(predicted - mean, 2)).Average());
    }
}
