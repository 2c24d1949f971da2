namespace Spillover.Results.Descriptions;

/// <summary>The words for a run's models, which every design uses.</summary>
internal static class ModelWording
{
    public static string Library(IReadOnlyList<string> learners) =>
        learners is [var only] ? only : $"a super learner of {learners.Listed(20)}";

    public static string Inputs(IReadOnlyList<string> covariates, RunHeader header) =>
        covariates
            .Concat(
                (
                    header.Settings.List(FeatureSettings.Features)
                    ?? (header.Settings is { IsPolicyChosen: true } ? ["size", "means"] : [])
                )
                    .Where(feature => feature == "size" || (feature == "means" && covariates.Count > 0))
                    .Select(feature =>
                        feature == "size" ? header.Study.Neighbours.SizeName : "neighbours' covariate means"
                    )
            )
            .DefaultIfEmpty("no covariates")
            .Listed(60);

    /// <summary>The assumption of a shape, how it was chosen, and its test.</summary>
    public static string Shape(RunSettings settings, RunDiagnostics diagnostics)
    {
        IShape shape = diagnostics.Shape;
        string chosen = settings.Text(MethodSettings.Shape) == "auto" ? ", chosen from the weights alone" : "";
        string test =
            diagnostics.Shapes.FirstOrDefault(summary => summary.Shape == shape)?.Test is { } made
                ? $" (test against {made.Against.Name}: p {made.PValue.AsPValue()})"
            : shape == AnyShape.Instance ? ""
            : " (no freer shape both differs and has support, so this is untested)";
        return $"Shape {shape.Name}{chosen}: a unit's mean outcome is taken to depend on its "
            + $"neighbours' treatments {shape.Assumption}{test}.";
    }
}
