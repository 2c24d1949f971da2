using Spillover.Data;
using Spillover.Nuisance;

namespace Spillover.Examples;

/// <summary>
/// A trial that tossed a coin for each unit, and an outcome that depends on own treatment and on whether any neighbour
/// has it.
/// </summary>
public sealed class AnyNeighbourModel(double chance) : IClusterModel
{
    public Func<Cluster, ClusterNuisance> Fit(
        IReadOnlyList<Cluster> training,
        ulong seed,
        CancellationToken cancellation
    )
    {
        var outcomes = training
            .SelectMany(cluster =>
                Enumerable
                    .Range(0, cluster.Size)
                    .Select(unit => (Cell: Cell(cluster.Treatment, unit), Value: cluster.Outcome[unit]))
            )
            .ToLookup(unit => unit.Cell, unit => unit.Value);
        double[] cellMeans = [.. Enumerable.Range(0, 4).Select(cell => outcomes[cell].DefaultIfEmpty(0).Average())];
        return _ => new Fitted(chance, cellMeans);
    }

    private static int Cell(ReadOnlySpan<int> treatment, int unit) =>
        treatment[unit] + (treatment.Count(1) > treatment[unit] ? 2 : 0);

    private sealed class Fitted(double chance, double[] cellMeans) : ClusterNuisance
    {
        public override double Propensity(int unit) => chance;

        public override double TreatmentProbability(ReadOnlySpan<int> treatment) =>
            Math.Pow(chance, treatment.Count(1)) * Math.Pow(1 - chance, treatment.Count(0));

        public override void OutcomeMeans(ReadOnlySpan<int> treatment, Span<double> means)
        {
            for (int unit = 0; unit < treatment.Length; unit++)
                means[unit] = cellMeans[Cell(treatment, unit)];
        }
    }
}
