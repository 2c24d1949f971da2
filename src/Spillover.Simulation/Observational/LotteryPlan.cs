namespace Spillover.Simulation.Observational;

/// <summary>
/// A lottery of units: a coin for each, or a fixed number in each block of the strata.
/// </summary>
internal sealed class LotteryPlan(Assignment lottery) : IAssignment
{
    private readonly ChosenTreatment _coins = new();

    public string? Column => null;

    public Assignment Lottery => lottery;

    public (double[] ByCluster, Func<Cluster, int[]> Treat) Draw(
        Scenario design,
        Population population,
        RandomStream random
    )
    {
        if (lottery == Assignment.Bernoulli)
            return _coins.Draw(design, population, random);
        ClusteredData data = population.Data;
        double[] blocks = design.Sampling.Strata is { } strata ? data.Values(strata) : new double[data.UnitCount];
        int[] treatment = new int[data.UnitCount];
        foreach (var block in random.Permutation(treatment.Length).Where(data.IsEligible).GroupBy(unit => blocks[unit]))
        {
            foreach (int unit in block.Take((int)Math.Round(block.Sum(member => population.Propensities[member]))))
                treatment[unit] = 1;
        }

        return ([], cluster => treatment[cluster.Start..(cluster.Start + cluster.Size)]);
    }

    public (int Count, Func<Cluster, OutcomeTable, IEnumerable<TrueValues>> Of) Truths(
        Scenario design,
        Population population,
        RunSettings settings,
        bool onlyMeanMatters
    ) => _coins.Truths(design, population, settings, onlyMeanMatters);
}
