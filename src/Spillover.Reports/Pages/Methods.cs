namespace Spillover.Reports.Pages;

/// <summary>What a run assumed and did, in words that a paper can use.</summary>
internal static class Methods
{
    public static IEnumerable<string> Assumptions(AnalysisResult result)
    {
        DataSummary data = result.Run.Header.Data;
        yield return result.Study.Neighbours.Interference
            + (data.ErrorsBy is { } sets ? $" The {sets} are independent." : result.Study.Neighbours.Independence);
        foreach (
            string assumption in result.Study.Descriptions.SelectMany(description =>
                description.Assumptions(result.Diagnostics)
            )
        )
        {
            yield return assumption;
        }

        if (data.HasMissingOutcomes)
            yield return "Outcomes are missing at random, given treatment and covariates.";
        if (data.HasImputed)
            yield return "Where a covariate is missing, what was recorded is enough to remove confounding.";
        if (data.Dropped.Count > 0)
            yield return "The rows left out have no effect on those kept.";
    }

    public static IEnumerable<Block> Blocks(AnalysisResult result)
    {
        var (version, settings, data, _, _) = result.Run.Header;
        string dependence = result.Diagnostics.Dependence switch
        {
            null => "",
            { Sigma: { } sigma } => "Neighbours' treatments shared a normal random intercept on "
                + $"the log odds (σ = {sigma.Rounded()}). ",
            _ => "Neighbours' treatments were taken as independent given the covariates. ",
        };
        string missing =
            (data.HasImputed ? "Missing covariates were imputed, with indicators. " : "")
            + (
                !data.HasMissingOutcomes ? ""
                : result.Run.Header.Grids is [] ? "Units without an outcome counted only as neighbours. "
                : "Observed outcomes were weighted by the inverse of their fitted chance of being observed. "
            )
            + (settings.Text(DataSettings.Missing) == "drop" ? "Only complete rows were used. " : "");
        yield return Block.Paragraph(
            $"We estimated the effects of {settings.Treatment} on {settings.Outcome}"
                + $"{string.Join(" and", Chapters.Presentations(result).Select(presentation => presentation.Subject))}, "
                + $"with {data.Size}, using Spillover {version}. "
                + string.Concat(
                    result.Study.Descriptions.Select(description =>
                        description.Method(result.Run.Header, result.Diagnostics)
                    )
                )
                + $"{dependence}{missing}{Intervals(result)}"
                + (
                    result.ByOutcome is []
                        ? ""
                        : " P-values were adjusted for the several outcomes by Romano and Wolf's step-down method."
                )
                + (
                    result.Layout.Ratios.Length > 0
                        ? " Intervals for ratios were made on the log scale, by the delta method."
                        : ""
                )
                + (
                    result.Estimates.Any(row => row.Robustness is not null)
                        ? " Robustness values follow Chernozhukov, Cinelli, Newey, "
                            + "Sharma and Syrgkanis, \"Long Story Short\"."
                        : ""
                )
        );
        yield return Block.Paragraph($"The method is from {result.Study.Design.Sources}.");
        // A data frame from R or Python has no file to name.
        if (data.Source is { File: "-" })
        {
            yield return Block.Paragraph("These options reproduce the results:");
            yield return Block.Code(CommandText.Options(settings, null));
            yield break;
        }

        if (CommandText.Estimate(settings, data.Source) is { } command)
        {
            yield return Block.Paragraph(
                $"This command reproduces the results, from the file whose SHA-256 is {data.Source?.Sha256}:"
            );
            yield return Block.Code(command);
        }

        foreach (var (contents, hash) in result.Study.Descriptions.SelectMany(description => description.Files))
            yield return Block.Paragraph($"The file of {contents} has the SHA-256 {hash}.");
        if (CommandText.Chosen(settings, data.Source) is [_, ..] commands)
        {
            yield return Block.Paragraph(
                "The policy was chosen from the treatments and their weights, without the outcome. The same rows come from:"
            );
            foreach (string named in commands)
                yield return Block.Code(named);
        }
    }

    private static string Intervals(AnalysisResult result)
    {
        var (_, settings, data, grids, _) = result.Run.Header;
        if (grids is [])
            return $"Intervals are {settings.Level.Percent()} t intervals.";
        INeighbourhoodDescription neighbours = result.Study.Neighbours;
        string clusters = settings.Psu
            ?? (settings.Cluster.Count == 0 && !settings.NamesNeighbours ? "unit" : neighbours.ClusterName(settings));
        return (
                data.ErrorsBy is { } sets ? $"Standard errors are clustered by {sets}. "
                : neighbours.HasDependentPairs ? ""
                : $"Standard errors are clustered by {clusters}. "
            )
            + $"Intervals are {settings.Level.Percent()} "
            + (
                result.Estimates.Any(row => row.DegreesOfFreedom is not null)
                    ? $"t intervals, with degrees of freedom from how many {result.Run.IndependentName} carry the variance; "
                    : "Wald intervals; "
            )
            + "simultaneous bands use the maximum of a Gaussian process over each policy's grid. "
            + (
                result.Study.Sampling.Averaging(result.Study.Design.Wording)
                ?? (
                    data.Clusters < data.Units
                        ? "Means are averages within clusters, then over clusters."
                        : "Means are over units."
                )
            );
    }
}
