namespace Spillover.Estimators.Nuisance;

/// <summary>Every unit's out-of-fold propensity in one repeat.</summary>
internal sealed class Propensities
{
    private readonly Step<double[]> _values;

    public Propensities(Split split, Func<Fold, PropensityFit> fit)
    {
        Split = split;
        Folds = split.CrossFit(fit);
        _values = Plan.OnDemand(() => FoldMeans.Gather(Folds.All, split.Data.UnitCount, TreatmentLaw.Never));
    }

    public Split Split { get; }
    public CrossFitted<PropensityFit> Folds { get; }
    public double[] Values => _values.Value;
}
