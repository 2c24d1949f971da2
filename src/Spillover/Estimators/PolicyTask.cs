namespace Spillover.Estimators;

/// <summary>
/// What an estimator of means under policies is asked for: these policies and responses, over these units.
/// </summary>
internal sealed record PolicyTask(
    AnalysisOptions Options,
    Sample Sample,
    ISampling Sampling,
    VarianceRule Variance,
    PolicySet Policies,
    IReadOnlyList<IResponse> Responses,
    PolicyLayout Layout
)
{
    /// <summary>What became of each unit, for each of the layout's responses.</summary>
    public required IReadOnlyList<Sightings> Sightings { get; init; }

    public ClusteredData Data => Sample.Data;

    public int FoldCount => Sample.FoldCount(Options);

    /// <summary>The sample's covariates must be those that the models will see.</summary>
    public static PolicyTask Of(
        AnalysisOptions options,
        Sample sample,
        ISampling sampling,
        VarianceRule variance,
        PolicySet policies,
        ExposureInputs exposures
    )
    {
        IResponse[] responses = [.. sample.Measurements.Select(measured => measured.Response(exposures))];
        var layout = new PolicyLayout(
            policies.Descriptions,
            sampling.GroupNames,
            [.. responses.SelectMany(response => response.Names)],
            sample.Ratios(options)
        )
        {
            Populations = sampling.Average.Populations,
        };
        SampleChecks.CheckSize(sample.Data, options, layout, sampling.Average);
        return new PolicyTask(options, sample, sampling, variance, policies, responses, layout)
        {
            Sightings = Sight(responses, sample, sampling.Average, exposures),
        };
    }

    /// <summary>With the clusters of each sampling unit together, as the tallies of evidence need them.</summary>
    public Cluster[] BySamplingUnit(Cluster[] clusters) =>
        Variance.Frame is { } frame ? [.. clusters.OrderBy(cluster => frame.Psus[cluster.Index])] : clusters;

    private static Sightings[] Sight(IResponse[] responses, Sample sample, IAverage average, ExposureInputs exposures)
    {
        ClusteredData data = sample.Data;
        Sightings[] recorded =
        [
            .. responses
                .SelectMany(response => Enumerable.Range(0, response.Names.Count).Select(response.Sightings))
                .Select(sightings => sightings.Among(data)),
        ];
        if (!Array.Exists(recorded, response => response.Fates.Contains(Fate.Lost)))
            return recorded;
        int[] groups =
        [
            .. Enumerable
                .Range(0, data.UnitCount)
                .Select(unit => 2 * (1 + average.GroupOf(unit)) + (data.IsEligible(unit) ? 0 : 1)),
        ];
        return Array.ConvertAll(recorded, response =>
            UnmatchedLosses.Mark(
                response,
                sample.Covariates.OfOutcome.Features,
                [data.Treatment, exposures.Levels, groups]
            )
        );
    }
}
