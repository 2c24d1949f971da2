using Spillover.Data;
using Spillover.Nuisance;

namespace Spillover.Exposure;

/// <summary>One cluster's fitted law of treatment, as its units' exposures see it.</summary>
internal abstract class Exposures(Cluster units, double[] propensities, TreatmentLaw law)
{
    public Cluster Units => units;

    /// <summary>π, by unit.</summary>
    public double[] Propensities => propensities;

    /// <summary>H, for the whole cluster.</summary>
    public TreatmentLaw Law => law;

    /// <summary>The law of a policy that treats units independently, once its chances are filled in.</summary>
    public abstract IndependentLaw Independent { get; }

    public abstract int Neighbours(int unit);

    public abstract int TreatedNeighbours(int unit);

    /// <summary>Writes the unit's table H(t, s), by the count s.</summary>
    public abstract void Chances(int unit, Span<double> untreated, Span<double> treated);
}
