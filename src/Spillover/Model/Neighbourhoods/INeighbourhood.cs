using System.Numerics;

namespace Spillover.Model.Neighbourhoods;

/// <summary>Whose treatment affects each unit. Where links have strengths, a neighbour counts that many times.</summary>
internal interface INeighbourhood
{
    /// <summary>
    /// What a model's feature for the size of a neighbourhood is called, and its value for each unit.
    /// </summary>
    Feature Size();

    int Count(int unit);

    /// <summary>For each unit, the sum of these values over its neighbours.</summary>
    double[] Totals(double[] values);

    /// <summary>
    /// The same by the links' weights as they were given, which need not be whole.
    /// </summary>
    double[] WeightedTotals(double[] values) => Totals(values);

    /// <summary>Those totals for several assignments at once, one in each lane.</summary>
    void WeightedTotals(ReadOnlySpan<Vector<double>> values, Span<Vector<double>> totals);

    /// <summary>Those totals over the neighbours that are in the unit's own group.</summary>
    double[] TotalsInGroup(double[] values, int[] groupOf);

    Exposures Exposures(Cluster cluster, UnitChances chances);

    /// <summary>The test and the fit of dependence between neighbours' treatments, in these clusters.</summary>
    DependenceFit Dependence(IReadOnlyList<Cluster> clusters, double[] propensities);

    /// <summary>The law with whatever dependence these clusters show beyond its intercept.</summary>
    UnitChances Refined(UnitChances chances, IReadOnlyList<Cluster> clusters) => chances;
}
