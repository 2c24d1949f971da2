namespace Spillover.Policies;

/// <summary>One policy's distribution over a cluster's treatment vectors, whose entries are 0 or 1.</summary>
public abstract class Allocation
{
    /// <summary>
    /// A further term of φ at the observed vector alone. It is added exactly, since a sample would hardly ever meet it.
    /// </summary>
    public virtual double InfluenceAtObserved => 0;

    /// <summary>Q(a): the probability of this vector under the policy.</summary>
    public abstract double Probability(ReadOnlySpan<int> treatment);

    /// <summary>
    /// φ(a): the observed cluster's influence on Q(a). It is zero unless Q depends on the fitted treatment law.
    /// </summary>
    public virtual double Influence(ReadOnlySpan<int> treatment) => 0;

    /// <summary>
    /// The chance that a subsampled vector treats this unit. The nearer to Q, the less noise; the default is uniform.
    /// </summary>
    public virtual double Proposal(int unit) => 0.5;

    /// <summary>Returns Q(a) + φ(a), and writes for each unit the same summed over that unit's own treatment.</summary>
    internal virtual double Masses(Span<int> treatment, Span<double> neighbourMasses, bool withInfluence)
    {
        double mass = Mass(treatment, withInfluence);
        for (int j = 0; j < treatment.Length; j++)
        {
            treatment[j] ^= 1;
            neighbourMasses[j] = mass + Mass(treatment, withInfluence);
            treatment[j] ^= 1;
        }
        return mass;
    }

    private double Mass(ReadOnlySpan<int> treatment, bool withInfluence) =>
        Probability(treatment) + (withInfluence ? Influence(treatment) : 0);
}
