using Spillover.Data;
using Spillover.Exposure;
using Spillover.Learning;
using Spillover.Learning.Numerics;
using Spillover.Neighbourhoods;
using Spillover.Nuisance;

namespace Spillover.Simulation;

/// <summary>Draws one data set from a design.</summary>
internal static class Simulator
{
    public static void CheckSize(Design design, int clusters)
    {
        if (
            clusters < 1
            || clusters * design.Sizes.Mean * Math.Max(1, design.MeanNeighbours ?? 0) > Limits.Rows
            || clusters * design.Sizes.Mean * (design.Covariates.Count + 3) > Limits.LoadedCells
        )
        {
            throw new InputException(
                $"--clusters is {clusters}. Give 1 or more, making at most "
                    + $"{Limits.Rows.Grouped()} rows and {Limits.LoadedCells.Grouped()} values."
            );
        }
    }

    public static Table Draw(Design design, int clusters, ulong seed) => DrawWithLinks(design, clusters, seed).Units;

    /// <summary>The links are null unless the design has a network.</summary>
    public static (Table Units, Table? Links) DrawWithLinks(Design design, int clusters, ulong seed)
    {
        CheckSize(design, clusters);
        var random = new RandomStream(RandomStream.Derive(seed, "data"));
        // Each stratum gets its fixed share of the clusters, as in a stratified sample.
        int stratified =
            design
                .Covariates.Index()
                .FirstOrDefault(covariate => covariate.Item.Name == design.Survey.Strata, (-2, null!))
                .Index + 1;
        var population = new Population(design, clusters, (cluster, dimension) =>
            dimension == stratified ? (cluster + 0.5) / clusters : random.NextUniform()
        );
        var marginals = new InterceptMarginals(design.Treatment.InterceptSd, Population.Margin);
        var sd = design.Outcome.Sd is { } spread ? population.AtExposure(spread, Requirement.Spread) : null;
        var observed = design.Outcome.Observed is { } chance
            ? population.AtExposure(chance, Requirement.Probability)
            : null;

        ClusteredData data = population.Data;
        double[] treatment = new double[data.UnitCount],
            outcome = new double[data.UnitCount];
        data.Treatment = new int[data.UnitCount];
        int[] treatedNeighbours = new int[data.UnitCount];
        double[]? arms = design.Trial?.Assign(
            Array.ConvertAll(data.Clusters, cluster =>
                design.Survey.Strata is { } blocks ? cluster.Values(blocks)[0] : 0
            ),
            random
        );
        foreach (var cluster in data.Clusters)
        {
            int[] own = design.Trial?.Treat(arms![cluster.Index], cluster.Size, random)
                ?? Choose(population.BaseChances(cluster, marginals), marginals.Sigma, random);
            own.CopyTo(data.Treatment, cluster.Start);
            Exposures exposures = population.Neighbourhood.Exposures(cluster, [], [], 0);
            for (int j = 0; j < cluster.Size; j++)
            {
                int unit = cluster.Start + j;
                int neighbours = treatedNeighbours[unit] = exposures.TreatedNeighbours(j);
                double mean = population.OutcomeMean(unit, own[j], neighbours);
                double value = sd is null
                    ? (random.NextUniform() < mean ? 1 : 0)
                    : mean + sd(unit, own[j], neighbours) * random.NextNormal();
                treatment[unit] = own[j];
                outcome[unit] =
                    observed is null || random.NextUniform() < observed(unit, own[j], neighbours) ? value : double.NaN;
            }
        }
        Column[] times = design.Event is null ? [] : [Follow(design, population, treatedNeighbours, outcome, random)];
        Table? links = population.Neighbourhood is LinkedUnits network
            ? RandomNetwork.AsTable(data, network.Links)
            : null;
        var units = new Table([
            .. links is null
                ? []
                : new[] { Column.OfNumbers(Design.IdColumn, data.SourceRows.Select(row => row + 1.0)) },
            new Column(Design.ClusterColumn, ColumnKind.Number, Array.ConvertAll(data.ClusterOf, index => index + 1.0)),
            new Column(design.Treatment.Name, ColumnKind.Number, treatment),
            new Column(design.Outcome.Name, ColumnKind.Number, outcome),
            .. arms is null
                ? []
                : new[] { new Column(TrialPlan.Column, ColumnKind.Number, FeatureMatrix.Gather(arms, data.ClusterOf)) },
            .. times,
            .. data.Table.Columns,
        ]);
        return (units, links);
    }

    /// <summary>Draws the times, and marks in the outcomes which are events.</summary>
    private static Column Follow(
        Design design,
        Population population,
        int[] treatedNeighbours,
        double[] outcomes,
        RandomStream random
    )
    {
        double[] Draw(TimeLaw? law)
        {
            var draw = law is null
                ? (_, _, _) => double.PositiveInfinity
                : population.OfTime(law, (shape, scale) => law.Draw(shape, scale, random));
            return [.. treatedNeighbours.Select((count, unit) => draw(unit, population.Data.Treatment[unit], count))];
        }

        double[] events = Draw(design.Event);
        double[] censorings = Draw(design.Censoring);
        for (int unit = 0; unit < outcomes.Length; unit++)
            outcomes[unit] = events[unit] <= censorings[unit] ? 1 : 0;

        return Column.OfNumbers(Design.TimeColumn, events.Zip(censorings, Math.Min));
    }

    private static int[] Choose(double[] baseChances, double sigma, RandomStream random)
    {
        double intercept = sigma * random.NextNormal();
        return Array.ConvertAll(baseChances, chance =>
            random.NextUniform() < Kernels.Expit(Kernels.Logit(chance) + intercept) ? 1 : 0
        );
    }
}
