namespace Spillover.Estimators.Regression.Adjusting;

/// <summary>The covariates as straight lines, with only what the design calls for.</summary>
internal sealed class PlainModels(Units units, SlopeTerms terms) : ISlopeModels
{
    public SlopeModel For(IOutcome outcome, ExperimentAnalysis? lottery, Workers workers) =>
        Of(units.InputsAsNamed(LargeCategory.Absorbed).OfOutcome, lottery);

    /// <summary>With these covariates.</summary>
    public SlopeModel Of(ModelInputs covariates, ExperimentAnalysis? lottery)
    {
        Adjustment ofDesign = lottery is null
            ? new([.. AsFound()], [], [])
            : new([.. lottery.Expected, .. Eligibility()], [], [lottery.Experiment.Blocks]);
        Adjustment adjustment = ofDesign with
        {
            Covariates = covariates.Features,
            Categories = [.. ofDesign.Categories, .. covariates.LargeCategories],
        };
        return lottery is null
            ? new SlopeModel(ofDesign, adjustment)
            : BySide(new SlopeModel(ofDesign, adjustment), lottery.Expected);
    }

    /// <summary>
    /// Each side needs an expected exposure of its own; or an own effect that follows it would pass for a difference in slopes.
    /// </summary>
    public SlopeModel BySide(SlopeModel model, double[][] expected) =>
        terms.BySide is []
            ? model
            : model with
            {
                SideModifiers =
                [
                    .. expected.Skip(1).Select(exposure => new Modifier(0, exposure) { IsOfDesign = true }),
                ],
                SideCovariates =
                [
                    .. expected
                        .Skip(1)
                        .Select(exposure => exposure.Zip(expected[0], (own, chance) => own * chance).ToArray()),
                ],
            };

    /// <summary>The unit with no neighbours has no exposure to compare, and the one among few eligible neighbours can have little.</summary>
    private IEnumerable<double[]> AsFound() =>
        [
            .. terms.Rules.Select(rule => rule.HasNeighbours).Where(has => has.Contains(0)),
            .. Eligibility().SelectMany(eligible => terms.Rules.Select(rule => rule.Of(eligible)).Append(eligible)),
        ];

    private double[][] Eligibility() =>
        units.Data.Eligible is { } eligible ? [Array.ConvertAll(eligible, can => can ? 1.0 : 0)] : [];
}
