namespace Spillover.Pipeline;

/// <summary>Joins a study's parts, whatever their kinds, and writes its header.</summary>
internal static class StudyBuilder
{
    public static Study Build(
        AnalysisOptions options,
        Sample sample,
        ISampling sampling,
        IDesign design,
        params IEstimator[] estimators
    )
    {
        var settings = RunSettings.Of(options with { Folds = sample.GivenFolds?.Max() + 1 ?? options.Folds });
        DataSummary data = sample.Summary with
        {
            Incomplete =
            [
                .. sample.Summary.Incomplete,
                .. sample.Measurements.Select(one => AmongMeasured(one.Gaps, sample.Data)).OfType<RowCount>(),
            ],
        };
        var layout = new Layout(sampling.GroupNames, Array.ConvertAll(estimators, estimator => estimator.Layout));
        Messages inspected = SampleChecks.Inspect(sample, options);
        Messages ofEstimators = Messages.Join(Array.ConvertAll(estimators, estimator => estimator.Messages));
        Messages noticed = Messages.Join(
            sample.Messages,
            sampling.Messages,
            design.Messages,
            Messages.Noticing(SampleChecks.Unadjusted(sample.Roles, options)),
            inspected,
            ofEstimators
        );
        var header = new RunHeader(Product.Version, settings, data, layout.Grids, noticed.Notices)
        {
            Warnings = Messages
                .Join(sample.Messages, sampling.Messages, inspected, design.Messages, ofEstimators)
                .Warnings,
            Layout = layout,
            Study = new StudyDescription(
                design.Describe(settings),
                sample.Neighbours,
                sampling.Description,
                sample.Outcomes[0].Describe(settings, data)
            )
            {
                Estimators = layout.Describe(settings),
            },
        };
        return new Study(options, sample, design, estimators, header);
    }

    /// <summary>Every unit that is not measured has a blank, which is no gap.</summary>
    private static RowCount? AmongMeasured(RowCount? gaps, ClusteredData data) =>
        gaps?.Rows - (data.Measured?.Count(false) ?? 0) is > 0 and { } rows ? gaps! with { Rows = rows } : null;
}
