using Spillover.Data;
using Spillover.Options;
using Spillover.Preparation;
using Spillover.Responses;
using Spillover.Results;

namespace Spillover.Studies;

/// <summary>Joins a study's parts, whatever their kinds, and writes its header.</summary>
internal static class StudyBuilder
{
    public static Study Build(
        AnalysisOptions options,
        Sample sample,
        ISampling sampling,
        IDesign design,
        IMainOutcome outcome,
        IOutcome[] others
    )
    {
        IOutcome[] outcomes = [outcome, .. others];
        IResponse[] responses = Array.ConvertAll(outcomes, one => one.Response(design.Exposures));
        var settings = RunSettings.Of(options with { Folds = sample.GivenFolds?.Max() + 1 ?? options.Folds });
        DataSummary data = sample.Summary with
        {
            Incomplete =
            [
                .. sample.Summary.Incomplete,
                .. outcomes.Select(one => AmongMeasured(one.Gaps, sample.Data)).OfType<RowCount>(),
            ],
        };
        var description = new StudyDescription(
            design.Describe(settings),
            sample.Neighbours,
            sampling.Description,
            outcome.Describe(settings, data)
        );
        var layout = new Layout(
            [.. sampling.Description.Groups.Select(group => group.Group)],
            [.. responses.SelectMany(response => response.Names)],
            Ratios(options, description.Response)
        )
        {
            Populations = sampling.Average.Populations,
        };
        SampleChecks.CheckSize(sample.Data, options, layout);

        Remarks inspected = SampleChecks.Inspect(sample);
        var header = new RunHeader(
            Product.Version,
            settings,
            data,
            design.Policies.Descriptions,
            [
                .. sample.Remarks.Notices,
                .. sampling.Remarks.Notices,
                .. design.Remarks.Notices,
                .. SampleChecks.Unadjusted(sample.Roles, options),
                .. inspected.Notices,
                .. design.Policies.Remarks.Notices,
            ]
        )
        {
            Warnings = Remarks.Join(sample.Remarks, sampling.Remarks, inspected, design.Remarks).Warnings,
            Layout = layout,
            Study = description,
        };
        return new Study(options, sample, sampling, design, responses, header)
        {
            Sightings = Sight(responses, sample, sampling, design),
        };
    }

    /// <summary>Every unit that is not measured has a blank, which is no gap.</summary>
    private static RowCount? AmongMeasured(RowCount? gaps, ClusteredData data) =>
        gaps?.Rows - (data.Measured?.Count(false) ?? 0) is > 0 and { } rows ? gaps! with { Rows = rows } : null;

    private static Sightings[] Sight(IResponse[] responses, Sample sample, ISampling sampling, IDesign design)
    {
        Sightings[] recorded =
        [
            .. responses
                .SelectMany(response => Enumerable.Range(0, response.Names.Count).Select(response.Sightings))
                .Select(sightings => sightings.Among(sample.Data)),
        ];
        if (!Array.Exists(recorded, response => response.Fates.Contains(Fate.Lost)))
            return recorded;

        int[] groups =
        [
            .. Enumerable
                .Range(0, sample.Data.UnitCount)
                .Select(unit => 2 * (1 + sampling.Average.GroupOf(unit)) + (sample.Data.IsEligible(unit) ? 0 : 1)),
        ];
        ModelInputs inputs = design.Covariates.OfOutcome;
        return Array.ConvertAll(recorded, response =>
            Reach.Mark(response, inputs.Features, [sample.Data.Treatment, design.Exposures.Levels, groups])
        );
    }

    private static EffectScale[] Ratios(AnalysisOptions options, IResponseDescription response) =>
        !options.Ratios ? []
        : response.IsProportion ? [EffectScale.Ratio, EffectScale.OddsRatio]
        : [EffectScale.Ratio];
}
