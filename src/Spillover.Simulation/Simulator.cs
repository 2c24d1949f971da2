namespace Spillover.Simulation;

/// <summary>Draws one data set from a design.</summary>
internal static class Simulator
{
    public static void CheckSize(Scenario design, int clusters)
    {
        if (design.Neighbours.FixedUnits is { } fixedUnits && (clusters != fixedUnits || design.Sizes.Largest != 1))
        {
            throw new InputException(
                $"The design's own links or places have {fixedUnits.Counted("unit")}. Leave --clusters and --sizes out."
            );
        }
        if (
            clusters < 1
            || clusters * design.Sizes.Mean * design.Neighbours.RowsPerUnit > Limits.Rows
            || clusters * design.Sizes.Mean * (design.Covariates.Count + 3) > Limits.LoadedCells
        )
        {
            throw new InputException(
                $"--clusters is {clusters}. Give 1 or more, making at most "
                    + $"{Limits.Rows.Grouped()} rows and {Limits.LoadedCells.Grouped()} values."
            );
        }
    }

    public static Table Draw(Scenario design, int clusters, ulong seed) => DrawWithLinks(design, clusters, seed).Units;

    /// <summary>
    /// The links are null unless the design has a network. Each unit's true effect can be recorded
    /// in place of its outcome.
    /// </summary>
    public static (Table Units, Table? Links) DrawWithLinks(
        Scenario design,
        int clusters,
        ulong seed,
        bool recordsEffects = false
    )
    {
        CheckSize(design, clusters);
        var random = new RandomStream(RandomStream.Derive(seed, "data"));
        // Each stratum gets its fixed share of the clusters, as in a stratified sample.
        int stratified =
            design
                .Covariates.Index()
                .FirstOrDefault(covariate => covariate.Item.Name == design.Sampling.Strata, (-2, null!))
                .Index + 1;
        var population = new Population(design, clusters, (cluster, dimension) =>
            dimension == stratified ? (cluster + 0.5) / clusters : random.NextUniform()
        );

        if (design.Timeline is { } timeline)
            return (timeline.Draw(design, population, random), population.Links());
        var sd = design.Outcome.Sd is { } spread ? population.AtExposure(spread, Requirement.Spread) : null;
        var observed = design.Outcome.Observed is { } chance
            ? population.AtExposure(chance, Requirement.Probability)
            : null;

        ClusteredData data = population.Data.WithTreatment(new int[population.Data.UnitCount]);
        double[] treatment = new double[data.UnitCount];
        double[] outcome = new double[data.UnitCount];
        int[] treatedNeighbours = new int[data.UnitCount];
        var (assigned, treat) = design.Assignment.Draw(design, population, random);
        var unused = new UnitChances(population.Propensities, chance => chance, 0);
        // Where neighbours cross clusters, all must be treated before any outcome is drawn.
        foreach (var cluster in design.Neighbours.IsConnected ? data.Clusters : [])
            treat(cluster).CopyTo(data.Treatment, cluster.Start);
        foreach (var cluster in data.Clusters)
        {
            int[] own = design.Neighbours.IsConnected ? [.. cluster.Treatment] : treat(cluster);
            own.CopyTo(data.Treatment, cluster.Start);
            Exposures exposures = population.Neighbourhood.Exposures(cluster, unused);
            for (int j = 0; j < cluster.Size; j++)
            {
                int unit = cluster.Start + j;
                int neighbours = treatedNeighbours[unit] = exposures.TreatedNeighbours(j);
                double mean = population.OutcomeMean(unit, own[j], neighbours);
                double value = sd is null
                    ? (random.NextUniform() < mean ? 1 : 0)
                    : mean + sd(unit, own[j], neighbours) * random.NextNormal();
                // A trace of noise keeps effects that are all alike from passing for a constant, or for codes.
                value = recordsEffects ? mean - population.OutcomeMean(unit, 0, 0) + 1e-9 * random.NextNormal() : value;
                treatment[unit] = own[j];
                outcome[unit] =
                    observed is null || random.NextUniform() < observed(unit, own[j], neighbours) ? value : double.NaN;
            }
        }
        var (recorded, others) = design.Measurement.Record(
            population,
            data.Treatment,
            treatedNeighbours,
            outcome,
            random
        );
        Table? links = population.Links();
        var units = new Table([
            .. links is null
                ? []
                : new[] { Column.OfNumbers(Scenario.IdColumn, data.SourceRows.Select(row => row + 1.0)) },
            new Column(
                Scenario.ClusterColumn,
                ColumnKind.Number,
                Array.ConvertAll(data.ClusterOf, index => index + 1.0)
            ),
            new Column(design.Treatment.Name, ColumnKind.Number, treatment),
            new Column(design.Outcome.Name, ColumnKind.Number, recorded),
            .. design.Assignment.Column is { } name
                ? [Column.OfNumbers(name, FeatureMatrix.Gather(assigned, data.ClusterOf))]
                : Array.Empty<Column>(),
            .. design.Measurement.Column is { } other ? [Column.OfNumbers(other, others)] : Array.Empty<Column>(),
            .. population.Places,
            .. data.Table.Columns,
        ]);
        return (units, links);
    }
}
