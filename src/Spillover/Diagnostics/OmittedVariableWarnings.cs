using Spillover.Neighbourhoods;
using Spillover.Results;

namespace Spillover.Diagnostics;

/// <summary>What there is to say of variables that the models did not see.</summary>
internal static class OmittedVariableWarnings
{
    private const double PlainZ = 3;

    /// <summary>A variable confounds only if it bears on both.</summary>
    public static bool Confounds(OmittedVariable variable) =>
        Math.Min(Math.Abs(variable.TreatmentZ), Math.Abs(variable.OutcomeZ)) > PlainZ;

    public static Notice? Informative(OmittedVariable variable)
    {
        string[] predicted =
        [
            .. new[] { (Name: "treatment", Z: variable.TreatmentZ), (Name: "the outcome", Z: variable.OutcomeZ) }
                .Where(model => Math.Abs(model.Z) > PlainZ)
                .Select(model => $"{model.Name} (z = {model.Z.Rounded(2)})"),
        ];
        return predicted.Length == 0 ? null
            : variable.Name == LinkedUnits.SizeName
                ? new Notice(
                    "informative-degree",
                    $"The number of neighbours predicts {string.Join(" and ", predicted)} beyond the "
                        + "covariates, so it may confound. Add --cluster-features size."
                )
            : new Notice(
                "informative-weights",
                $"The weights in {variable.Name.Quoted()} predict {string.Join(" and ", predicted)} "
                    + "beyond the covariates, and the learners are not weighted. "
                    + "Add that column to --covariates."
            );
    }
}
