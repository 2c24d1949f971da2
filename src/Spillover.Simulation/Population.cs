namespace Spillover.Simulation;

/// <summary>
/// Some clusters of a design: their covariates, and the design's true models on them. For one thread at a time.
/// </summary>
internal sealed class Population
{
    /// <summary>A true propensity nearer than this to 0 or 1 is taken as this, where odds are needed.</summary>
    public const double Margin = 1e-12;

    private readonly Scenario _design;
    private readonly Dictionary<string, double[]> _values = [];
    private readonly int[] _starts;
    private readonly double[] _sizes;
    private double _own,
        _share;

    /// <param name="design">The design.</param>
    /// <param name="clusters">How many clusters to draw.</param>
    /// <param name="uniform">
    /// A cluster's uniform in one dimension: its size, then each unit's covariates in turn.
    /// </param>
    public Population(Scenario design, int clusters, Func<int, int, double> uniform)
    {
        _design = design;
        _starts = new int[clusters + 1];
        for (int c = 0; c < clusters; c++)
            _starts[c + 1] = _starts[c] + design.Sizes.Quantile(uniform(c, 0));
        _sizes = new double[_starts[^1]];
        for (int c = 0; c < clusters; c++)
            _sizes.AsSpan(_starts[c].._starts[c + 1]).Fill(_starts[c + 1] - _starts[c]);

        foreach (var (index, covariate) in design.Covariates.Index())
        {
            Func<int, double>[] parameters =
            [
                .. covariate.Parameters.Select(
                    (formula, k) => Compile(formula, covariate.Distribution.Parameters[k].Requirement)
                ),
                _ => 0,
            ];
            double[] values = _values[covariate.Name] = new double[_sizes.Length];
            for (int c = 0; c < clusters; c++)
            {
                for (int unit = _starts[c], j = 0; unit < _starts[c + 1]; unit++, j++)
                {
                    values[unit] =
                        covariate.IsClusterLevel && j > 0
                            ? values[unit - 1]
                            : covariate.Distribution.Quantile(
                                uniform(c, 1 + j * design.Covariates.Count + index),
                                parameters[0](unit),
                                parameters[1](unit)
                            );
                }
            }
        }

        int[] units = Kernels.Sequence(_sizes.Length);
        Propensities = Array.ConvertAll(units, Compile(design.Treatment.Probability, Requirement.Probability).Invoke);
        var table = new Table(
            design.VisibleCovariates.Select(name => new Column(name, ColumnKind.Number, _values[name]))
        );
        Data = new ClusteredData(
            table,
            units,
            [.. Enumerable.Range(1, clusters).Select(number => $"{number}")],
            _starts
        )
        {
            Eligible = Ones(design.Sampling.Eligible),
            Measured = Ones(design.Sampling.Population),
        };
        Propensities =
        [
            .. Propensities.Select((propensity, unit) => Data.IsEligible(unit) ? propensity : TreatmentLaw.Never),
        ];
        (Neighbourhood, Links, Places) = design.Neighbours.Draw(Data, () =>
            BitConverter.DoubleToUInt64Bits(uniform(0, 0))
        );
        OutcomeMean = AtExposure(
            design.Outcome.Mean,
            design.Outcome.Sd is null ? Requirement.Probability : Requirement.Finite
        );
    }

    /// <summary>The clusters and their visible covariates, with no treatments or outcomes.</summary>
    public ClusteredData Data { get; }

    public double[] Propensities { get; }

    public INeighbourhood Neighbourhood { get; }

    /// <summary>The columns of the units' coordinates, if the design has any.</summary>
    public Column[] Places { get; }

    /// <summary>Writes the links as a table, if the design has any.</summary>
    public Func<Table?> Links { get; }

    /// <summary>Of a unit, its own treatment and its number of treated neighbours.</summary>
    public Func<int, int, int, double> OutcomeMean { get; }

    public Func<int, int, int, double> AtExposure(DesignFormula formula, Requirement requirement)
    {
        var evaluate = Compile(formula, requirement);
        return (unit, own, neighbours) =>
        {
            _own = own;
            _share = OutcomeTable.Share(neighbours, Neighbourhood.Count(unit));
            return evaluate(unit);
        };
    }

    /// <summary>The chances of treatment in a cluster whose intercept is zero.</summary>
    public double[] BaseChances(Cluster cluster, InterceptMarginals marginals) =>
        Array.ConvertAll(Propensities[cluster.Start..(cluster.Start + cluster.Size)], propensity =>
            BaseChance(propensity, marginals)
        );

    public static double BaseChance(double propensity, InterceptMarginals marginals) =>
        propensity == TreatmentLaw.Never
            ? propensity
            : marginals.BaseChance(Math.Clamp(propensity, Margin, 1 - Margin));

    private bool[]? Ones(string? covariate) =>
        covariate is null ? null : Array.ConvertAll(_values[covariate], value => value == 1);

    private Func<int, double> Compile(DesignFormula formula, Requirement requirement)
    {
        var evaluate = formula.Formula.Compile(name => new Variable(
            _values.TryGetValue(name.Text, out double[]? values) ? unit => values[unit]
            : name.Text == _design.Treatment.Name ? _ => _own
            : name.Text == Scenario.Share ? _ => _share
            : unit => _sizes[unit]
        ));
        return unit =>
            evaluate(unit) is var value && value >= requirement.Least && value <= requirement.Greatest
                ? value
                : throw formula.Error(value, requirement.Description);
    }
}
