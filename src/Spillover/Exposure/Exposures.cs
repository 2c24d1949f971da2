using System.Runtime.CompilerServices;
using Spillover.Data;
using Spillover.Learning.Numerics;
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

    /// <summary>H, given that at least so many of the cluster are treated.</summary>
    public abstract IPolicyLaw AtLeast(int count);
}

/// <summary>A policy that treats each unit independently.</summary>
internal abstract class IndependentLaw(int size) : IPolicyLaw
{
    /// <summary>p, to be filled in for each policy value.</summary>
    public double[] Chances { get; } = new double[size];

    /// <summary>d = (∂p/∂π)(A − π), likewise.</summary>
    public double[] Tangents { get; } = new double[size];

    public double ShareTreated => Kernels.Sum(Chances) / size;

    public abstract void PlugIn(OutcomeTable table, Span<Means> values, bool onlyMeanMatters);

    public abstract void PatternWeights(Span<Means> weights);

    /// <summary>
    /// From Σ f g and Σ f′ g for each own treatment, where f is the distribution of the neighbours' count.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected Means UnitValue(int unit, double untreated, double treated, double untreatedSlope, double treatedSlope)
    {
        double chance = Chances[unit];
        double overall =
            chance * (treated + treatedSlope)
            + (1 - chance) * (untreated + untreatedSlope)
            + Tangents[unit] * (treated - untreated);
        return new Means(overall, treated + treatedSlope, untreated + untreatedSlope);
    }
}
