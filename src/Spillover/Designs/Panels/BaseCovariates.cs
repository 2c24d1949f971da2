namespace Spillover.Designs.Panels;

/// <summary>
/// The units' covariates as they were known in one period: as columns with a row for each unit, and as the models
/// see them.
/// </summary>
internal sealed record CovariatesThen(ColumnRoles Roles, Covariates Inputs);

/// <summary>The covariates of each base period. Later values may have been moved by the treatment.</summary>
internal sealed class BaseCovariates
{
    private readonly Lazy<CovariatesThen>[] _byPeriod;

    public BaseCovariates(Units units, LongTable table, int[][] byUnit, double[] dose)
    {
        var neighbours = Plan.OnDemand(() => NeighbourFeatures.Of(units.Neighbourhood, units.Independent));
        Feature[] OfNeighbours(ModelInputs own, Modelled _) =>
            units.Options.ClusterFeatures is { } wanted ? neighbours.Value.Of(wanted, own, dose, null) : [];

        ColumnHistory[] histories = Array.ConvertAll(table.Selection.Roles.Covariates, column => new ColumnHistory(
            column,
            byUnit
        ));
        string[] changing =
        [
            .. histories.Where(history => history.Changes).Select(history => history.Column.Name.Quoted()),
        ];
        Changing = changing is []
            ? null
            : new Notice(
                "covariates-change",
                $"Some covariates change over time: {changing.Listed()}. Each comparison uses their values in its base period, or the latest known before it."
            );
        _byPeriod = Arrays.Of(changing is [] ? 1 : table.Periods.Count, period => new Lazy<CovariatesThen>(() =>
            Code(units, histories, period, OfNeighbours)
        ));
    }

    public Notice? Changing { get; }

    public CovariatesThen At(int period) => _byPeriod[Math.Min(period, _byPeriod.Length - 1)].Value;

    private static CovariatesThen Code(
        Units units,
        ColumnHistory[] histories,
        int period,
        Func<ModelInputs, Modelled, Feature[]> ofNeighbours
    )
    {
        ClusteredData data = units.Data;
        int[] members = Kernels.Sequence(data.UnitCount);
        Table table = histories.Aggregate(
            new Table(data.Table.Columns.Select(column => column.At(data.SourceRows))),
            (own, history) =>
                own.Including(history.Column.At(Array.ConvertAll(members, unit => history.RowAt(unit, period))))
        );
        var roles = units.Selection.With(table, units.Options).Roles;
        var then = new ClusteredData(
            table,
            members,
            data.Ids,
            [.. data.Clusters.Select(cluster => cluster.Start), data.UnitCount]
        );
        return new CovariatesThen(roles, new CovariateCoding(then, roles).Inputs(LargeCategory.Encoded, ofNeighbours));
    }
}
