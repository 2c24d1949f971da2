namespace Spillover.Reports.Pages;

internal static class RunTables
{
    public static IEnumerable<Block> Estimates(AnalysisResult result, GridDescription grid)
    {
        foreach (Facet facet in result.Layout.Facets.Where(facet => facet.Group is null))
        {
            yield return Table(
                $"Estimates for {grid.Policy}, against "
                    + $"{grid.Label(grid.Reference)}{result.Settings.Within(new Facet(null, facet.Horizon))}",
                result.Only(facet).Estimates,
                grid,
                result.Settings.Level
            );
        }
    }

    public static Block CurveTests(AnalysisResult result, GridDescription grid)
    {
        return Block.Table(
            "Tests that an effect is zero at every value",
            ["Effect", "Largest |z|", "p", "Support"],
            [
                .. result
                    .CurveTests.Where(test => test.Policy == grid.Policy && test.Group is null)
                    .Select(test =>
                        new[]
                        {
                            test.Estimand.Title(),
                            new Digits(2).Of(test.Statistic),
                            Digits.PValue(test.PValue),
                            test.Supported ? "yes" : "poor",
                        }
                    ),
            ]
        );
    }

    public static TableBlock Table(string caption, IEnumerable<Estimate> rows, GridDescription grid, double level) =>
        EstimateTable.ForPage(
            caption,
            rows.Where(row => row.Policy == grid.Policy && row.Reference != row.Parameter),
            "Value",
            row => grid.Label(row.Parameter),
            level
        );

    public static IEnumerable<Block> Diagnostics(AnalysisResult result, AnalysisResult whole)
    {
        if (result.Support.Any(point => point.Evidence.Count > 0))
            yield return EvidenceTable.Of(whole);
        if (result.Diagnostics is { Dependence: { } dependence, Propensity: { } propensity })
        {
            yield return Block.Paragraph(
                $"Treatment: {dependence}. Propensities run from "
                    + $"{propensity.Least.Rounded()} to {propensity.Greatest.Rounded()}, "
                    + $"and {propensity.Clipped.Grouped()} were clipped."
            );
        }
        if (result.Diagnostics.Shapes.Count > 0)
        {
            yield return Block.Table(
                "Shapes compared, in the first repeat",
                ["Shape", "Values supported", "Fewest effective clusters", "Tested against", "p"],
                [
                    .. result.Diagnostics.Shapes.Select(shape =>
                        new[]
                        {
                            shape.Shape.Name + (shape.Shape == result.Diagnostics.Shape ? " (used)" : ""),
                            $"{shape.Supported.Count(true)} of {shape.Supported.Length}",
                            shape.EffectiveClusters.Min().Brief(),
                            shape.Test?.Against.Name ?? "",
                            Digits.PValue(shape.Test?.PValue),
                        }
                    ),
                ]
            );
        }

        if (result.Diagnostics.TreatmentModel is { } model)
        {
            yield return Block.Table(
                "The treatment model",
                ["Term", "Log odds"],
                [.. model.Coefficients.Select(term => new[] { term.Name, term.Value.Rounded(4) })]
            );
        }

        if (result.Learners.Count > 0)
        {
            yield return Block.Table(
                "Learners",
                ["Model", "Learner", "Weight", "Cross-validated squared error"],
                [
                    .. result.Learners.Select(fit =>
                        new[]
                        {
                            fit.Model,
                            fit.Learner + (fit.Failure is null ? "" : " (failed)"),
                            new Digits(2).Of(fit.Weight),
                            fit.Loss?.Rounded(4) ?? "",
                        }
                    ),
                ],
                textColumns: 2
            );
        }
    }

    public static Block Rows(DataSummary data) =>
        Block.Table(
            "The account of rows",
            ["What", "Column", "Rows"],
            [
                ["Read", "", data.RowsRead.Grouped()],
                .. data.Dropped.Select(count =>
                    new[] { $"Left out: {count.Reason}", count.Column, count.Rows.Grouped() }
                ),
                [
                    data.Units + data.Dropped.Sum(count => count.Rows) == data.RowsRead
                        ? "Used"
                        : "Units in the rows used",
                    "",
                    data.Units.Grouped(),
                ],
                .. data.Incomplete.Select(count =>
                    new[] { $"Of those, {count.Reason}", count.Column, count.Rows.Grouped() }
                ),
            ],
            textColumns: 2
        );

    public static TableBlock Support(AnalysisResult result) =>
        Block.Table(
            "Support for each policy value",
            [
                "Policy",
                "Value",
                "Share treated",
                "Effective clusters",
                "Mean weight",
                "Largest cluster's share",
                "Support",
            ],
            [
                .. from grid in result.Run.Header.Grids
                from point in result.Support
                where point.Policy == grid.Policy
                select new[]
                {
                    point.Policy,
                    grid.Label(point.Parameter),
                    point.ShareTreated.Percent(),
                    point.EffectiveClusters.Brief(),
                    point.MeanWeight.Rounded(),
                    point.LargestShare.ToDigits(2).Percent(),
                    point.Supported ? "yes" : "poor",
                },
            ]
        );
}
