namespace Spillover.Simulation.Options;

/// <summary>The options of an analysis that a design settles.</summary>
internal static class DeclaredOptions
{
    /// <summary>The user's options, with the design's columns wherever they named none.</summary>
    public static AnalysisOptions Complete(Scenario design, AnalysisOptions options, Func<Setting, bool> isGiven)
    {
        options = design.Timeline?.Declare(options) ?? options;
        options = design.Neighbours.Declare(options) with
        {
            Cluster = design.Neighbours.FixedUnits is null ? [Scenario.ClusterColumn] : [],
            Treatment = design.Treatment.Name,
            Outcome = design.Outcome.Name,
            Time = design.Measurement.Column,
            Assignment = options.Assignment == Assignment.Auto ? design.Assignment.Lottery : options.Assignment,
            Eligible = IsOne(design.Sampling.Eligible),
            Population = IsOne(design.Sampling.Population),
            Competing = design.Measurement.OtherExits,
            Event = design.Measurement.OtherExits.Count > 0 ? "1" : null,
        };
        if (
            Request.Of(options with { Arm = design.Assignment.Column }).Taken().Contains(DataSettings.Covariates)
            && !isGiven(DataSettings.Covariates)
        )
        {
            options = options with { Covariates = [.. design.UsualCovariates] };
        }

        return options with
        {
            Weights = isGiven(SamplingSettings.Weights) ? options.Weights : design.Sampling.Weights,
            Strata = isGiven(SamplingSettings.Strata) ? options.Strata : design.Sampling.Strata,
            Arm = isGiven(TrialSettings.Arm) ? options.Arm : design.Assignment.Column,
            By = isGiven(SamplingSettings.By) ? options.By : design.Sampling.By,
            Average = options.Average ?? (design.Sampling.Weights is null ? null : Averaging.Units),
        };
    }

    public static AnalysisOptions WithLinks(AnalysisOptions options, Table? links) =>
        links is null
            ? options
            : options with
            {
                Id = Scenario.IdColumn,
                Links = links,
                Directed = !options.Undirected,
            };

    public static void Check(Scenario design, Request request)
    {
        AnalysisOptions options = request.Given;
        if (request.Open is not null)
        {
            throw new InputException(
                "A study needs the same rows from every data set. Give a --policy, such as typeb:0.3,0.6, or --estimator regression."
            );
        }
        if (options.AssignedBy.Count > 0)
        {
            throw new InputException(
                "--assigned-by has no effect in a study, whose lotteries assign units. For whole clusters, give the design a [trial] with saturations = [0, 1]."
            );
        }
        if (options.Arm != design.Assignment.Column)
            throw new InputException("In a study, --arm comes from the design's [trial] table. Leave it out.");
    }

    private static string? IsOne(string? column) => column is null ? null : $"{column} == 1";
}
