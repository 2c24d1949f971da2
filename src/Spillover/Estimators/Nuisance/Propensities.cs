namespace Spillover.Estimators.Nuisance;

/// <summary>Every unit's out-of-fold propensity in one repeat.</summary>
internal sealed class Propensities
{
    private readonly Step<double[]> _values;

    public Propensities(Split split, Func<Fold, PropensityFit> fit)
    {
        Split = split;
        Folds = split.CrossFit(fit);
        _values = Plan.OnDemand(Gather);
    }

    public Split Split { get; }
    public CrossFitted<PropensityFit> Folds { get; }
    public double[] Values => _values.Value;

    private double[] Gather()
    {
        double[] values = new double[Split.Data.UnitCount];
        Array.Fill(values, TreatmentLaw.Never);
        foreach (PropensityFit fold in Folds.All)
        {
            for (int i = 0; i < fold.Units.Length; i++)
                values[fold.Units[i]] = fold.Values[i];
        }
        return values;
    }
}
