namespace Spillover.Estimators.Regression;

/// <summary>
/// Stands in for uptake that was not recorded. It is often asked mainly of those who had the offer, so the recorded speak
/// only for units with a like offer.
/// </summary>
internal sealed class MissingUptake
{
    // Threshold: An offer with more values is cut into so many parts for that purpose, so that each has enough units.
    private const int MostParts = 12;

    public MissingUptake(Units units, double[] recorded)
    {
        Restored = [.. recorded];
        ChancesOfAny = Array.ConvertAll(recorded, value => value == 0 ? 0.0 : 1);
        double[] offers = units.Treatment.Values;
        int[] eligible = units.Data.EligibleIn(units.Data.Clusters);
        double[] sorted = [.. FeatureMatrix.Gather(offers, eligible).Order()];
        double[] edges =
            sorted.Distinct().Count() <= MostParts
                ? [.. sorted.Distinct()]
                : Arrays.Of(MostParts, part => sorted[part * sorted.Length / MostParts]);
        foreach (
            IGrouping<int, int> alike in eligible.GroupBy(unit =>
                Array.FindLastIndex(edges, edge => edge <= offers[unit])
            )
        )
        {
            double[] known = [.. alike.Select(unit => recorded[unit]).Where(double.IsFinite)];
            if (known is [])
                throw NeverRecorded(units, alike.First());
            double mean = known.Average();
            double shareKnown = (double)known.Length / alike.Count();
            double shareTaking = 1 - (double)known.Count(0) / known.Length;
            foreach (int unit in alike)
            {
                Restored[unit] = double.IsNaN(recorded[unit]) ? mean : mean + (recorded[unit] - mean) / shareKnown;
                ChancesOfAny[unit] = double.IsNaN(recorded[unit]) ? shareTaking : ChancesOfAny[unit];
            }
        }
    }

    /// <summary>
    /// The mean at a unit's offer, with any recorded departure from it weighted up for the missing. Its mean is the true uptake's,
    /// and its spread holds the error of those means.
    /// </summary>
    public double[] Restored { get; }

    /// <summary>By unit, the chance that it took any.</summary>
    public double[] ChancesOfAny { get; }

    private static InputException NeverRecorded(Units units, int example)
    {
        Column treatment = units.Roles.Treatment;
        int row = units.Data.SourceRows[example];
        string level =
            treatment.Kind == ColumnKind.Category ? $"'{treatment.Label(row)}'" : treatment.Number(row).Exact();
        string taken = units.Roles.Received!.Name;
        return new InputException(
            $"{taken.Quoted()} is missing wherever {treatment.Name.Quoted()} is {treatment.Label(row)?.Quoted()}, so the offer's effect on uptake is unknown. "
                + $"If none of those took it up, say so with --define \"uptake=if(missing({taken.InExpression()}) and {treatment.Name.InExpression()} == {level}, 0, {taken.InExpression()})\" --received uptake."
        );
    }
}
