namespace Spillover.Designs.Surveys;

/// <summary>What there is to say of weights, strata and sampling units.</summary>
internal sealed class SurveyDescription(SurveySummary survey, RunSettings settings) : ISamplingDescription
{
    public object Summary => survey;

    public IReadOnlyList<GroupSummary> Groups => survey.Groups;

    public IEnumerable<Passage> Preamble(RunHeader header, RunDiagnostics diagnostics) =>
        Roles(header) is "" ? [] : [new Prose(Roles(header).TrimEnd())];

    public string Method(RunHeader header, RunDiagnostics diagnostics) => Roles(header);

    public IEnumerable<string> Assumptions(RunDiagnostics diagnostics)
    {
        if (survey.Eligible is not null)
        {
            yield return $"Units for which {settings.Text(DataSettings.Eligible)} is false cannot be treated under any policy. "
                + "The means if treated and untreated, and the effects made of them, are of the eligible alone.";
        }

        if (settings.Weights is not null)
        {
            yield return "The weights are right for the population. The neighbours are the sampled units, "
                + "whose share treated stands for that of the whole cluster.";
        }
    }

    public string? Averaging(DesignWording design)
    {
        Setting[] ofDesign = [SamplingSettings.Weights, SamplingSettings.Strata, SamplingSettings.Psu];
        bool isSurvey = Array.Exists(ofDesign, setting => settings[setting] is not null);
        if (!settings.AveragesUnits && !isSurvey)
            return null;
        if (!isSurvey && design.Variance is null)
            return "Averages are over units.";

        string weighted = settings.Weights is { } weights ? $", weighted by {weights}" : "";
        string variance = design.Variance
            ?? $"standard errors are from {survey.Psus.Counted("sampling unit")} in "
                + $"{survey.Strata.Grouped()} {(survey.Strata == 1 ? "stratum" : "strata")}. "
                + $"The outcome's design effect is {survey.DesignEffect.Rounded()}, and "
                + $"{survey.WeightingEffect.Rounded()} from unequal weights alone.";
        return $"Averages are over {(settings.AveragesUnits ? "units" : "clusters")}{weighted}; {variance}";
    }

    private string Roles(RunHeader header)
    {
        int units = header.Data.Units;
        string eligible = survey.Eligible is { } able
            ? $"{able.Counted("unit")} can be treated ({settings.Text(DataSettings.Eligible)}), and {(units - able).Grouped()} cannot. "
            : "";
        string measured = survey.Measured is { } seen
            ? $"{seen.Counted("unit")} are measured ({settings.Text(DataSettings.Population)}), and {(units - seen).Grouped()} are not. "
            : "";
        return eligible
            + measured
            + (survey.Neither > 0 ? $"{survey.Neither.Grouped()} are neither, and count only as neighbours. " : "");
    }
}
