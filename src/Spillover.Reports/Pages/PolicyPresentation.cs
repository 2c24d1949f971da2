using Spillover.Reports.Figures;

namespace Spillover.Reports.Pages;

/// <summary>Means and effects along policies.</summary>
internal sealed class PolicyPresentation(AnalysisResult result) : IPresentation
{
    private readonly AnalysisResult _main = result.Only(result.MainFacet);
    private readonly GridDescription[] _grids = result.Run.Header.Grids;

    public string Subject =>
        $" under the {(_grids.Length == 1 ? "policy" : "policies")} {_grids.Select(grid => grid.Policy).Listed(20)}";

    public IEnumerable<string> Answer() =>
        result.Settings.IsPolicyChosen
            ? new Findings(_main).FirstAnswer(_grids[0])
            : new Findings(_main).Headline(_grids[0]);

    public IEnumerable<Block> Findings() => _grids.SelectMany(new Findings(_main).OfPolicy);

    public IEnumerable<Section> Estimates() =>
        [
            .. _grids.Select(
                (grid, index) =>
                    new Section(
                        result.Study.Design.Wording.PolicyTitle(grid),
                        [
                            .. PolicyFigure.All(_main, grid, index + 1).Select(Block.Of),
                            .. RunTables.Estimates(result, grid),
                            RunTables.CurveTests(result, grid),
                        ]
                    )
            ),
            .. Breakdowns.ByRing(result),
        ];

    public IEnumerable<Section> Comparisons() =>
        [
            .. Confounding.Sections(_main),
            new Section(
                result.Study.Design.Wording.ComparisonTitle,
                [Block.Of(new SupplementFigures(_main).ShareTreated())]
            ),
        ];

    public IEnumerable<Block> Support() => [RunTables.Support(_main)];

    public IEnumerable<Figure> Diagnostics() =>
        result.Run.Repeats.Length > 1 && result.Learners.Count > 0 ? [new SupplementFigures(_main).Repeats()] : [];

    public IEnumerable<RowSet> Tables() =>
        from facet in result.Layout.Facets
        from grid in _grids
        select Table(facet, grid);

    private RowSet Table(Facet facet, GridDescription grid)
    {
        double[] shown = grid.ShownValues();
        Estimate[] rows =
        [
            .. result
                .Only(facet)
                .Estimates.Concat(result.Breakdown(facet))
                .Where(row =>
                    row.Policy == grid.Policy && shown.Contains(row.Parameter) && row.Reference != row.Parameter
                ),
        ];
        bool isShort = shown.Length == grid.Values.Count;
        string within = result.Settings.Within(facet);
        return new RowSet(
            grid.Title() + within,
            $" under the policy {grid.Policy}, against {grid.Label(grid.Reference)}{within}",
            rows,
            "Policy value",
            row => grid.Label(row.Parameter) + (row.Facet.IsBreakdown ? $", {row.Facet.Breakdown}" : "")
        )
        {
            Remark = isShort ? "" : $" Of {grid.Values.Count} policy values, {shown.Length} are shown.",
            Notes = Notes(result.Only(facet), grid),
        };
    }

    private static IEnumerable<string> Notes(AnalysisResult result, GridDescription grid)
    {
        double[] shown = grid.ShownValues();
        foreach (
            PolicySupport point in result.Support.Where(point =>
                point.Policy == grid.Policy
                && shown.Contains(point.Parameter)
                && point is { Treated.ByDesign: false, MeanWeight: not double.NaN }
            )
        )
        {
            yield return $"At {grid.Label(point.Parameter)}: {point.ShareTreated.Percent()} treated; {point.EffectiveClusters.Brief()} effective {result.Run.ClustersName}, "
                + $"mean weight {point.MeanWeight.Rounded(2)}, largest share {point.LargestShare.ToDigits(2).Percent()}.";
        }
        if (
            result.TryFind(grid.Policy, grid.Reference, Estimand.Direct)?.Robustness is
            { BenchmarkShift: not null } robustness
        )
        {
            yield return $"Direct effect at {grid.Label(grid.Reference)}: robustness value {robustness.Value.ToDigits(2).Percent()}. {Confounding.Benchmark(result, robustness)}";
        }
        string[] tests =
        [
            .. from test in result.CurveTests
            where
                test.Policy == grid.Policy && test.Estimand is Estimand.SpilloverTreated or Estimand.SpilloverUntreated
            select $"p {test.PValue.AsPValue()} for the {(test.Estimand == Estimand.SpilloverTreated ? "treated" : "untreated")}{(test.Supported ? "" : " (!)")}",
        ];
        if (tests.Length > 0)
            yield return $"Test of no spillover at any value: {string.Join(", ", tests)}.";
    }
}
