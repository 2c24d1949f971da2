namespace Spillover.Checks.Policies;

/// <summary>Says which of a policy's values the data cannot support, why, and which they can.</summary>
internal static class SupportWarning
{
    private const string Code = DoubtCodes.PoorSupport;

    public static Check PoorSupport { get; } =
        new Check(Code, facts => new Finding(facts.Study.Design.Shortfall, row =>
            Array.Exists(row.AllSeries, key => facts.Evidence.DoubtsOf(key).Contains(Code))
            || IsBetweenCloseBounds(facts, row)
        )).CuredBy(SupportRemedies.Of);

    public static string? Explain(EstimatedRows rows)
    {
        if (DenseDependence.Explain(rows) is { } dense)
            return dense;
        var failing = rows.MeansWith(Code);
        string?[] sentences =
        [
            .. rows.Run.Header.Grids.Select(grid =>
                OfAllUnits(
                    rows.Run,
                    grid,
                    Array.FindAll(failing, mean =>
                        mean.Row.Policy == grid.Policy && mean.Row is { Group: null, Facet.IsBreakdown: false }
                    )
                )
            ),
            .. rows.Run.Header.Grids.Select(grid => OfCloseBounds(rows, grid)),
            OfGroups(rows.Run.Header, Array.ConvertAll(failing, mean => mean.Row)),
        ];
        return sentences.OfType<string>().ToArray() is [_, ..] said ? string.Join(' ', said) : null;
    }

    /// <summary>The runs of a grid's values for which something holds.</summary>
    public static string Ranges(GridDescription grid, Func<double, bool> holds)
    {
        List<string> ranges = [];
        IReadOnlyList<double> values = grid.Values;
        for (int start = 0, end; start < values.Count; start = end)
        {
            end = start + values.Skip(start).TakeWhile(value => holds(value) == holds(values[start])).Count();
            if (holds(values[start]))
                ranges.Add(grid.Label(values[start]) + (end - start > 1 ? $" to {grid.Label(values[end - 1])}" : ""));
        }

        return string.Join(" and ", ranges);
    }

    private static string? OfAllUnits(
        FittedRun run,
        GridDescription grid,
        (Estimate Row, MeanEvidence Evidence)[] failing
    )
    {
        if (failing.Length == 0)
            return null;

        HashSet<double> values = [.. failing.Select(mean => mean.Row.Parameter)];
        var (worst, evidence) = failing.MinBy(mean =>
            mean.Evidence.EffectivePlanned * Math.Min(1, mean.Evidence.Total)
        );
        string reference =
            !values.Contains(grid.Reference) || grid.Values.Count == 1
                ? ""
                : $" The reference, {grid.Label(grid.Reference)}, is among them, which affects "
                    + "every comparison with it.";
        string cure =
            values.Count < grid.Values.Count
                ? $"The data do support {Ranges(grid, value => !values.Contains(value))}."
                : $"No value given is supported, and {run.Header.Data.Variables[0].Mean.Percent()} are treated in the data.";
        return $"The data cannot support {grid.Policy} at {Ranges(grid, values.Contains)}. "
            + $"At {grid.Label(worst.Parameter)}, {MeanName(worst.Estimand)} rests on "
            + $"{evidence.EffectivePlanned.Rounded(2)} effective "
            + $"{run.ClustersName} of {run.SamplingUnits.Grouped()}, "
            + $"and its mean weight is {evidence.Total.Rounded(2)} where it should be near 1. "
            + $"{Cause(run, evidence)}{reference} {cure}";
    }

    private static string MeanName(Estimand mean) =>
        mean switch
        {
            Estimand.MeanTreated => "the mean if treated",
            Estimand.MeanUntreated => "the mean if untreated",
            Estimand.MeanIneligible => "the mean of the ineligible",
            _ => "the mean",
        };

    private static string Cause(FittedRun run, MeanEvidence evidence)
    {
        if (EvidenceRules.IsTooLight(evidence))
        {
            string result =
                run.Header.Settings.Estimator == Estimator.Ipw
                    ? "the weighted mean is pulled towards zero"
                    : "the estimate is mostly the outcome model's extrapolation";
            return $"The patterns of treatment that this policy gives hardly occur in the data, so {result}, "
                + "and its interval is too narrow.";
        }

        return EvidenceRules.IsTooHeavy(evidence)
            ? $"Some {run.ClustersName} have patterns of treatment that the treatment model finds "
                + "very unlikely, and they dominate the estimate."
            : $"So few {run.ClustersName} carry the estimate that its interval cannot be trusted.";
    }

    /// <summary>The difference between two bounds is estimated from the clusters that lie between them.</summary>
    private static bool IsBetweenCloseBounds(RunFacts facts, RowDefinition row) =>
        Array.Exists(row.Sides, side =>
            side.Series is [{ Point: { } point } first, { Point: { } other } second]
            && first.Estimand == second.Estimand
            && IsBound(facts.Header, point)
            && IsBound(facts.Header, other)
            && facts.Evidence[first].Uptake is { } own
            && facts.Evidence[second].Uptake is { } reference
            && own.ShareTreated != reference.ShareTreated
            && Math.Abs(own.ExcludedClusters - reference.ExcludedClusters) < WeightSummary.FewestBetweenBounds
        );

    private static bool IsBound(RunHeader header, int point) => header.GridOf(point).Traits.Axis == PolicyAxis.Steps;

    private static string? OfCloseBounds(EstimatedRows rows, GridDescription grid)
    {
        string[] close =
        [
            .. rows
                .All.Where(made =>
                    made.Row.Policy == grid.Policy
                    && made.Row.Doubts.Contains(Code)
                    && IsBetweenCloseBounds(rows.Facts, made.Definition)
                )
                .Select(made => made.Row.Parameter)
                .Distinct()
                .Order()
                .Select(grid.Label),
        ];
        return close.Length == 0
            ? null
            : $"Fewer than {WeightSummary.FewestBetweenBounds} clusters{(rows.Run.Header.Layout.Groups is [] ? "" : " of some group")} "
                + $"have a share treated between the reference of {grid.Policy}, "
                + $"{grid.Label(grid.Reference)}, and {close.Listed()}. "
                + "Spillover and overall effects there rest on those few, so "
                + "their intervals and tests are unreliable. "
                + "Use bounds that more clusters fall short of.";
    }

    /// <summary>What all units together cannot support has been said already.</summary>
    private static string? OfGroups(RunHeader header, Estimate[] failing)
    {
        var overall = failing
            .Where(row => row is { Group: null, Facet.IsBreakdown: false })
            .Select(row => (row.Policy, row.Parameter))
            .ToHashSet();
        string[] places =
        [
            .. from row in failing
            where !overall.Contains((row.Policy, row.Parameter))
            group row.Parameter by (row.Group, row.Facet.Breakdown, row.Policy) into own
            let grid = Array.Find(header.Grids, grid => grid.Policy == own.Key.Policy)!
            select $"{grid.Policy} at {Ranges(grid, own.Contains)} in "
                + string.Join(
                    ", ",
                    new[] { own.Key.Group?.Quoted(), own.Key.Breakdown }.Where(words => words is not (null or ""))
                ),
        ];
        return places.Length == 0
            ? null
            : $"In part, the data cannot support {places.Listed()}. Those rows are marked; merge "
                + "groups with --define, widen rings, or keep to values nearer to the data.";
    }
}
