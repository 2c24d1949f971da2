namespace Spillover.Model.Nuisance;

/// <summary>Every unit's out-of-fold propensity in one repeat.</summary>
internal sealed class Propensities
{
    public Propensities(PropensityFit[] folds, int units)
    {
        Folds = folds;
        Values = new double[units];
        Array.Fill(Values, TreatmentLaw.Never);
        foreach (PropensityFit fold in folds)
        {
            for (int i = 0; i < fold.Units.Length; i++)
                Values[fold.Units[i]] = fold.Values[i];
        }
    }

    public PropensityFit[] Folds { get; }

    public double[] Values { get; }
}
