using Spillover.Data;
using Spillover.Nuisance;

namespace Spillover.Exposure;

/// <summary>
/// Exposures where each unit has neighbours of its own. A unit's local law is of its own treatment, and then theirs.
/// </summary>
internal sealed class LinkedExposures(
    Vicinity links,
    double[] propensities,
    double[] baseChances,
    LawGivenOthers localLaw
) : Exposures(links.Units, propensities, localLaw(baseChances, [], 0))
{
    public Vicinity Links => links;

    /// <summary>By source.</summary>
    public int[] Treatment { get; } = links.Gather(links.Units.Data.Treatment);

    public override IndependentLaw Independent => field ??= new LinkedSums(this);

    /// <summary>By unit, log H of its own and its neighbours' treatments.</summary>
    public double[] LogPatterns => field ??= ByUnit(unit => LocalLaw(unit).LogProbability(Local(Treatment, unit)));

    /// <summary>By unit, log H at its observed exposure.</summary>
    public double[] LogCounts => field ??= ByUnit(links.HasStrengths ? LogWeightedCount : LogCount);

    public override (Cluster Cluster, int Unit) Source(int source)
    {
        int unit = links.UnitOf(source);
        Cluster owner = Units.Data.Clusters[Units.Data.ClusterOf[unit]];
        return (owner, unit - owner.Start);
    }

    public override double OwnInverse(int unit) =>
        LocalLaw(unit).OwnInverse(0, Treatment[unit], Local(Treatment, unit).Sum());

    public override int Neighbours(int unit) => links.Total(unit);

    public override int TreatedNeighbours(int unit)
    {
        ReadOnlySpan<int> members = links.Members(unit);
        ReadOnlySpan<int> strengths = links.Strengths(unit);
        int count = 0;
        for (int place = 0; place < members.Length; place++)
            count += Treatment[members[place]] * (strengths.IsEmpty ? 1 : strengths[place]);
        return count;
    }

    public override void Chances(int unit, Span<double> untreated, Span<double> treated)
    {
        if (links.HasStrengths)
            WeightedCount.Exposure(LocalLaw(unit), links.Strengths(unit), untreated[..(Neighbours(unit) + 1)], treated);
        else
            LocalLaw(unit).Exposure(0, new double[Neighbours(unit) + 2], untreated, treated);
    }

    private static T[] At<T>(T[] values, ReadOnlySpan<int> places, int before = 0)
    {
        T[] gathered = before + places.Length == 0 ? [] : new T[before + places.Length];
        for (int place = 0; place < places.Length; place++)
            gathered[before + place] = values[places[place]];
        return gathered;
    }

    private double LogCount(int unit)
    {
        TreatmentLaw local = LocalLaw(unit);
        int count = Treatment[unit] + TreatedNeighbours(unit);
        double[] included = new double[Neighbours(unit) + 2];
        local.Inclusion(0, included);
        return local.LogMasses[count] + Math.Log(Treatment[unit] == 1 ? included[count] : 1 - included[count]);
    }

    private double LogWeightedCount(int unit)
    {
        double[][] chances = [new double[Neighbours(unit) + 1], new double[Neighbours(unit) + 1]];
        Chances(unit, chances[0], chances[1]);
        return Math.Log(chances[Treatment[unit]][TreatedNeighbours(unit)]);
    }

    private double[] ByUnit(Func<int, double> value)
    {
        double[] values = new double[Units.Size];
        for (int unit = 0; unit < values.Length; unit++)
            values[unit] = value(unit);
        return values;
    }

    private TreatmentLaw LocalLaw(int unit) =>
        localLaw(
            Local(Law.Chances, unit),
            At(Law.Chances, links.Others(unit)),
            At(Treatment, links.Others(unit)).Sum()
        );

    private T[] Local<T>(T[] values, int unit)
    {
        T[] local = At(values, links.Members(unit), before: 1);
        local[0] = values[unit];
        return local;
    }
}
