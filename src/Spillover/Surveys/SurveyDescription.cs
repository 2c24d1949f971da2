using Spillover.Options;
using Spillover.Results;

namespace Spillover.Surveys;

/// <summary>What there is to say of weights, strata and sampling units.</summary>
internal sealed class SurveyDescription(SurveySummary survey, RunSettings settings) : ISamplingDescription
{
    public object Summary => survey;

    public IReadOnlyList<GroupSummary> Groups => survey.Groups;

    public IEnumerable<string> Assumptions(RunDiagnostics diagnostics) =>
        settings.Weights is null
            ? []
            :
            [
                "The weights are right for the population. The neighbours are the sampled units, "
                    + "whose share treated stands for that of the whole cluster.",
            ];

    public string? Averaging(DesignWording design)
    {
        Setting[] ofDesign = [SurveySettings.Weights, SurveySettings.Strata, SurveySettings.Psu];
        if (!settings.AveragesUnits && Array.TrueForAll(ofDesign, setting => settings[setting] is null))
            return null;

        string weighted = settings.Weights is { } weights ? $", weighted by {weights}" : "";
        string variance = design.Variance
            ?? $"standard errors are from {survey.Psus.Counted("sampling unit")} in "
                + $"{survey.Strata.Grouped()} {(survey.Strata == 1 ? "stratum" : "strata")}. "
                + $"The outcome's design effect is {survey.DesignEffect.Rounded()}, and "
                + $"{survey.WeightingEffect.Rounded()} from unequal weights alone.";
        return $"Averages are over {(settings.AveragesUnits ? "units" : "clusters")}{weighted}; {variance}";
    }
}
