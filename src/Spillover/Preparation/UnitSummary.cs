namespace Spillover.Preparation;

/// <summary>Describes the units and one of their outcomes, for when the data are gone.</summary>
internal static class UnitSummary
{
    public static DataSummary Of(
        Units units,
        IOutcome outcome,
        IOutcome? taken,
        CodedCovariate[] covariates,
        VarianceRule variance
    )
    {
        ClusteredData data = units.Data;
        int[] treated = units.Treated;
        double[] values = outcome.Coded.Values;
        double least = Array.Find(values, double.IsFinite);
        double greatest = least;
        foreach (double value in values)
            (least, greatest) = (value < least ? value : least, value > greatest ? value : greatest);
        (least, greatest) = Coarse.Range(least, greatest);
        Feature[] variables =
        [
            new(
                units.Roles.Treatment.Name,
                units.TreatedLevel is null ? units.Treatment.Values : Array.ConvertAll(treated, own => (double)own)
            ),
            new(outcome.Column.Name, outcome.ByUnit),
            .. covariates.SelectMany(covariate => covariate.Features),
        ];
        RowCount?[] incomplete =
        [
            .. covariates.Select(covariate => covariate.Imputed),
            AmongMeasured(outcome.Gaps, data),
            AmongMeasured(taken?.Gaps, data),
        ];
        return new DataSummary(
            data.Table.Source,
            data.Table.RowCount,
            data.UnitCount,
            units.HasClusters ? data.Clusters.Length : data.UnitCount,
            units.TreatedLevel ?? "1",
            outcome.Coded.One,
            treated.Count(1),
            outcome.Coded.One is null ? null : values.Count(1.0),
            data.UnitCount - outcome.ByUnit.Count(double.NaN),
            units.Selection.Dropped,
            [.. incomplete.OfType<RowCount>()],
            Array.ConvertAll(variables, variable => VariableSummary.Of(variable, data.Clusters))
        )
        {
            IsDose = units.TreatedLevel is null,
            LeastOutcome = least,
            GreatestOutcome = greatest,
            NeighboursDropped = units.Options.CountsUnrecorded ? null : DroppedRows.Neighbours(units.Selection),
            WithoutCluster = units.Selection.WithoutCluster,
            WithoutPlace = units.Neighbours.WithoutPlace,
            ErrorsBy = (variance as JoinedClusters)?.Words,
        };
    }

    /// <summary>Every unit that is not measured has a blank, which is no gap.</summary>
    private static RowCount? AmongMeasured(RowCount? gaps, ClusteredData data) =>
        gaps?.Rows - (data.Measured?.Count(false) ?? 0) is > 0 and { } rows ? gaps! with { Rows = rows } : null;
}
