using MathNet.Numerics;

namespace Spillover.Designs.Trials;

/// <summary>
/// How much the clusters' numbers treated vary about their arm's share, as a ratio to the binomial variance. A fixed number
/// gives nearly none, coin flips give one, and choice gives more.
/// </summary>
internal sealed record CountDispersion(double Ratio, int DegreesOfFreedom)
{
    // Threshold: Coin flips are suggested from this ratio to the binomial variance, which is halfway from a fixed
    // number's 0 to their 1.
    private const double LeastForCoins = 0.5;

    // Threshold: A greater ratio is `unbalanced-treatment`, since no lottery gives it.
    private const double MostByDesign = 2;

    // Threshold: It must also reject at this level, since a trial is taken at its word.
    private const double Level = 1e-4;

    public Assignment Suggested => Ratio >= LeastForCoins ? Assignment.Bernoulli : Assignment.Fixed;

    public bool IsExcessive =>
        Ratio > MostByDesign
        && SpecialFunctions.GammaUpperRegularized(DegreesOfFreedom / 2.0, Ratio * DegreesOfFreedom / 2) < Level;

    public static CountDispersion Of(ClusteredData data, int[] armOf, double[]? knownChances)
    {
        double squares = 0;
        double binomial = 0;
        int freedom = 0;
        foreach (
            Cluster[] arm in data
                .Clusters.Where(cluster => cluster.EligibleCount > 0)
                .GroupBy(cluster => armOf[cluster.Index])
                .Select(own => own.ToArray())
        )
        {
            double share =
                (double)arm.Sum(cluster => cluster.TreatedCount)
                / Math.Max(1, arm.Sum(cluster => cluster.EligibleCount));
            double Sum(Cluster cluster, Func<double, double> ofChance) =>
                Enumerable
                    .Range(cluster.Start, cluster.Size)
                    .Where(data.IsEligible)
                    .Sum(unit => ofChance(knownChances?[unit] ?? share));
            double variance = arm.Sum(cluster => Sum(cluster, chance => chance * (1 - chance)));
            if (variance == 0)
                continue;

            // A share that is taken from the same clusters uses up one of them.
            int free = arm.Length - (knownChances is null ? 1 : 0);
            squares += arm.Sum(cluster => Math.Pow(cluster.TreatedCount - Sum(cluster, chance => chance), 2));
            binomial += variance * free / arm.Length;
            freedom += free;
        }

        return new CountDispersion(squares / binomial, freedom);
    }
}
