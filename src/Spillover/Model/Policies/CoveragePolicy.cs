namespace Spillover.Model.Policies;

/// <summary>
/// Barkley and others' policy. It is defined across clusters, by the weighting estimator's model, so its law lives
/// there.
/// </summary>
internal sealed class CoveragePolicy() : StudyWidePolicy("coverage")
{
    internal override PolicyTraits Traits =>
        new("average coverage α", PolicyAxis.Linear, "on average {percent} of a cluster got {treatment}");

    internal override void Check(double parameter)
    {
        if (parameter is not (>= 1e-6 and <= 1 - 1e-6))
        {
            throw new InputException(
                "coverage takes an average share treated, strictly between 0 and 1, but "
                    + $"{parameter.Exact()} was given. Use typeb for 0 or 1."
            );
        }
    }
}
