namespace Spillover.Estimators.Regression;

/// <summary>What there is to say of the regression of all units.</summary>
internal static class SlopeMessages
{
    public static Messages Of(RegressionPlan plan, GroupRegressions all)
    {
        var (units, _, terms, _, _) = plan;
        double[][] given = terms.Columns[terms.Drawn..];
        int lacking = given is []
            ? 0
            : Enumerable
                .Range(0, units.Data.UnitCount)
                .Count(unit =>
                    units.Data.IsMeasured(unit) && Array.Exists(given, column => double.IsNaN(column[unit]))
                );
        return Messages.Join(
            Messages.Noticing(
                all.Collinear is []
                    ? null
                    : new Notice(
                        "collinear-covariate",
                        $"In the regression, {all.Collinear.Select(Phrases.Quoted).Listed()} adds nothing to the other covariates, and is left out."
                    ),
                lacking == 0
                    ? null
                    : new Notice(
                        "exposure-missing",
                        $"An exposure is missing for {lacking.Counted("unit")}, which the regression leaves out. They remain neighbours."
                    ),
                all.Interactions.AreLeftOut
                    ? new Notice(
                        "effect-where-compared",
                        "Some kinds of unit are nearly all treated alike, so the slopes are averages over the kinds that have something to compare."
                    )
                    : null,
                terms.Kind == ExposureKind.None && units.Options is { AssignedBy.Count: > 0, ExposureColumns.Count: 0 }
                    ? new Notice(
                        "joint-effect",
                        $"Each {string.Join('/', units.Options.AssignedBy)} was assigned as a whole, so slope_own is the effect of treating all of it: a unit's own treatment and the others' together. "
                            + "For spillover between them, name the neighbours with --links or --coordinates."
                    )
                    : null
            ),
            Messages.Warning(all.Disguise is { } disguise ? SlopeChecks.OwnInDisguise(disguise.IsAbsorbed) : null)
        );
    }

    /// <summary>So that nobody is puzzled by their own regression. Null unless some slope of that lies over a standard error from ours.</summary>
    public static Notice? BesidePlain(GroupRegressions all, ScoreTable scores, SlopeErrors errors)
    {
        string[] apart =
        [
            .. from term in all.Reported.Index()
            let score = scores[term.Item.Row!.Value.Key(null)]
            let plain = all.Plain?.Slope(term.Index)?.Estimate
            let error = errors.StdError(score)
            where Math.Abs(plain - score.Estimate ?? 0) > Math.Max(error, 1e-9 * Math.Abs(plain ?? 0))
            let digits = Digits.For([error])
            let place = score.Key.Facet.Breakdown
            select $"{score.Key.Estimand.Name}{(place is "" ? "" : $" ({place})")} is {digits.Of(plain!.Value)}, against {digits.Of(score.Estimate!.Value)} here",
        ];
        return apart is []
            ? null
            : new Notice(
                "plain-slope-differs",
                $"In a plain regression on the covariates' lines (--adjust plain), {string.Join("; ", apart.Take(4))}. "
                    + "That regression leaves out the neighbours' covariates and the chances of treatment, and takes every unit's own effect to be the same."
            );
    }
}
