namespace Spillover.Reports.Pages;

/// <summary>The main results as sentences, in the outcome's own units.</summary>
internal sealed class Findings(AnalysisResult result)
{
    // A column's name seldom reads as a noun, so the first sentence says what this word stands for.
    private const string Treatment = "treatment";

    private readonly RunSettings _settings = result.Settings;
    private readonly Amounts _amounts = new(result);

    public IEnumerable<Block> OfPolicy(GridDescription grid) =>
        [Block.Heading($"{grid.Policy}: the reference is {Comparison(grid)}"), Block.List(Sentences(grid))];

    public string WithRatio(string premise, Estimate effect) => Sentence(premise, effect, AsRatio(effect));

    /// <summary>
    /// Each group against the first: in the direct effect at the reference, and in the overall effect at the last
    /// value.
    /// </summary>
    public IEnumerable<string> GroupSentences(GridDescription grid, string first) =>
        from row in result.GroupDifferences
        where
            row.Policy == grid.Policy
            && row.Supported
            && row.StdError > 0
            && (
                row.Estimand == Estimand.Direct
                    ? row.Parameter == grid.Reference
                    : row.Estimand == Estimand.Overall
                        && row.Parameter == grid.Values.Last(value => value != grid.Reference)
            )
        select $"At {grid.Label(row.Parameter)}, the {row.Estimand.Title().ToLowerInvariant()} is {_amounts.Gap(row)} "
            + $"where {_settings.By} is {row.Group} than where it is {first} {_amounts.GapInterval(row)}.";

    /// <summary>
    /// The direct effect and the spillover on the untreated, which open a run whose policy the tool
    /// chose.
    /// </summary>
    public IEnumerable<string> FirstAnswer(GridDescription grid)
    {
        if (result.TryFind(grid.Policy, grid.Values[grid.Values.Count / 2], Estimand.Direct) is { } direct)
        {
            yield return Sentence(
                $"With {direct.Parameter.Percent()} of its neighbours treated, if a unit were treated rather than not",
                direct
            );
        }
        if (result.TryFind(grid.Policy, grid.Values[^1], Estimand.SpilloverUntreated) is { } spillover)
        {
            yield return Sentence(
                $"Among the untreated, if {spillover.Parameter.Percent()} of their neighbours were treated rather than {grid.Reference.Percent()}",
                spillover
            );
        }
    }

    /// <summary>The first policy's overall effect and spillover at its furthest value with support, and the direct effect.</summary>
    public IEnumerable<string> Headline(GridDescription grid)
    {
        Estimate[] rows =
        [
            .. result.Estimates.Where(row =>
                row.Policy == grid.Policy && row.Scale == EffectScale.Difference && !double.IsNaN(row.Value)
            ),
        ];
        Estimate[] overall = Array.FindAll(rows, row =>
            row.Estimand == Estimand.Overall && row.Parameter != grid.Reference
        );
        if ((overall.LastOrDefault(row => row.Supported) ?? overall.LastOrDefault()) is { } furthest)
        {
            yield return Sentence($"If {Clause(grid, furthest.Parameter)}, compared with {Comparison(grid)}", furthest);
            if (
                rows.LastOrDefault(row =>
                    row.Parameter == furthest.Parameter
                    && row.Estimand is Estimand.SpilloverUntreated or Estimand.SpilloverIneligible
                ) is
                { } spillover
            )
            {
                string units =
                    spillover.Estimand == Estimand.SpilloverIneligible ? "cannot be treated" : "stay untreated";
                yield return Sentence($"Among units that {units}, through their neighbours alone", spillover);
            }
        }

        foreach (var (premise, direct) in result.Study.Design.DirectEffects(rows, grid, Treatment).Take(1))
            yield return Sentence(premise, direct);
        if (overall is [] && Array.TrueForAll(rows, row => row.Estimand != Estimand.Direct))
            yield return "No effect is defined for these units and policy values.";
    }

    public string Sentence(string premise, Estimate effect, string more = "") =>
        effect.Supported
            ? $"{premise}, {_amounts.Change(effect)}{more}."
            : $"{premise}, the data cannot say what would differ ({Wording.Doubt(effect)}).";

