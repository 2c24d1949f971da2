namespace Spillover.Estimators;

/// <summary>What an estimator of means under policies works on: these policies and responses, over these units.</summary>
/// <param name="Units">Who is averaged over.</param>
/// <param name="Variance">What is independent.</param>
/// <param name="Policies">The policy values.</param>
/// <param name="Layout">The rows.</param>
/// <param name="Statuses">What became of each unit, for each of the layout's responses.</param>
internal sealed record PolicyTask(
    Units Units,
    VarianceRule Variance,
    PolicySet Policies,
    PolicyLayout Layout,
    IReadOnlyList<ResponseStatuses> Statuses
)
{
    public IReadOnlyList<IResponse> Responses { get; init; } = [];

    /// <summary>By unit.</summary>
    public double[] Outcome { get; init; } = [];

    public ClusteredData Data => Units.Data;
    public IAverage Average => Units.Sampling.Average;

    /// <summary>With no outcome, for the policies' weights alone.</summary>
    public static PolicyTask OfWeights(Units units, VarianceRule variance, PolicySet policies)
    {
        var layout = new PolicyLayout(policies.Descriptions, units.Sampling.GroupNames, [NamedResponse.Outcome], [])
        {
            Populations = units.Sampling.Average.Populations,
        };
        return new PolicyTask(
            units,
            variance,
            policies,
            layout,
            [new ResponseStatuses(ResponseKind.Continuous, new ResponseStatus[units.Data.UnitCount])]
        );
    }

    /// <summary>The first of the measurements is the outcome, and the inputs are those that its model will see.</summary>
    public PolicyTask Measuring(
        IUnitOutcome[] measurements,
        EffectScale[] ratios,
        ExposureInputs exposures,
        ModelInputs inputs,
        CrossFitting fitting
    )
    {
        IResponse[] responses = Array.ConvertAll(measurements, measured =>
            measured.Response(exposures, fitting.OfOutcome)
        );
        PolicyLayout layout = Layout with
        {
            Responses = [.. responses.SelectMany(response => response.Names)],
            Ratios = ratios,
        };
        long kept = Enumerable
            .Range(0, Average.Domains)
            .Sum(domain => (long)(Average.MembersOf(domain)?.Length ?? Data.Clusters.Length));
        if (
            kept * Means.Count * layout.Responses.Length * fitting.Repeats * layout.PolicyValues
            > Limits.InfluenceValues
        )
        {
            throw new InputException(
                $"Clusters, repeats, policy values, groups and horizons make more than {Limits.InfluenceValues.Grouped()} influence values. Use fewer repeats or coarser grids."
            );
        }
        return this with
        {
            Layout = layout,
            Responses = responses,
            Outcome = measurements[0].Coded.Values,
            Statuses = StatusesOf(responses, exposures, inputs),
        };
    }

    /// <summary>With the clusters of each sampling unit together, as the tallies of evidence need them.</summary>
    public Cluster[] BySamplingUnit(Cluster[] clusters) =>
        Variance.Frame is { } frame ? [.. clusters.OrderBy(cluster => frame.Psus[cluster.Index])] : clusters;

    private ResponseStatuses[] StatusesOf(IResponse[] responses, ExposureInputs exposures, ModelInputs inputs)
    {
        ResponseStatuses[] recorded =
        [
            .. responses
                .SelectMany(response => Enumerable.Range(0, response.Names.Count).Select(response.Statuses))
                .Select(statuses => statuses.Among(Data)),
        ];
        if (!Array.Exists(recorded, response => response.ByUnit.Contains(ResponseStatus.Lost)))
            return recorded;
        int[] groups = Arrays.Of(Data.UnitCount, unit =>
            2 * (1 + Average.GroupOf(unit)) + (Data.IsEligible(unit) ? 0 : 1)
        );
        return Array.ConvertAll(recorded, response =>
            UnmatchedLosses.Mark(response, inputs.Features, [Data.Treatment, exposures.Levels, groups])
        );
    }
}
