using System.Text.Json.Nodes;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Spillover.Tests;

/// <summary>No option is ever ignored: in each design it changes the result, or is refused.</summary>
public class EveryOptionTests : WithFolder
{
    private const int Units = 480;
    private const int Size = 8;
    private const string Quick = "--covariates x,z --learners glm --folds 2 --repeats 1";
    private const string Map = "--coordinates east,north --planar --radius 1.5";
    private const string Friends = "--id id --link-columns friend1,friend2";
    private const string Policy = "--policy typeb:0.4,0.6";
    private const string Slopes = "--covariates x,z --estimator regression";
    private const string Lottery = "--assignment fixed --redraws 100";
    private const string Panel = "--id id --period t";

    /// <summary>For each option, a value that no design has.</summary>
    private static readonly string[] Changes =
    [
        "--define y=y*y",
        "--cluster half",
        "--treatment took",
        "--outcome time",
        "--covariates z",
        "--propensity-covariates w",
        "--outcome-covariates w",
        "--categorical z",
        "--treated 0",
        "--event 1",
        "--cluster-features size",
        "--cluster-features means",
        "--where x<1",
        "--eligible could==1",
        "--population x<1",
        "--missing drop",
        "--policy typeb:0.45,0.55",
        "--estimator ipw",
        "--learners mean",
        "--propensity-learners mean",
        "--outcome-learners mean",
        "--propensity-column p",
        "--fold-column fold",
        "--folds 3",
        "--repeats 3",
        "--clip 0.45",
        "--dependence intercept",
        "--shape linear",
        "--subsample 20",
        "--weights w",
        "--strata district",
        "--psu district",
        "--average clusters",
        "--average units",
        "--by sex",
        "--ratios",
        "--benchmark x",
        "--exposure count",
        "--neighbour-weights w",
        "--exposure-column w",
        "--control 1",
        "--adjust plain",
        "--arm arm",
        "--assignment bernoulli",
        "--received took",
        "--assigned-by village",
        "--draws {1}",
        "--redraws 200",
        "--id sex",
        "--counts w",
        "--dose",
        "--directed",
        "--links {2}",
        "--link-columns friend1",
        "--link-layout matrix",
        "--undirected",
        "--coordinates east,w",
        "--radius 2.1",
        "--planar",
        "--link-distance w",
        "--link-weights w",
        "--connected",
        "--dependence-range 4",
        "--map",
        "--time time",
        "--time-unit days",
        "--horizon 1.5",
        "--restricted-mean",
        "--competing 0",
        "--period sex",
        "--first-treated start",
        "--distance w",
        "--comparison never",
        "--baseline mean",
        "--since-bins 0",
        "--level 0.9",
    ];

    [Fact]
    public void Every_option_but_the_seed_and_the_threads_has_a_change() =>
        Assert.Equal(
            ["--seed", "--threads"],
            Settings
                .All.Where(setting => setting.Parse is not null)
                .Select(setting => setting.Name)
                .Except(Changes.Select(Name))
        );

    /// <summary>The second text lists the changes that these data make true already, such as an intercept that its test had chosen.</summary>
    [Theory]
    [InlineData($"--cluster village {Quick}", "--dependence intercept")]
    [InlineData(
        "--cluster village --learners glm --repeats 1 --policy typeb:0.4,0.6",
        "--missing drop --cluster-features size --propensity-learners mean --dependence intercept"
    )]
    [InlineData($"--cluster village {Quick} {Policy}", "--dependence intercept")]
    [InlineData($"{Friends} --connected {Quick} {Policy}", "--dependence intercept --average units --directed")]
    [InlineData($"{Map} {Quick} {Policy}", "--average units --connected")]
    [InlineData(
        $"--cluster village {Quick} {Policy} --outcome died --time time --horizon 1",
        "--define y=y*y --event 1 --dependence intercept --time-unit days"
    )]
    [InlineData($"--cluster village --covariates x,z {Policy} --estimator ipw", "--dependence intercept")]
    [InlineData($"--cluster village {Quick} --arm arm", "--clip 0.45 --assignment bernoulli")]
    [InlineData($"--cluster village {Slopes}", "")]
    [InlineData($"--cluster village {Slopes} --adjust plain", "")]
    [InlineData($"--cluster village {Slopes} --learners gam --treatment dose", "--dose")]
    [InlineData($"{Friends} --connected {Slopes}", "--average clusters --directed")]
    [InlineData($"{Map} {Slopes}", "--average clusters --connected")]
    [InlineData($"--coordinates east,north --planar --radius 0 {Slopes}", "--average clusters --coordinates east,w")]
    [InlineData($"--cluster village --covariates x,z {Lottery}", "")]
    [InlineData($"{Map} --covariates x,z {Lottery}", "--average clusters --connected")]
    [InlineData($"{Panel} {Map} {Quick}", "--average clusters --connected")]
    [InlineData($"{Panel} {Map} --cluster-features none", "--missing drop --average clusters --connected")]
    [InlineData($"{Panel} --radius 0 {Quick}", "--clip 0.45 --average clusters --coordinates east,w")]
    public void Each_option_changes_the_result_or_is_refused(string design, string alreadyTrue)
    {
        string[] files =
        [
            Write("units.csv", (design.Contains(Panel) ? Periods() : Study()).AsCsv()),
            Write("draws.csv", "id\n0\n"),
            Write("links.csv", "id,friend\n0,1\n1,2\n"),
        ];
        OrderedDictionary<string, string> Options(string text) =>
            new(
                text.Split("--", StringSplitOptions.RemoveEmptyEntries)
                    .Select(option => KeyValuePair.Create(Name($"--{option}"), $"--{option.Trim()}"))
                    .Reverse()
                    .DistinctBy(option => option.Key)
            );
        Outcome Run(string change) =>
            Shell.Run(
                $"estimate {{0}} {string.Join(' ', Options($"--treatment a --outcome y {design} {change}").Values)} --format json",
                files
            );
        JsonNode usual = JsonNode.Parse(Run("").Succeeded().Output)!;

        // A change that only spells out what the design has anyway asks for nothing.
        bool IsIgnored(string change) =>
            Run(change) is { Status: not 2 } outcome
            && JsonNode.Parse(outcome.Succeeded().Output)! is var changed
            && !JsonNode.DeepEquals(usual["settings"], changed["settings"])
            && Array.TrueForAll(["estimates", "network"], part => JsonNode.DeepEquals(usual[part], changed[part]));

        Assert.True(
            Changes.Where(change => !alreadyTrue.Contains(change)).Where(IsIgnored).ToArray() is var ignored
                && ignored is [],
            string.Join("; ", ignored)
        );
    }

