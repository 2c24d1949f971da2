namespace Spillover.Nuisance;

/// <summary>
/// A model of treatments and outcomes in whole clusters, free of the built-in assumption that only the share of treated
/// neighbours matters.
/// </summary>
public interface IClusterModel
{
    /// <summary>
    /// Fits one fold's model, and returns a function that gives the nuisance functions of a cluster that it has not
    /// seen. They may use that cluster's covariates, but never its observed treatments or outcomes. Folds are fitted in
    /// parallel.
    /// </summary>
    Func<Cluster, ClusterNuisance> Fit(IReadOnlyList<Cluster> training, ulong seed, CancellationToken cancellation);
}

/// <summary>
/// The fitted treatment law H and outcome means G of one cluster. Treatment vectors hold 0 or 1 for each unit.
/// </summary>
public abstract class ClusterNuisance
{
    /// <summary>π: the unit's marginal probability of treatment.</summary>
    public abstract double Propensity(int unit);

    /// <summary>H(a): the probability of this vector.</summary>
    public abstract double TreatmentProbability(ReadOnlySpan<int> treatment);

    /// <summary>G(a): writes each unit's mean outcome under this vector.</summary>
    public abstract void OutcomeMeans(ReadOnlySpan<int> treatment, Span<double> means);

    /// <summary>
    /// The probability that at least <paramref name="count"/> units are treated, which tpb needs. By default it is
    /// enumerated, for up to 20 units.
    /// </summary>
    public virtual double ProbabilityAtLeast(int count, int clusterSize)
    {
        if (clusterSize > Limits.EnumeratedUnits)
        {
            throw new InputException(
                $"A cluster of {clusterSize} is too large to enumerate. Override "
                    + "ClusterNuisance.ProbabilityAtLeast to use tpb with this model."
            );
        }

        int[] treatment = new int[clusterSize];
        double total = 0;
        do total += treatment.Count(1) >= count ? TreatmentProbability(treatment) : 0;
        while (NextVector(treatment));
        return total;
    }

    /// <summary>Counts in binary; false after the last vector.</summary>
    internal static bool NextVector(Span<int> treatment)
    {
        foreach (ref int digit in treatment)
        {
            if ((digit ^= 1) == 1)
                return true;
        }
        return false;
    }
}
