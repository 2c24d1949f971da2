namespace Spillover.Results.Regression;

/// <summary>What there is to say of a regression.</summary>
internal sealed class RegressionDescription(RunSettings settings) : IDescription
{
    public static string? ExposureWords(RunSettings settings, bool isDose) =>
        settings.ExposureUsed switch
        {
            ExposureKind.Share => isDose ? "the neighbours' mean dose" : "the share of neighbours treated",
            ExposureKind.Count => isDose ? "the neighbours' total dose" : "the number of neighbours treated",
            ExposureKind.Any => "whether any neighbour is treated",
            _ => null,
        }
            is { } words
            ? words
                + (
                    settings.Text(RegressionSettings.NeighbourWeights) is { } weights
                        ? $" (each counted by {weights})"
                        : ""
                )
            : null;

    public IEnumerable<Passage> Preamble(RunHeader header, RunDiagnostics diagnostics) =>
        [new Prose($"Slopes: least squares on {Terms(header)}; {Errors(header)}.")];

    public IEnumerable<string> Assumptions(RunDiagnostics diagnostics)
    {
        yield return "A slope assumes a straight line in the exposure. Where the relation bends or differs between units, "
            + "it is an average over the exposures that occurred. Rows for a policy need no such line.";
        if (settings.Taken is { } taken)
            yield return $"For the compliers' slopes: {settings.Treatment} matters only through {taken}, one's own and the neighbours'.";
    }

    public string Method(RunHeader header, RunDiagnostics diagnostics) =>
        $"Slopes are from least squares of the outcome on {Terms(header)}"
        + (Adjusted(header) is var inputs and not "no covariates" ? $", adjusted for {inputs}" : "")
        + (
            settings.Weights is { } weights ? $", weighted by {weights}"
            : settings.AveragesUnits ? ""
            : ", with each cluster counting equally"
        )
        + $", with {Errors(header)}. "
        + (settings.AdjustsFully ? Full(header) : "")
        + (
            settings.Taken is { } taken
                ? $"The compliers' slopes are from two-stage least squares, with {settings.Treatment} as the instrument for {taken}. "
                : ""
        );

    private string Adjusted(RunHeader header) =>
        settings is { AdjustsFully: false } && settings[FeatureSettings.Features] is null
            ? settings.OutcomeCovariates.DefaultIfEmpty("no covariates").Listed(60)
            : ModelWording.Inputs(settings.AdjustsFully ? settings.Covariates : settings.OutcomeCovariates, header);

    private string Full(RunHeader header) =>
        (
            settings is { PropensityColumn: { } known, DeclaresLottery: false }
                ? $"Each unit's chance in {known}, and its expected exposure, were covariates. "
            : settings is { PropensityLearners: { } learners, Covariates.Count: > 0 }
                ? $"Each unit's expected {(header.Data.IsDose ? "dose" : "treatment")} and exposure were covariates too, and whatever else the covariates predicted of the outcome was subtracted, all cross-fitted by {ModelWording.Library(learners)}. "
            : ""
        )
        + (
            settings.Covariates.Count > 0
                ? "Own treatment was interacted with the centred covariates, or with their indices where clusters were few, so that its slope is an average effect (Lin 2013). "
                : ""
        );

    private string Terms(RunHeader header) =>
        string.Join(
            " and ",
            [
                header.Data.IsDose ? "own dose" : "own treatment",
                .. ExposureWords(settings, header.Data.IsDose) is { } exposure ? [exposure] : Array.Empty<string>(),
                .. settings.List(RegressionSettings.ExposureColumns) ?? [],
            ]
        );

    private string Errors(RunHeader header) =>
        settings.DeclaresLottery
            ? "errors from redraws of the lottery, raised where CR2's by what it assigned show more"
        : header.Data.ErrorsBy is { } sets ? $"CR2 errors by {sets}, and Satterthwaite's degrees of freedom"
        : header.Study.Neighbours.HasDependentPairs ? "errors that allow for dependent pairs"
        : settings.Strata is { } strata
            ? $"errors by {settings.Psu ?? header.Study.Neighbours.ClusterName(settings)}, linearised within {strata} unless their leverage calls for CR2"
        : $"CR2 errors by {settings.Psu ?? header.Study.Neighbours.ClusterName(settings)}, and Satterthwaite's degrees of freedom";
}
