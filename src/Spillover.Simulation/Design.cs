using Spillover.Expressions;
using Spillover.Learning.Numerics;

namespace Spillover.Simulation;

/// <summary>A world to simulate: cluster sizes, covariates drawn in order, then treatment, then outcome.</summary>
internal sealed record Design(
    string Name,
    int Clusters,
    SizeDistribution Sizes,
    IReadOnlyList<Covariate> Covariates,
    TreatmentModel Treatment,
    OutcomeLaw Outcome
)
{
    public const string ClusterColumn = "cluster",
        IdColumn = "id",
        TimeColumn = "time",
        Share = "share";

    public TrialPlan? Trial { get; init; }

    /// <summary>Where there is one, the outcome marks whether it came before censoring.</summary>
    public TimeLaw? Event { get; init; }

    public TimeLaw? Censoring { get; init; }

    /// <summary>
    /// The mean of the Poisson number of others that each unit names; null if its whole cluster affects it.
    /// </summary>
    public double? MeanNeighbours { get; init; }

    public SurveyPlan Survey { get; init; } = new(null, null, null);

    /// <summary>What an analysis adjusts for unless told otherwise.</summary>
    public IEnumerable<string> UsualCovariates => VisibleCovariates.Where(name => name != Survey.Weights);

    public IEnumerable<string> VisibleCovariates =>
        Covariates.Where(covariate => !covariate.Hidden).Select(covariate => covariate.Name);
}

/// <summary>An expression of a design, with where it was written.</summary>
internal sealed record DesignFormula(Formula Formula, string Place)
{
    public InputException Error(double value, string requirement) =>
        new(
            $"{Place}: {Formula.Text.Quoted()} came to {value.Exact()}, but must be "
                + $"{requirement}. Bound it, with expit(), min() or max()."
        );
}

internal sealed record Covariate(
    string Name,
    bool IsClusterLevel,
    bool Hidden,
    Distribution Distribution,
    IReadOnlyList<DesignFormula> Parameters
);

/// <summary>The probability is the marginal one; an intercept adds dependence without changing it.</summary>
internal sealed record TreatmentModel(string Name, DesignFormula Probability, double InterceptSd);

/// <summary>Binary unless it has a standard deviation. Observed is the chance that an outcome is not missing.</summary>
internal sealed record OutcomeLaw(string Name, DesignFormula Mean, DesignFormula? Sd, DesignFormula? Observed);

/// <summary>
/// The covariates that are a survey's weights, strata and groups. The weights also define the population of the true
/// values.
/// </summary>
internal sealed record SurveyPlan(string? Weights, string? Strata, string? By);

/// <summary>
/// A two-stage trial: each arm's saturation and its share of the clusters. Either a fixed number is treated in a
/// cluster, or each unit by a coin.
/// </summary>
internal sealed record TrialPlan(double[] Saturations, double[] Allocation, bool IsFixed)
{
    public const string Column = "arm";

    public static int FixedCount(double saturation, int size) =>
        (int)Math.Round(saturation * size, MidpointRounding.AwayFromZero);

    /// <summary>
    /// Each cluster's saturation. Every block gets the arms in their shares, as nearly as its size allows.
    /// </summary>
    public double[] Assign(double[] blocks, RandomStream random)
    {
        double[] assigned = new double[blocks.Length];
        foreach (
            int[] block in random
                .Permutation(blocks.Length)
                .GroupBy(cluster => blocks[cluster])
                .Select(block => block.ToArray())
        )
        {
            foreach (var (turn, cluster) in block.Index())
            {
                double left = (turn + 0.5) / block.Length * Allocation.Sum();
                assigned[cluster] = Saturations[Allocation.TakeWhile(share => (left -= share) > 0).Count()];
            }
        }

        return assigned;
    }

    public int[] Treat(double saturation, int size, RandomStream random) =>
        Array.ConvertAll(random.Permutation(size), place =>
            (IsFixed ? place < FixedCount(saturation, size) : random.NextUniform() < saturation) ? 1 : 0
        );

    /// <summary>The chance of each number treated.</summary>
    public double[] Counts(double saturation, int size) =>
        [
            .. Enumerable
                .Range(0, size + 1)
                .Select(count =>
                    IsFixed
                        ? (count == FixedCount(saturation, size) ? 1 : 0)
                        : MathNet.Numerics.Distributions.Binomial.PMF(saturation, size, count)
                ),
        ];
}
