namespace Spillover.Simulation.Observational;

/// <summary>Each unit is treated with its own chance, which a cluster's intercept may move.</summary>
internal sealed class ChosenTreatment : IAssignment
{
    public string? Column => null;

    public (double[] ByCluster, Func<Cluster, int[]> Treat) Draw(
        Scenario design,
        Population population,
        RandomStream random
    )
    {
        var marginals = new InterceptMarginals(design.Treatment.InterceptSd, Population.Margin);
        return ([], cluster => Choose(population.BaseChances(cluster, marginals), marginals.Sigma, random));
    }

    public (int Count, Func<Cluster, OutcomeTable, IEnumerable<TrueValues>> Of) Truths(
        Scenario design,
        Population population,
        RunSettings settings,
        bool onlyMeanMatters
    )
    {
        var marginals = new InterceptMarginals(design.Treatment.InterceptSd, Population.Margin);
        PolicyPoint[] points = PolicySet
            .Of([.. (settings.List(MethodSettings.Policies) ?? []).Select(PolicyGrid.Parse)], population.Data)
            .Points;
        var chances = new UnitChances(
            population.Propensities,
            propensity => Population.BaseChance(propensity, marginals),
            marginals.Sigma
        );
        return (points.Length, Of);

        IEnumerable<TrueValues> Of(Cluster cluster, OutcomeTable table)
        {
            Exposures exposures = population.Neighbourhood.Exposures(cluster, chances);
            var truth = new TabulatedCluster(exposures, table, null);
            var units = new UnitValues(cluster.Size) { OnlyMeanMatters = onlyMeanMatters };
            foreach (var (policy, parameter) in points)
            {
                AnyShape.Instance.Evaluate(truth, ((IExactPolicy)policy).Law(parameter, truth), units);
                yield return new TrueValues(units.Influence, new Means(1, 1, 1));
            }
        }
    }

    private static int[] Choose(double[] baseChances, double sigma, RandomStream random)
    {
        double intercept = sigma * random.NextNormal();
        return Array.ConvertAll(baseChances, chance =>
            random.NextUniform() < Kernels.Expit(Kernels.Logit(chance) + intercept) ? 1 : 0
        );
    }
}
