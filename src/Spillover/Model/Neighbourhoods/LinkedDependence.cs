namespace Spillover.Model.Neighbourhoods;

/// <summary>
/// Dependence between the treatments of linked units. The weights need the law of one neighbourhood at a time, so σ
/// maximises the product of the neighbourhoods' likelihoods. Each is taken to the power of one over its size, so that a
/// cluster in which all are linked counts once, as it does with no links.
/// </summary>
internal sealed class LinkedDependence(IReadOnlyList<Cluster> clusters, double[] propensities, Adjacency links)
    : DependenceFit(clusters, propensities)
{
    // Evenly spaced neighbourhoods with so many links in all settle a few parameters.
    public const int EnoughLinks = 100_000;

    /// <summary>
    /// Neighbourhoods overlap, so their product gives no likelihood ratio, and the square of the pairs' score stands for
    /// one. An intercept of whole clusters shows better over all their pairs, so the stronger test counts, at twice its p.
    /// </summary>
    public override DependenceTest Test()
    {
        DependenceTest whole = new DependenceFit(Clusters, Propensities).Test();
        var (z, correlation) = PairScore();
        double statistic = Math.Max(whole.LikelihoodRatio, z > 0 ? z * z : 0);
        bool isMoreNegative = whole.CorrelationZ < Math.Min(0, z);
        return new DependenceTest(
            Maximise().Sigma,
            statistic,
            Math.Min(1, 2 * PValue(statistic)),
            isMoreNegative ? whole.Correlation : correlation,
            isMoreNegative ? whole.CorrelationZ : z
        );
    }

    protected override (double Products, double Spreads) PairSums(Cluster cluster)
    {
        (double Products, double Spreads) sums = default;
        for (int unit = 0; unit < cluster.Size; unit++)
        {
            var own = Residual(cluster, unit);
            foreach (int member in links.Of(cluster.Start + unit))
            {
                if (member < 0 && NamesInTurn(cluster, unit, member))
                    continue;
                var other = Residual(cluster, member);
                sums = (sums.Products + own.Residual * other.Residual, sums.Spreads + own.Spread * other.Spread);
            }
        }

        return sums;
    }

    protected override double LogLikelihood(InterceptMarginals marginals)
    {
        int stride = 1 + links.LinkCount / EnoughLinks;
        double total = 0;
        foreach (Cluster cluster in Clusters)
        {
            for (int unit = cluster.Index % stride; unit < cluster.Size; unit += stride)
            {
                int[] members = [unit, .. links.Of(cluster.Start + unit)];
                if (members.Length == 1)
                    continue;
                total +=
                    LogLikelihood(
                        marginals,
                        Array.ConvertAll(members, member => Propensities[cluster.Start + member]),
                        Array.ConvertAll(members, member => cluster.Data.Treatment[cluster.Start + member])
                    ) / members.Length;
            }
        }

        return total;
    }

    /// <summary>A pair that two clusters both counted would make their sums agree, and the score too large.</summary>
    private bool NamesInTurn(Cluster cluster, int unit, int member)
    {
        int other = cluster.Start + member;
        return links
                .Of(other)
                .BinarySearch(cluster.Start + unit - cluster.Data.Clusters[cluster.Data.ClusterOf[other]].Start) >= 0;
    }
}
