using MathNet.Numerics;

namespace Spillover.Model.Nuisance;

/// <summary>The likelihood of a cluster intercept's σ, on top of marginal propensities that are held fixed.</summary>
internal class DependenceFit(IReadOnlyList<Cluster> clusters, double[] propensities)
{
    // Threshold: The cluster intercept is used, or `unmodelled-dependence` raised, below this p-value. A needless
    // intercept adds noise to every weight.
    public const double TestLevel = 0.01;

    // Threshold: The same for known chances. They are a lottery's, which is taken at its word unless the data plainly
    // refute it.
    private const double LevelIfKnown = 1e-4;

    // Threshold: σ stops here, since clusters that are wholly treated or untreated would send it to infinity. Half of
    // it is a sign of `cluster-level-treatment`.
    public const double LargestSigma = 10;

    private readonly double _margin = propensities.Min(propensity =>
        propensity == TreatmentLaw.Never ? 0.5 : Math.Min(propensity, 1 - propensity)
    );

    /// <summary>In a giant cluster, the small error that the propensities share would pass for an intercept.</summary>
    public static Cluster[] Tested(ClusteredData data) => [.. data.Clusters.Except(data.Giants)];

    /// <summary>Under σ = 0 the likelihood ratio is an equal mixture of χ²₀ and χ²₁.</summary>
    public static double PValue(double likelihoodRatio) =>
        likelihoodRatio > 0 ? SpecialFunctions.Erfc(Math.Sqrt(likelihoodRatio / 2)) / 2 : 1;

    public static double Level(bool areKnown) => areKnown ? LevelIfKnown : TestLevel;

    public virtual DependenceTest Test() => Test(Maximise());

    public DependenceTest Test((double Sigma, double LikelihoodRatio) maximum)
    {
        var (z, correlation) = PairScore();
        return new DependenceTest(
            maximum.Sigma,
            maximum.LikelihoodRatio,
            PValue(maximum.LikelihoodRatio),
            correlation,
            z
        );
    }

    /// <summary>
    /// The sum over pairs of neighbours of their residuals' product, standardised across clusters; and the correlation
    /// that it implies.
    /// </summary>
    public (double Z, double Correlation) PairScore()
    {
        double total = 0;
        double squares = 0;
        double scale = 0;
        foreach (Cluster cluster in clusters)
        {
            var (products, spreads) = PairSums(cluster);
            total += products;
            squares += products * products;
            scale += spreads;
        }

        return squares > 0 ? (total / Math.Sqrt(squares), total / scale) : (0, 0);
    }

    /// <summary>The maximum likelihood σ, and twice its gain in log-likelihood over independence.</summary>
    public (double Sigma, double LikelihoodRatio) Maximise()
    {
        // The pair score is the likelihood's slope in σ² at zero.
        var (z, correlation) = PairScore();
        if (z <= 0)
            return (0, 0);

        (double Sigma, double Value) low = At(0),
            middle = At(Math.Clamp(2.2 * Math.Sqrt(correlation), 0.02, 3));
        double independent = low.Value;
        var high = At(1.3 * middle.Sigma);
        while (high.Value > middle.Value)
        {
            if (high.Sigma == LargestSigma)
                return (LargestSigma, 2 * (high.Value - independent));
            low = middle;
            middle = high;
            high = At(Math.Min(LargestSigma, 1.5 * high.Sigma));
        }
        while (middle.Value < low.Value)
        {
            if (middle.Sigma < 0.01)
                return (0, 0);
            (middle, high) = (At(middle.Sigma / 2), middle);
        }

        // Parabolic steps within the bracket; every third step cuts its wider side, so that no end can stick.
        for (int step = 1; step <= 40 && high.Sigma - low.Sigma > 1e-3; step++)
        {
            double left = middle.Sigma - low.Sigma,
                right = high.Sigma - middle.Sigma;
            double leftFall = middle.Value - low.Value,
                rightFall = middle.Value - high.Value;
            double move =
                (right * right * leftFall - left * left * rightFall) / (2 * (right * leftFall + left * rightFall));
            if (Math.Max(leftFall, rightFall) < 1e-3 || (step > 3 && Math.Abs(move) < 5e-4))
                break;
            if (step % 3 == 0 || !(Math.Abs(move) >= 5e-4))
                move = right > left ? 0.2 * right : -0.2 * left;
            var trial = At(middle.Sigma + move);
            if (trial.Value > middle.Value)
                (low, middle, high) = move > 0 ? (middle, trial, high) : (low, trial, middle);
            else
                (low, high) = move > 0 ? (low, trial) : (trial, high);
        }
        return (middle.Sigma, 2 * (middle.Value - independent));
    }

    public double LogLikelihood(double sigma) => LogLikelihood(new InterceptMarginals(sigma, _margin));

    public InterceptMarginals FitMarginals() => new(Maximise().Sigma, _margin);

    protected IReadOnlyList<Cluster> Clusters => clusters;

    protected double[] Propensities => propensities;

    /// <summary>Of the treatments of some units that share an intercept.</summary>
    protected static double LogLikelihood(
        InterceptMarginals marginals,
        ReadOnlySpan<double> own,
        ReadOnlySpan<int> treatment
    )
    {
        double[] chances = marginals.BaseChances(own);
        return TreatmentLaw.LogProduct(chances, treatment, out _)
            + InterceptIntegral.Log(chances, treatment.Count(1), marginals.Sigma);
    }

    protected virtual double LogLikelihood(InterceptMarginals marginals) =>
        clusters
            .Where(cluster => cluster.Size > 1)
            .Sum(cluster =>
                LogLikelihood(marginals, propensities.AsSpan(cluster.Start, cluster.Size), cluster.Treatment)
            );

    /// <summary>Over a cluster's pairs of neighbours, the products of their residuals and of their standard deviations.</summary>
    protected virtual (double Products, double Spreads) PairSums(Cluster cluster)
    {
        (double Residuals, double Spreads) earlier = default;
        (double Products, double Spreads) sums = default;
        for (int unit = 0; unit < cluster.Size; unit++)
        {
            var (residual, spread) = Residual(cluster, unit);
            sums = (sums.Products + residual * earlier.Residuals, sums.Spreads + spread * earlier.Spreads);
            earlier = (earlier.Residuals + residual, earlier.Spreads + spread);
        }

        return sums;
    }

    protected (double Residual, double Spread) Residual(Cluster cluster, int unit)
    {
        double propensity = propensities[cluster.Start + unit];
        return propensity == TreatmentLaw.Never
            ? (0, 0)
            : (cluster.Data.Treatment[cluster.Start + unit] - propensity, Math.Sqrt(propensity * (1 - propensity)));
    }

    private (double Sigma, double Value) At(double sigma) => (sigma, LogLikelihood(sigma));
}
