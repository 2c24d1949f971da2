using Spillover.Data;
using Spillover.Nuisance;

namespace Spillover.Exposure;

/// <summary>
/// Exposures where each unit has neighbours of its own. A unit's local law is of its own treatment, and then theirs.
/// </summary>
internal sealed class LinkedExposures(
    Cluster units,
    Adjacency links,
    double[] propensities,
    TreatmentLaw law,
    Func<double[], TreatmentLaw> localLaw
) : Exposures(units, propensities, law)
{
    public override IndependentLaw Independent => field ??= new LinkedSums(this);

    /// <summary>By unit, log H of its own and its neighbours' treatments.</summary>
    public double[] LogPatterns =>
        field ??= ByUnit(unit => LocalLaw(unit).LogProbability(Local(Units.Treatment, unit)));

    /// <summary>By unit, log H at its observed exposure.</summary>
    public double[] LogCounts =>
        field ??= ByUnit(unit =>
        {
            TreatmentLaw local = LocalLaw(unit);
            int count = Units.Treatment[unit] + TreatedNeighbours(unit);
            double[] included = new double[Neighbours(unit) + 2];
            local.Inclusion(0, included);
            return local.LogMasses[count]
                + Math.Log(Units.Treatment[unit] == 1 ? included[count] : 1 - included[count]);
        });

    public ReadOnlySpan<int> Members(int unit) => links.Of(Units.Start + unit);

    public override int Neighbours(int unit) => Members(unit).Length;

    public override int TreatedNeighbours(int unit)
    {
        ReadOnlySpan<int> treatment = Units.Treatment;
        int count = 0;
        foreach (int member in Members(unit))
            count += treatment[member];

        return count;
    }

    public override void Chances(int unit, Span<double> untreated, Span<double> treated) =>
        LocalLaw(unit).Exposure(0, new double[Neighbours(unit) + 2], untreated, treated);

    private double[] ByUnit(Func<int, double> value) => [.. Enumerable.Range(0, Units.Size).Select(value)];

    private TreatmentLaw LocalLaw(int unit) => localLaw(Local<double>(Law.Chances, unit));

    private T[] Local<T>(ReadOnlySpan<T> values, int unit)
    {
        ReadOnlySpan<int> members = Members(unit);
        var local = new T[1 + members.Length];
        local[0] = values[unit];
        for (int place = 0; place < members.Length; place++)
            local[1 + place] = values[members[place]];

        return local;
    }
}
