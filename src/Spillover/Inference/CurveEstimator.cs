namespace Spillover.Inference;

/// <summary>
/// One estimand along a policy's values, and along any horizons: its rows with their band, and the test that it is zero
/// throughout.
/// </summary>
internal sealed class CurveEstimator(FittedRun run, RowEstimator estimator)
{
    private readonly GaussianMaximum _maximum = new((ulong)run.Header.Settings.Seed);

    public (Estimate[] Rows, CurveTest? Test) Estimate(RowDefinition[] places)
    {
        PointEstimator points = estimator.Points;
        var rows = Array.ConvertAll(places, place => (Place: place, Made: estimator.Estimate(place)));
        var varying = Array.FindAll(rows, row => row.Made.Moments.StdError > 0);
        double score = varying
            .Select(row => points.Law(row.Place, row.Made.Moments).NormalScore(Ratio(row.Made.Moments)))
            .DefaultIfEmpty()
            .Max();
        var byRepeat = Enumerable
            .Range(0, run.Repeats.Length)
            .Where(repeat => !run.IsCopy(repeat))
            .Select(repeat => Maximum(varying.Select(row => row.Place), repeat, score))
            .ToArray();

        double tail = Math.Min(
            1 - run.Header.Settings.Level,
            Student.NormalTail(Medians.Of(byRepeat, repeat => repeat.Critical))
        );
        Estimate[] curve = Array.ConvertAll(rows, row =>
        {
            double centre = row.Made.Moments.Estimate;
            double margin = points.Margin(row.Place, row.Made.Moments, tail);
            return row.Made.Row with
            {
                BandLow = Math.Min(row.Made.Row.ConfLow, row.Place.Scale.Reported(centre - margin)),
                BandHigh = Math.Max(row.Made.Row.ConfHigh, row.Place.Scale.Reported(centre + margin)),
            };
        });

        bool isTested =
            places[0].IsTestedFor(RowTests.ZeroThroughout)
            && places[0] is { Scale: EffectScale.Difference, Facet.IsBreakdown: false }
            && varying.Length > 0;
        return (
            curve,
            !isTested
                ? null
                : new CurveTest
                {
                    Policy = curve[0].Policy,
                    Estimand = curve[0].Estimand,
                    Group = curve[0].Group,
                    Statistic = varying.Max(row => Ratio(row.Made.Moments)),
                    PValue = Medians.Of(byRepeat, repeat => repeat.Tail),
                    Supported = Array.TrueForAll(curve, row =>
                        row.Supported || (run.Header.Study.Design.HasUndefinedRows && double.IsNaN(row.Value))
                    ),
                }
        );
    }

    private static double Ratio(Moments moments) => Math.Abs(moments.Estimate) / moments.StdError;

    private (double Critical, double Tail) Maximum(IEnumerable<RowDefinition> places, int repeat, double score)
    {
        using var scratch = new Scratch();
        Memory<double>[] series =
        [
            .. places
                .Where(place => estimator.Points.ByRepeat(place)[repeat].StdError > 0)
                .Select(place => estimator.Points.Deviations(place, repeat, scratch)),
        ];
        return _maximum.Evaluate(estimator.Points.Pooling.AsIndependent(series), run.Header.Settings.Level, score);
    }
}
