namespace Spillover.Model.Exposure;

/// <summary>One cluster's fitted law of treatment, as its units' exposures see it.</summary>
internal abstract class Exposures(Cluster units, double[] propensities, TreatmentLaw law)
{
    public Cluster Units => units;

    /// <summary>π, by source: the units, and then any neighbours outside the cluster.</summary>
    public double[] Propensities => propensities;

    /// <summary>H, for the whole cluster.</summary>
    public TreatmentLaw Law => law;

    /// <summary>The law of a policy that treats units independently, once its chances are filled in.</summary>
    public abstract IndependentLaw Independent { get; }

    /// <summary>The cluster that a source lies in, and its place there.</summary>
    public virtual (Cluster Cluster, int Unit) Source(int source) => (units, source);

    /// <summary>One over the chance of the unit's own treatment, given those of its neighbours.</summary>
    public abstract double OwnInverse(int unit);

    public abstract int Neighbours(int unit);

    public abstract int TreatedNeighbours(int unit);

    /// <summary>Writes the unit's table H(t, s), by the count s.</summary>
    public abstract void Chances(int unit, Span<double> untreated, Span<double> treated);
}
