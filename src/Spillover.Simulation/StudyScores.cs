namespace Spillover.Simulation;

/// <summary>Scores the replicates of one number of clusters against the truth, row by row.</summary>
internal sealed class StudyScores(StudySettings settings, Truths truths, int clusters, Replicate[] replicates)
{
    private readonly Replicate[] _sound = Array.FindAll(replicates, replicate => replicate.Failure is null);
    private readonly RowDefinition[] _places = settings.Places();

    public IEnumerable<StudyRow> Rows()
    {
        double[] linked = Array.ConvertAll(_places, truths.Of);
        var bands = Enumerable
            .Range(0, _places.Length)
            .GroupBy(row => _places[row].Curve)
            .ToDictionary(
                curve => curve.Key,
                curve =>
                    Fraction(_sound, replicate =>
                        curve.All(row =>
                            double.IsNaN(linked[row]) || Holds(replicate, row, linked[row], replicate.BandWidths[row])
                        )
                    )
            );
        return _places.Select(
            (place, row) => Score(row, linked[row], place.Against is null ? bands[place.Curve] : double.NaN)
        );
    }

    private static double Fraction(Replicate[] replicates, Func<Replicate, bool> holds) =>
        (double)replicates.Count(holds) / replicates.Length;

    private static (double Mean, double Sd) MeanAndSd(Replicate[] replicates, Func<Replicate, double> valueOf)
    {
        double mean = replicates.Sum(valueOf) / replicates.Length;
        double squares = replicates.Sum(replicate => Math.Pow(valueOf(replicate) - mean, 2));
        return (mean, replicates.Length < 2 ? double.NaN : Math.Sqrt(squares / (replicates.Length - 1)));
    }

    private StudyRow Score(int row, double linkedTruth, double bandCoverage)
    {
        RowDefinition place = _places[row];
        double truth = place.Scale.Reported(linkedTruth);

        // A row can be empty in some replicates, as a ratio is where a mean is negative.
        Replicate[] given = Array.FindAll(_sound, replicate => !double.IsNaN(replicate.Estimates[row]));
        bool varies = Array.Exists(given, replicate => replicate.StdErrors[row] > 0);
        double Coverage(Replicate[] some) =>
            varies ? Fraction(some, replicate => Covers(replicate, row, linkedTruth)) : double.NaN;
        double Mcse(double fraction) => Math.Sqrt(fraction * (1 - fraction) / given.Length);

        var (bias, spread) = MeanAndSd(given, replicate => replicate.Estimates[row] - truth);
        var (squared, squaredSpread) = MeanAndSd(given, replicate => Math.Pow(replicate.Estimates[row] - truth, 2));
        var (error, errorSpread) = MeanAndSd(given, replicate => replicate.StdErrors[row]);
        double coverage = Coverage(given);
        double band = varies ? bandCoverage : double.NaN;
        double root = Math.Sqrt(given.Length);
        double power =
            varies && place.Estimand.IsEffect ? Fraction(given, replicate => !Covers(replicate, row, 0)) : double.NaN;
        return new StudyRow(
            place.Label.Policy,
            place.Label.Parameter,
            place.Label.Reference,
            place.Estimand,
            truth,
            bias,
            Math.Sqrt(squared),
            error,
            spread,
            coverage,
            band,
            given.Length,
            clusters,
            replicates.Length - _sound.Length,
            power,
            spread / root,
            squaredSpread / root / (2 * Math.Sqrt(squared)),
            errorSpread / root,
            spread / Math.Sqrt(2 * (given.Length - 1)),
            Mcse(coverage),
            Mcse(band),
            Mcse(power),
            Fraction(given, replicate => replicate.IsWarned(row)),
            Coverage(Array.FindAll(given, replicate => replicate.IsWarned(row))),
            Coverage(Array.FindAll(given, replicate => !replicate.IsWarned(row))),
            Fraction(given, replicate => replicate.Extrapolated.Contains(row))
        )
        {
            Scale = place.Scale,
            Group = place.Against is { } first ? $"{place.Facet.Group} minus {first.Facet.Group}" : place.Facet.Group,
            Horizon = place.Facet.Horizon,
            Ring = place.Facet.Ring,
            Since = place.Facet.Since,
            Term = place.Facet.Term,
        };
    }

    private bool Covers(Replicate replicate, int row, double linkedTruth)
    {
        bool isBelow = linkedTruth < _places[row].Scale.Linked(replicate.Estimates[row]);
        return Holds(replicate, row, linkedTruth, (isBelow ? replicate.LowerWidths : replicate.Widths)[row]);
    }

    // The allowance is for rounding in a truth that is zero, against an interval of no width.
    private bool Holds(Replicate replicate, int row, double linkedTruth, double halfWidth) =>
        Math.Abs(_places[row].Scale.Linked(replicate.Estimates[row]) - linkedTruth)
        <= (halfWidth > 0 ? halfWidth : 1e-12);
}
