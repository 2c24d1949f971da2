namespace Spillover.Checks.Policies;

/// <summary>What there is to say of sampling weights that the models did not see.</summary>
internal static class OmittedVariableWarnings
{
    // Threshold: The weights are a confounder, and `informative-weights`, if they predict both treatment and outcome with
    // this z. Chance seldom gives both.
    private const double PlainZ = 3;

    public static Check InformativeWeights { get; } =
        new Check("informative-weights", facts =>
            facts
                .Run.Repeats[0]
                .OmittedVariables.Where(Confounds)
                .Select(variable => Finding.Of(Informative(variable)?.Message))
        ).CuredBy(rows =>
            [
                new Remedy(options =>
                    options with
                    {
                        Covariates = [.. rows.Facts.Settings.OutcomeCovariates, options.Weights ?? ""],
                    }
                ),
            ]
        );

    /// <summary>A variable confounds only if it bears on both.</summary>
    public static bool Confounds(OmittedVariable variable) => Predicted(variable).Length == 2;

    public static Notice? Informative(OmittedVariable variable) =>
        Predicted(variable) is [_, ..] predicted
            ? InformativeWeights.Raise(
                $"The weights in {variable.Name.Quoted()} predict {string.Join(" and ", predicted)} "
                    + "beyond the covariates, and the learners are not weighted. Add that column to --covariates."
            )
            : null;

    private static string[] Predicted(OmittedVariable variable) =>
        [
            .. new[] { (Name: "treatment", Z: variable.TreatmentZ), (Name: "the outcome", Z: variable.OutcomeZ) }
                .Where(model => Math.Abs(model.Z) > PlainZ)
                .Select(model => $"{model.Name} (z = {model.Z.Rounded(2)})"),
        ];
}
