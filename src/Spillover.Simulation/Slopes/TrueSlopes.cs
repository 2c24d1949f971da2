using MathNet.Numerics.Statistics;
using Spillover.Simulation.Options;

namespace Spillover.Simulation.Slopes;

/// <summary>
/// A slope's true value is the regression's own, on each unit's true effect: its mean outcome
/// less that with nobody treated. So whatever confounds the outcome's level shows as bias.
/// </summary>
internal static class TrueSlopes
{
    private const int FewestDraws = 8;
    private const int MostDraws = 400;
    private const double Units = 200_000;

    public static Truths Of(Scenario design, RunSettings settings, int? threads, CancellationToken cancellation)
    {
        int clusters = design.Neighbours.FixedUnits
            ?? (int)Math.Max(design.Clusters, Units / FewestDraws / design.Sizes.Mean);
        int draws = Math.Clamp((int)(Units / clusters / design.Sizes.Mean), FewestDraws, MostDraws);
        AnalysisOptions options = OptionsOf(design, settings);
        ScoreTable[] fits = new Workers(threads, cancellation).Map(draws, draw =>
        {
            var (table, links) = Simulator.DrawWithLinks(
                design,
                clusters,
                RandomStream.Derive(0, "truth", draw),
                recordsEffects: true
            );
            return Analysis
                .Fit(table, DeclaredOptions.WithLinks(options, links), new Workers(1, cancellation))
                .Repeats[0]
                .Scores;
        });

        var slopes = fits.SelectMany(fit => fit.All)
            .ToLookup(score => score.Key, score => score.Estimate ?? double.NaN);
        double Mean(IEnumerable<double> values) => values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
        double error = slopes
            .Select(slope => ArrayStatistics.StandardDeviation([.. slope.Where(double.IsFinite)]) / Math.Sqrt(draws))
            .Where(double.IsFinite)
            .DefaultIfEmpty()
            .Max();
        return new Truths(new(slopes.Select(slope => KeyValuePair.Create(slope.Key, Mean(slope)))), error);
    }

    /// <summary>
    /// The study's own options, from the arguments that reproduce them, with the fewest redraws.
    /// </summary>
    private static AnalysisOptions OptionsOf(Scenario design, RunSettings settings)
    {
        AnalysisOptions options = Setting.Blank;
        foreach (Setting setting in Settings.All.Where(setting => !setting.IsAboutFile && setting.Parse is not null))
        {
            if (setting.Arguments(settings, isStudy: true) is [var name, .. var values] && name == setting.Name)
                options = setting.Parse!(options, values);
        }

        options = DeclaredOptions.Complete(design, options, _ => true);
        return options with { Redraws = settings.DeclaresLottery ? LotterySettings.FewestRedraws : null };
    }
}