    private string AsRatio(Estimate effect)
    {
        Estimate? ratio = result.Estimates.FirstOrDefault(row =>
            row is { Scale: EffectScale.Ratio, Supported: true }
            && (row.Policy, row.Parameter, row.Estimand) == (effect.Policy, effect.Parameter, effect.Estimand)
        );
        var digits = new Digits(Math.Max(2, Digits.For([ratio?.StdError ?? 0]).Decimals - 1));
        return ratio is null
            ? ""
            : $"; that is {digits.Of(ratio.Value)} times as {(result.Study.Response.IsProportion ? "likely" : "much")} "
                + $"({digits.Range(ratio.ConfLow, ratio.ConfHigh)})";
    }

    private static string Comparison(GridDescription grid) =>
        (grid.Policy, grid.Reference) is ("cips", 1) or ("tpb", 0)
        || (grid.Reference == 1 && grid.Policy.Split(':')[0] == "cms")
            ? $"each unit's present chance of {Treatment}"
            : $"what would happen if {Clause(grid, grid.Reference)}";

    private IEnumerable<string> Sentences(GridDescription grid)
    {
        IDesignDescription design = result.Study.Design;
        Estimate mean = result.Find(grid.Policy, grid.Reference, Estimand.Mean);
        yield return mean.Supported
            ? $"Under the reference, {_amounts.Level(mean)}."
            : "The data cannot support the reference.";
        var answered = result.Estimates.Where(row =>
            row.Policy == grid.Policy && row is { Scale: EffectScale.Difference, Supported: true }
        );
        foreach (var (premise, direct) in design.DirectEffects(answered, grid, Treatment))
            yield return WithRatio(premise, direct);

        // The ends of the grid; where one lacks support, the furthest value that has it is given too.
        Estimate[] overall =
        [
            .. result.Estimates.Where(row =>
                row.Policy == grid.Policy
                && row is { Estimand: Estimand.Overall, Scale: EffectScale.Difference }
                && row.Parameter != grid.Reference
            ),
        ];
        Estimate[] supported = Array.FindAll(overall, row => row.Supported);
        foreach (
            var row in new[] { overall, supported }
                .SelectMany(rows => design.HasDiscreteValues ? rows : rows.Take(1).Concat(rows.TakeLast(1)))
                .Distinct()
                .OrderBy(row => row.Parameter)
        )
        {
            bool isEnd =
                design.HasDiscreteValues || row.Parameter == grid.Values[0] || row.Parameter == grid.Values[^1];
            if (isEnd || !(row.Parameter < grid.Reference ? overall[0] : overall[^1]).Supported)
            {
                yield return row.Supported
                    ? $"If {Clause(grid, row.Parameter)}, {_amounts.Change(row)}{AsRatio(row)}."
                    : $"The data cannot say what would happen if {Clause(grid, row.Parameter)}.";
            }
        }

        foreach (
            Estimate row in answered
                .Where(row => row.Estimand == Estimand.SpilloverIneligible && row.Parameter != grid.Reference)
                .TakeLast(1)
        )
        {
            yield return $"Among the units that cannot be treated, if {Clause(grid, row.Parameter)}, {_amounts.Change(row)}{AsRatio(row)}.";
        }
        CurveTest[] tests =
        [
            .. result.CurveTests.Where(test =>
                test.Policy == grid.Policy && test.Estimand is Estimand.SpilloverTreated or Estimand.SpilloverUntreated
            ),
        ];
        if (tests.Length > 0 && Array.TrueForAll(tests, test => test.Supported))
        {
            yield return "Does the neighbours' treatment matter at any of the values tried? "
                + string.Join(
                    ' ',
                    tests.Select(test =>
                        $"For the {(test.Estimand == Estimand.SpilloverTreated ? "treated" : "untreated")}, "
                        + $"{(test.PValue < 1 - _settings.Level ? "there is evidence that it does" : "it is unclear")} "
                        + $"(p {test.PValue.AsPValue()})."
                    )
                );
        }
    }

    private static string Clause(GridDescription grid, double value) =>
        grid
            .Traits.Clause.Replace("{value}", grid.Label(value))
            .Replace("{least}", value == 0 ? "none" : $"at least {value.Exact()}")
            .Replace("{percent}", value.Percent())
            .Replace("{treatment}", Treatment);
}
