namespace Spillover.Preparation;

/// <summary>From chosen rows to clusters. Whatever is wrong with the data is refused before any fitting.</summary>
internal static class ClusterBuilder
{
    /// <summary>The treatment and the outcomes are read once the rows have their order.</summary>
    public static Sample Build(
        Selection selection,
        INeighbourRule rule,
        Func<int[], ResponseCoding.Coded> readTreatment,
        Func<int[], IMainOutcome[]> readOutcomes,
        AnalysisOptions options
    )
    {
        ColumnRoles roles = selection.Roles;
        var (rows, ids, starts) = UnitOrder.Arrange(selection, rule.ClusterKeys);
        ResponseCoding.Coded treatment = readTreatment(rows);
        treatment = treatment with { Values = selection.Units.Treatments(roles.Treatment, rows, treatment.Values) };
        UnitRoles units = selection.Units.At(rows);
        IMainOutcome[] outcomes = readOutcomes(rows);
        double[][] values = Array.ConvertAll(outcomes, outcome => outcome.Coded.Values);
        var data = new ClusteredData(selection.Table, rows, ids, starts)
        {
            Treatment = Array.ConvertAll(treatment.Values, value => value is 0 or double.NaN ? 0 : 1),

            Eligible = units.Eligible,
            Measured = units.Measured,
        };

        Connected connected = rule.Connect(data);
        var coding = new CovariateCoding(data, connected.Neighbourhood, roles, options);
        Feature[] variables =
        [
            new(
                roles.Treatment.Name,
                treatment.Levels is [] ? treatment.Values : Array.ConvertAll(data.Treatment, own => (double)own)
            ),
            new(roles.Outcome.Name, values[0]),
            .. coding.Features,
        ];
        return new Sample(
            selection,
            data,
            connected.Neighbourhood,
            coding.Without([], values),
            DataSummary.Of(
                data,
                treatment.One ?? "1",
                values[0],
                outcomes[0].Coded.One,
                selection.Dropped,
                [.. coding.Imputed],
                variables
            ) with
            {
                NeighboursDropped = DroppedRows.Neighbours(selection),
                IsDose = treatment.One is null && options.IsRegression,
                Clusters =
                    connected.Dependence is not null && roles.Cluster is [] ? data.UnitCount : data.Clusters.Length,
            },
            Messages.Join([
                selection.Messages,
                rule.Messages,
                treatment.Messages,
                .. outcomes.Select(outcome => outcome.Coded.Messages),
                connected.Messages,
                coding.Messages,
            ])
        )
        {
            Treatment = treatment,
            Outcomes = outcomes,
            Rule = rule,
            BenchmarkCovariates = options.Benchmark.Count == 0 ? null : coding.Without(options.Benchmark, values),
            GivenFolds = roles.Fold is null ? null : GivenColumns.Folds(roles.Fold, data, options.Folds),
            OmittedVariables = connected.OmittedVariables,
            Neighbours = connected.Description,
            Dependence = connected.Dependence,
            Rings = connected.Rings,
            Averaged = NeighboursPolicy.Reached(options.Policies, data, connected.Neighbourhood),
        };
    }
}