    private static string Name(string option) => option.Split(' ')[0];

    private static Table Study()
    {
        var random = new Random(1);
        double[] Noise() => [.. Normal.Samples(random, 0, 1).Take(Units)];
        var (x, shared, noise) = (Noise(), Noise(), Noise());
        int[] village = Arrays.Of(Units, unit => (unit + unit / Size % 3) / Size);
        double[] chances = Arrays.Of(Units, unit => SpecialFunctions.Logistic(0.5 * x[unit] + village[unit] % 2 - 0.5));
        int[] a = Arrays.Of(Units, unit => unit % 9 > 0 && random.NextDouble() < chances[unit] ? 1 : 0);
        return new Table(Column.OfNumbers("id", Arrays.Of(Units, unit => (double)unit)))
            .With("alias", unit => (unit * 7 + 3) % Units)
            .With("village", unit => village[unit])
            .With("half", unit => village[unit] / 2)
            .With("district", unit => village[unit] / 4)
            .With("arm", unit => village[unit] % 2)
            .With("fold", unit => village[unit] / 4 % 3)
            .With("east", unit => unit % 24 + 0.4 * Math.Sin(unit))
            .With("north", unit => unit / 24)
            .With("friend1", unit => (unit + 1) % Units)
            .With("friend2", unit => unit % 3 == 0 ? double.NaN : (unit + 5) % Units)
            .With("x", unit => x[unit])
            .With("z", unit => unit % 50 == 0 ? double.NaN : unit % 4 / 2.0)
            .With("sex", unit => unit % 2)
            .With("w", unit => 1 + unit % 5)
            .With("could", unit => unit % 9 > 0 ? 1 : 0)
            .With("p", unit => chances[unit])
            .With("a", unit => a[unit])
            .With("took", unit => unit % 4 > 0 ? a[unit] : 0)
            .With("dose", unit => a[unit] + x[unit] * x[unit] + random.NextDouble())
            .With("y", unit => 10 + a[unit] + x[unit] + x[unit] * x[unit] + shared[village[unit]] + noise[unit])
            .With("time", _ => 0.01 - 2 * Math.Log(random.NextDouble()))
            .With("died", _ => random.NextDouble() < 0.7 ? 1 : 0);
    }

    /// <summary>The same units in four periods, of whom a few start in each of the last two.</summary>
    private static Table Periods()
    {
        var random = new Random(2);
        int[] starts = Arrays.Of(Units, _ => random.NextDouble() < 0.1 ? 3 + random.Next(2) : 0);
        Table table = new(Study().Columns.Select(column => column.At(Arrays.Of(4 * Units, row => row % Units))));
        bool IsTreated(int row) => starts[row % Units] is > 0 and var start && 1 + row / Units >= start;
        return table
            .With("t", row => 1 + row / Units)
            .With("start", row => starts[row % Units])
            .With("a", row => IsTreated(row) ? 1 : 0)
            .With("y", row => (IsTreated(row) ? 11 : 10) + Normal.Sample(random, 0, 1));
    }
}
