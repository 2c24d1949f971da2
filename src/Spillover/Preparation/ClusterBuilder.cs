using Spillover.Data;
using Spillover.Options;
using Spillover.Policies;
using Spillover.Results;

namespace Spillover.Preparation;

/// <summary>From chosen rows to clusters. Whatever is wrong with the data is refused before any fitting.</summary>
internal static class ClusterBuilder
{
    /// <summary>The outcome is read once the rows have their order.</summary>
    public static (Sample Sample, IMainOutcome Outcome) Build(
        Selection selection,
        INeighbourRule rule,
        Func<int[], IMainOutcome> readOutcome,
        AnalysisOptions options
    )
    {
        ColumnRoles roles = selection.Roles;
        var (rows, ids, starts) = UnitOrder.Arrange(selection, rule.ClusterKeys);
        var treatment = ResponseCoding.Treatment(roles.Treatment, rows, options.Treated);
        treatment = treatment with { Values = selection.Units.Treatments(roles.Treatment, rows, treatment.Values) };
        UnitRoles units = selection.Units.At(rows);
        IMainOutcome outcome = readOutcome(rows);
        var data = new ClusteredData(selection.Table, rows, ids, starts)
        {
            Treatment = Array.ConvertAll(treatment.Values, value => (int)value),
            Outcome = outcome.Coded.Values,
            OutcomeIsBinary = outcome.Coded.One is not null,
            Eligible = units.Eligible,
            Measured = units.Measured,
        };

        Connected connected = rule.Connect(data);
        var coding = new CovariateCoding(data, connected.Neighbourhood, roles, options);
        Feature[] variables =
        [
            new(roles.Treatment.Name, treatment.Values),
            new(roles.Outcome.Name, data.Outcome),
            .. coding.Features,
        ];
        var sample = new Sample(
            selection,
            data,
            connected.Neighbourhood,
            coding.Without([]),
            DataSummary.Of(
                data,
                treatment.One ?? "1",
                outcome.Coded.One,
                selection.Dropped,
                [.. coding.Imputed],
                variables
            ) with
            {
                NeighboursDropped = DroppedRows.Neighbours(selection),
            },
            Remarks.Join(selection.Remarks, rule.Remarks, outcome.Coded.Remarks, connected.Remarks, coding.Remarks)
        )
        {
            BenchmarkCovariates = options.Benchmark.Count == 0 ? null : coding.Without(options.Benchmark),
            GivenFolds = roles.Fold is null ? null : GivenColumns.Folds(roles.Fold, data, options.Folds),
            OmittedVariables = connected.OmittedVariables,
            Neighbours = connected.Description,
            Reach = connected.Reach,
            Rings = connected.Rings,
            Averaged = NeighboursPolicy.Reached(options.Policies, data, connected.Neighbourhood),
        };
        return (sample, outcome);
    }
}
