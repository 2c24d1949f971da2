namespace Spillover.Checks.Policies;

/// <summary>What there is to say of variables that the models did not see.</summary>
internal static class OmittedVariableWarnings
{
    // Threshold: A size, degree or weight is a confounder if it predicts both treatment and outcome with this z, since
    // several are tried.
    private const double PlainZ = 3;

    // Threshold: With this z for treatment alone, a size is one. Where it all but decides the share treated, the data
    // cannot show that it leaves the outcome alone.
    private const double DecidingZ = 6;

    // Threshold: A size that plainly predicts treatment needs only this z for the outcome, since one of its two tests
    // is already passed.
    private const double TellingZ = 2;

    public static Check InformativeWeights { get; } =
        Of("informative-weights")
            .CuredBy(rows =>
                [
                    new Remedy(options =>
                        options with
                        {
                            Covariates = [.. rows.Facts.Settings.OutcomeCovariates, options.Weights ?? ""],
                        }
                    ),
                ]
            );

    public static Check InformativeDegree { get; } =
        Of("informative-degree")
            .CuredBy(_ =>
                [
                    new Remedy(options =>
                        options with
                        {
                            ClusterFeatures = options.ClusterFeatures | ClusterFeatures.Size,
                        }
                    ),
                ]
            );

    /// <summary>A variable confounds only if it bears on both.</summary>
    public static bool Confounds(OmittedVariable variable)
    {
        double treatment = Math.Abs(variable.TreatmentZ);
        double outcome = Math.Abs(variable.OutcomeZ);
        bool isTelling = treatment > DecidingZ || (treatment > PlainZ && outcome > TellingZ);
        return (treatment > PlainZ && outcome > PlainZ) || (isTelling && variable.Name == WholeCluster.SizeName);
    }

    public static Notice? Informative(OmittedVariable variable)
    {
        string[] predicted =
        [
            .. new[] { (Name: "treatment", Z: variable.TreatmentZ), (Name: "the outcome", Z: variable.OutcomeZ) }
                .Where(model => Math.Abs(model.Z) > PlainZ || (Confounds(variable) && Math.Abs(model.Z) > TellingZ))
                .Select(model => $"{model.Name} (z = {model.Z.Rounded(2)})"),
        ];
        return predicted.Length == 0 ? null
            : variable.Name is LinkedUnits.SizeName or WholeCluster.SizeName
                ? InformativeDegree.Raise(
                    $"The {variable.Name} predicts {string.Join(" and ", predicted)} beyond the "
                        + "covariates, so it may confound. Add --cluster-features size."
                )
            : InformativeWeights.Raise(
                $"The weights in {variable.Name.Quoted()} predict {string.Join(" and ", predicted)} "
                    + "beyond the covariates, and the learners are not weighted. Add that column to --covariates."
            );
    }

    private static Check Of(string code) =>
        new(code, facts =>
            from warning in facts.Run.Repeats[0].OmittedVariables.Where(Confounds).Select(Informative)
            where warning?.Code == code
            select Finding.Of(warning?.Message)
        );
}
