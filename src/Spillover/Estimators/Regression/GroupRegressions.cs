namespace Spillover.Estimators.Regression;

/// <summary>The regressions of one group of units: the main one, the one with a slope for each own treatment, and the one in two stages.</summary>
internal sealed class GroupRegressions
{
    private readonly List<SlopeFit> _fits = [];

    public GroupRegressions(RegressionPlan plan, int group, string? name)
    {
        Name = name;
        var (_, _, terms, model, _) = plan;
        Interactions = new Interactions(plan, plan.Averaged(group));
        RegressionRows rows = plan.Rows(terms.Columns, group);
        if (rows.Count == 0)
            return;

        (OrthonormalBasis basis, Collinear) = model.Adjustment.Basis(rows);
        Disguise = OwnInDisguise.Find(plan, basis);
        SlopeTerm[] Usable(SlopeTerm[] all) =>
            Array.FindAll(all, term => Disguise?.Columns.Contains(term.Column) != true);
        double[] straightened = model.Offset is { } offset
            ? TermAlgebra.Combine([plan.Outcome, offset], [1, -1])
            : plan.Outcome;
        double[] Outcome(OrthonormalBasis covariates, double[]? values = null)
        {
            double[] outcome = covariates.Rows.Column(values ?? straightened);
            covariates.Remove(outcome);
            return outcome;
        }

        NetOutcome = Outcome(basis);
        Reported = Usable(terms.Main);
        _fits.Add(Interactions.Fit(basis, Reported, NetOutcome));
        if (terms.BySide is [_, ..] sided)
        {
            OrthonormalBasis wider = basis.With(Array.ConvertAll(model.SideCovariates, rows.Column)).Basis;
            SlopeTerm[] all =
            [
                .. Usable(sided),
                .. model.SideModifiers.Select(modifier => new SlopeTerm(null, 0, Modifier: modifier)),
            ];
            _fits.Add(
                Interactions.Fit(wider, all, wider.Columns.Length == basis.Columns.Length ? NetOutcome : Outcome(wider))
            );
        }
        if (terms.Taken is { } taken && plan.Rows([.. terms.Columns, .. taken], group) is { Count: > 0 } known)
        {
            OrthonormalBasis own = known.Count == rows.Count ? basis : model.Adjustment.Basis(known).Basis;
            SlopeTerm[] products = Array.FindAll(_fits[0].Terms, term => term.Modifier is not null);
            _fits.Add(
                new SlopeFit(own, [.. Usable(terms.Instrumented), .. products], Outcome(own), terms.Columns, taken)
            );
        }

        if (
            group < 0
            && model.Plain is { } plain
            && (_fits[0].Terms.Length > Reported.Length || model.Adjustment.Exceeds(plain))
        )
        {
            OrthonormalBasis lines = plain.Basis(rows).Basis;
            Plain = new SlopeFit(lines, Reported, Outcome(lines, plan.Outcome), terms.Columns);
        }
    }

    public string? Name { get; }

    public Interactions Interactions { get; }

    /// <summary>The main one first; none if no unit has all that they need.</summary>
    public IReadOnlyList<SlopeFit> Fits => _fits;

    /// <summary>The main one's terms that have rows.</summary>
    public SlopeTerm[] Reported { get; } = [];

    /// <summary>The main one under <c>--adjust plain</c>, for all units; null where that is the same.</summary>
    public SlopeFit? Plain { get; }

    /// <summary>The outcome less what the covariates explain.</summary>
    public double[] NetOutcome { get; } = [];

    public string[] Collinear { get; } = [];

    public OwnInDisguise? Disguise { get; }
}
