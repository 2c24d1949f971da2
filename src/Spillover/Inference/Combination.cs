namespace Spillover.Inference;

/// <summary>An estimand as one series of influence values, less another if it is an effect.</summary>
internal readonly record struct Combination(int Plus, int? Minus)
{
    private const int Overall = 0,
        Treated = 1,
        Untreated = 2;

    public static Combination Of(Estimand estimand, int point, int reference)
    {
        int own = point * Means.Count,
            other = reference * Means.Count;
        return estimand switch
        {
            Estimand.Mean => new(own + Overall, null),
            Estimand.MeanTreated => new(own + Treated, null),
            Estimand.MeanUntreated => new(own + Untreated, null),
            Estimand.Direct => new(own + Treated, own + Untreated),
            Estimand.SpilloverTreated => new(own + Treated, other + Treated),
            Estimand.SpilloverUntreated => new(own + Untreated, other + Untreated),
            Estimand.Overall => new(own + Overall, other + Overall),
            _ => new(own + Treated, other + Untreated),
        };
    }
}
