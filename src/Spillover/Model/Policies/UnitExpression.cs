namespace Spillover.Model.Policies;

/// <summary>
/// A policy's scale= or target= option: an expression in the columns and N, worth 1 for every unit where it is absent.
/// </summary>
internal sealed record UnitExpression(string Option, Formula? Formula)
{
    private double[]? Values { get; init; }

    public string Suffix => Formula is null ? "" : $":{Option}={Formula.Text}";

    public IReadOnlyList<string> Columns =>
        [.. Formula?.Names.Where(name => !name.IsClusterSize).Select(name => name.Text) ?? []];

    public double At(Cluster cluster, int unit) =>
        Formula is null
            ? 1
            : (
                Values
                ?? throw new InvalidOperationException(
                    "A policy with an expression can only be evaluated by an analysis."
                )
            )[cluster.Start + unit];

    public UnitExpression Bind(ClusteredData data, Predicate<double> isValid, string requirement)
    {
        if (Formula is null)
            return this;

        Variable Resolve(Name name) =>
            name.IsClusterSize
                ? new Variable(unit => data.Clusters[data.ClusterOf[unit]].Size)
                : Variable.Of(data.Table[name.Text], data.SourceRows);
        var evaluate = Option == "target" ? Formula.CompileCondition(Resolve) : Formula.Compile(Resolve);

        double[] values = new double[data.UnitCount];
        for (int unit = 0; unit < values.Length; unit++)
        {
            if (isValid(values[unit] = evaluate(unit)))
                continue;
            string place = Table.RowName(data.SourceRows[unit]);
            throw new InputException(
                double.IsNaN(values[unit])
                    ? $"{Option}={Formula.Text} has no value in {place}. Say what holds there, as "
                        + "in if(missing(x), 1, x), or use --missing drop."
                    : $"{Option}={Formula.Text} is {values[unit].Exact()} in {place}. {requirement}"
            );
        }
        return this with { Values = values };
    }

    public Notice? Remark(Table table) =>
        Formula?.Names.Any(name => name.IsClusterSize) == true && table.SourceNames.Contains("N")
            ? new Notice(
                "size-not-column",
                $"In {Option}={Formula.Text}, N is the cluster size. Write [N] for the column of that name."
            )
            : null;
}
