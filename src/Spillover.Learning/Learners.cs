using Spillover.Learning.Linear;
using Spillover.Learning.Networks;
using Spillover.Learning.Stacking;
using Spillover.Learning.Trees;

namespace Spillover.Learning;

/// <summary>
/// The built-in learners. Each serves binary and continuous responses at any scale, and tunes itself.
/// </summary>
public static class Learners
{
    /// <summary>Main-effects linear or logistic regression, by unpenalised maximum likelihood.</summary>
    public static ILearner Glm { get; } = new GlmLearner();

    /// <summary>Lasso or elastic net, with the penalty chosen by cross-validation.</summary>
    public static ILearner Glmnet { get; } = new ElasticNetLearner();

    /// <summary>Additive penalised splines, with each one's smoothness chosen from the data.</summary>
    public static ILearner Gam { get; } = new GamLearner();

    /// <summary>Adaptive hinge splines with two-way interactions.</summary>
    public static ILearner Mars { get; } = new MarsLearner();

    /// <summary>A random forest that samples whole groups.</summary>
    public static ILearner Forest { get; } = new ForestLearner();

    /// <summary>Gradient-boosted trees with early stopping.</summary>
    public static ILearner Boost { get; } = new BoostLearner();

    /// <summary>An average of networks with one hidden layer.</summary>
    public static ILearner Nnet { get; } = new NetworkLearner();

    /// <summary>The response's mean, whatever the features.</summary>
    public static ILearner Mean { get; } = new MeanLearner();

    /// <summary>Every built-in learner but <see cref="Mean"/>.</summary>
    public static IReadOnlyList<ILearner> Default { get; } = [Glm, Glmnet, Gam, Mars, Forest, Boost, Nnet];

    internal static IReadOnlyList<ILearner> All { get; } = [.. Default, Mean];
}
