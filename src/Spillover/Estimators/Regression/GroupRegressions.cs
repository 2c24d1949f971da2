namespace Spillover.Estimators.Regression;

/// <summary>
/// The regressions of one group of units: the main one, the one with a slope for each own
/// treatment, and the one in two stages.
/// </summary>
internal sealed class GroupRegressions
{
    private readonly List<SlopeFit> _fits = [];

    public GroupRegressions(RegressionPlan plan, int group, string? name)
    {
        Name = name;
        SlopeTerms terms = plan.Terms;
        RegressionRows rows = plan.Rows(terms.Columns, group);
        if (rows.Count == 0)
            return;

        (OrthonormalBasis basis, Collinear) = plan.Adjustment.Basis(rows);
        IsAbsorbed = plan.IsOwnInDisguise(basis);
        SlopeTerm[] Usable(SlopeTerm[] all) =>
            IsAbsorbed is null ? all : Array.FindAll(all, term => !terms.IsComputedExposure(term));
        double[] Outcome(OrthonormalBasis covariates)
        {
            double[] outcome = covariates.Rows.Column(plan.Outcome);
            covariates.Remove(outcome);
            return outcome;
        }

        NetOutcome = Outcome(basis);
        _fits.Add(new SlopeFit(basis, Usable(terms.Main), NetOutcome, terms.Columns));
        if (plan.BySide() is ([_, ..] sided, var further))
        {
            OrthonormalBasis wider = basis.With(Array.ConvertAll(further, rows.Column)).Basis;
            _fits.Add(new SlopeFit(wider, Usable(sided), further is [] ? NetOutcome : Outcome(wider), terms.Columns));
        }

        if (terms.Taken is { } taken && plan.Rows([.. terms.Columns, .. taken], group) is { Count: > 0 } known)
        {
            OrthonormalBasis own = known.Count == rows.Count ? basis : plan.Adjustment.Basis(known).Basis;
            _fits.Add(new SlopeFit(own, Usable(terms.Instrumented), Outcome(own), terms.Columns, taken));
        }
    }

    public string? Name { get; }

    /// <summary>The main one first; none if no unit has all that they need.</summary>
    public IReadOnlyList<SlopeFit> Fits => _fits;

    /// <summary>The outcome less what the covariates explain.</summary>
    public double[] NetOutcome { get; } = [];

    public string[] Collinear { get; } = [];

    /// <summary>As <see cref="RegressionPlan.IsOwnInDisguise"/> found.</summary>
    public bool? IsAbsorbed { get; }
}
