using System.Globalization;
using Spillover.Options;
using Spillover.Policies;
using Spillover.Results;

namespace Spillover.Reports.Pages;

/// <summary>The main results as sentences, in the outcome's own units.</summary>
internal sealed class Findings(AnalysisResult result)
{
    private readonly RunSettings _settings = result.Settings;
    private readonly DataSummary _data = result.Run.Header.Data;

    private bool IsBinary => result.Study.Response.IsProportion;

    private string Treatment =>
        Data.YesNo.Parse(_data.TreatedLevel) == 1
            ? _settings.Treatment
            : $"{_settings.Treatment} = {_data.TreatedLevel}";

    private string Outcome => result.Study.Response.Phrase(result.MainSlice);

    public IEnumerable<Block> Blocks()
    {
        if (result.Warnings.Count > 0)
        {
            yield return Block.Paragraph(
                "Read the "
                    + $"{(result.Warnings.Count == 1 ? "warning" : "warnings")} below before relying on these results."
            );
        }

        foreach (var grid in result.Run.Header.Grids)
        {
            if (!result.Study.Design.ComparesPolicies)
            {
                yield return Block.List(Effects(grid));
                continue;
            }

            yield return Block.Heading($"{grid.Policy}: {Reference(grid)}");
            yield return Block.List(Sentences(grid));
        }
    }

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
        select $"At {grid.Label(row.Parameter)}, the {row.Estimand.Title().ToLowerInvariant()} in {row.Group} less that in {first} is "
            + $"{Amount(row, row.Value)}{(IsBinary ? " per 1,000" : "")} ({_settings.Level.Percent()} interval {Amount(row, row.ConfLow)} to {Amount(row, row.ConfHigh)}).";

    private string AsRatio(Estimate effect)
    {
        Estimate? ratio = result.Estimates.FirstOrDefault(row =>
            row is { Scale: EffectScale.Ratio, Supported: true }
            && (row.Policy, row.Parameter, row.Estimand) == (effect.Policy, effect.Parameter, effect.Estimand)
        );
        var digits = new Digits(Math.Max(2, Digits.For([ratio?.StdError ?? 0]).Decimals - 1));
        return ratio is null
            ? ""
            : $"; that is {digits.Of(ratio.Value)} times as {(IsBinary ? "likely" : "much")} "
                + $"({digits.Range(ratio.ConfLow, ratio.ConfHigh)})";
    }

    private string Reference(GridDescription grid) =>
        (grid.Policy, grid.Reference) is ("cips", 1) or ("tpb", 0)
        || (grid.Reference == 1 && grid.Policy.Split(':')[0] == "cms")
            ? $"the reference is each unit's present chance of {Treatment}"
            : $"the reference is what would happen if {Clause(grid, grid.Reference)}";

    private IEnumerable<string> Effects(GridDescription grid) =>
        from effect in result.Study.Design.DirectEffects(
            result.Estimates.Where(row => row.Scale == EffectScale.Difference),
            grid,
            Treatment
        )
        select effect.Row.Supported
            ? $"{effect.Premise}, {Change(effect.Row)}{AsRatio(effect.Row)}."
            : $"{effect.Premise}, the data cannot say what would differ ({Wording.Doubt(effect.Row)}).";

    private IEnumerable<string> Sentences(GridDescription grid)
    {
        IDesignDescription design = result.Study.Design;
        Estimate mean = result.Find(grid.Policy, grid.Reference, Estimand.Mean);
        yield return mean.Supported
            ? "Under the reference, "
                + $"{(IsBinary ? $"{Amount(mean, mean.Value)} per 1,000 would have {Outcome}" : $"{Outcome} would average {Amount(mean, mean.Value)}")} "
                + $"{Interval(mean)}."
            : "The data cannot support the reference.";
        var answered = result.Estimates.Where(row =>
            row.Policy == grid.Policy && row is { Scale: EffectScale.Difference, Supported: true }
        );
        foreach (var (premise, direct) in design.DirectEffects(answered, grid, Treatment))
            yield return $"{premise}, {Change(direct)}{AsRatio(direct)}.";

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
                    ? $"If {Clause(grid, row.Parameter)}, {Change(row)}{AsRatio(row)}."
                    : $"The data cannot say what would happen if {Clause(grid, row.Parameter)}.";
            }
        }

        foreach (
            Estimate row in answered
                .Where(row => row.Estimand == Estimand.SpilloverIneligible && row.Parameter != grid.Reference)
                .TakeLast(1)
        )
        {
            yield return $"Among the units that cannot be treated, if {Clause(grid, row.Parameter)}, {Change(row)}{AsRatio(row)}.";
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

    private string Clause(GridDescription grid, double value) =>
        grid
            .Traits.Clause.Replace("{value}", grid.Label(value))
            .Replace("{least}", value == 0 ? "none" : $"at least {value.Exact()}")
            .Replace("{percent}", value.Percent())
            .Replace("{treatment}", Treatment);

    private string Change(Estimate effect) =>
        IsBinary
            ? $"{Amount(effect, Math.Abs(effect.Value))} {(effect.Value < 0 ? "fewer" : "more")} "
                + $"per 1,000 would have {Outcome} {Interval(effect)}"
            : $"{Outcome} would be {Amount(effect, Math.Abs(effect.Value))} "
                + $"{(effect.Value < 0 ? "lower" : "higher")} on average {Interval(effect)}";

    private string Interval(Estimate row)
    {
        string ends =
            !row.Estimand.IsEffect || row.ConfLow >= 0 ? $"{Amount(row, row.ConfLow)} to {Amount(row, row.ConfHigh)}"
            : row.ConfHigh < 0 ? $"{Amount(row, -row.ConfHigh)} to {End(row.ConfLow)}"
            : $"{End(row.ConfLow)} to {End(row.ConfHigh)}";
        return $"({_settings.Level.Percent()} interval {ends}{(row.IsMarked ? ", by extrapolation" : "")})";

        string End(double value) =>
            $"{Amount(row, Math.Abs(value))} "
            + $"{(value < 0 ? IsBinary ? "fewer" : "lower" : IsBinary ? "more" : "higher")}";
    }

    private string Amount(Estimate row, double value) =>
        IsBinary
            ? (1000 * value).ToString(row.StdError is > 0 and < 0.002 ? "F1" : "F0", CultureInfo.InvariantCulture)
            : Digits.For([row]).Of(value);
}
