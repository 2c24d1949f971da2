using MathNet.Numerics;
using Spillover.Data;

namespace Spillover.Nuisance;

/// <summary>The likelihood of a cluster intercept's σ, on top of marginal propensities that are held fixed.</summary>
internal sealed class DependenceFit(IReadOnlyList<Cluster> clusters, double[] propensities)
{
    public const double TestLevel = 0.01;

    /// <summary>Clusters that are always wholly treated or wholly untreated would send σ to infinity.</summary>
    public const double LargestSigma = 10;

    private readonly double _margin = propensities.Min(propensity => Math.Min(propensity, 1 - propensity));

    /// <summary>In a giant cluster, the small error that the propensities share would pass for an intercept.</summary>
    public static DependenceFit ForTest(ClusteredData data, double[] propensities) =>
        new([.. data.Clusters.Except(data.Giants)], propensities);

    /// <summary>Under σ = 0 the likelihood ratio is an equal mixture of χ²₀ and χ²₁.</summary>
    public static double PValue(double likelihoodRatio) =>
        likelihoodRatio > 0 ? SpecialFunctions.Erfc(Math.Sqrt(likelihoodRatio / 2)) / 2 : 1;

    /// <summary>
    /// The sum over pairs of neighbours of their residuals' product, standardised across clusters; and the correlation
    /// that it implies.
    /// </summary>
    public (double Z, double Correlation) PairScore()
    {
        double total = 0,
            squares = 0,
            scale = 0;
        foreach (var cluster in clusters)
        {
            double residuals = 0,
                spreads = 0,
                pairs = 0;
            for (int j = 0; j < cluster.Size; j++)
            {
                double propensity = propensities[cluster.Start + j],
                    residual = cluster.Treatment[j] - propensity;
                double spread = Math.Sqrt(propensity * (1 - propensity));
                pairs += residual * residuals;
                scale += spread * spreads;
                residuals += residual;
                spreads += spread;
            }
            total += pairs;
            squares += pairs * pairs;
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

    public double LogLikelihood(double sigma)
    {
        var marginals = new InterceptMarginals(sigma, _margin);
        double total = 0;
        foreach (var cluster in clusters.Where(cluster => cluster.Size > 1))
        {
            double[] chances = marginals.BaseChances(propensities.AsSpan(cluster.Start, cluster.Size));
            total +=
                TreatmentLaw.LogProduct(chances, cluster.Treatment, out _)
                + InterceptIntegral.Log(chances, cluster.TreatedCount, sigma);
        }
        return total;
    }

    public InterceptMarginals FitMarginals() => new(Maximise().Sigma, _margin);

    private (double Sigma, double Value) At(double sigma) => (sigma, LogLikelihood(sigma));
}
