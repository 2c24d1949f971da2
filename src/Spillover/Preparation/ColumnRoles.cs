namespace Spillover.Preparation;

/// <summary>The columns that the options name, each found in the table and held to one role.</summary>
internal sealed class ColumnRoles
{
    private readonly bool _countsNeighboursUptake;

    public ColumnRoles(Table table, AnalysisOptions options, UnitNeeds needs)
    {
        Cluster = Find(options.Cluster);
        Treatment = table[options.TreatmentColumn];
        Outcomes = Find(options.Outcomes);
        Fold = Optional(options.FoldColumn);
        Propensity = Optional(options.PropensityColumn);
        PropensityCovariates = Find(options.PropensityCovariates ?? []);
        OutcomeCovariates = Find(options.OutcomeCovariates ?? []);
        Categorical = Find(options.Categorical);
        Policy = Find(options.PolicyColumns);
        Covariates = [.. PropensityCovariates.Union(OutcomeCovariates)];

        Weights = Optional(options.Weights);
        Strata = needs.HasCrossingBlocks ? null : Optional(options.Strata);
        Blocks = needs.HasCrossingBlocks ? Optional(options.Strata) : null;
        AssignedBy = Find(options.AssignedBy);
        NeighbourWeights = Optional(options.NeighbourWeights);
        Exposures = Find(options.ExposureColumns);
        _countsNeighboursUptake = needs.CountsNeighboursUptake;
        Psu = Optional(options.Psu);
        By = Optional(options.By);
        Arm = Optional(options.Arm);
        Time = Optional(options.Time);
        Places = Find(options.Coordinates.Append(options.Id).OfType<string>());
        Received = Optional(options.Received);
        Deciding = Find(
            new[] { options.Eligible, options.Population }
                .OfType<string>()
                .SelectMany(condition => Formula.Parse(condition).Names)
                .Select(name => name.Text)
                .Where(name => Table.Has(table.SourceNames, name))
        );
        if (Array.Find(Deciding, IsResponse) is { } later)
        {
            throw new InputException(
                $"--eligible or --population refers to {later.Name.Quoted()}, which is the treatment or the outcome. "
                    + "Who is eligible and who is measured must be settled before treatment."
            );
        }

        if (new[] { Weights, Strata, Blocks, Psu, By, NeighbourWeights }.FirstOrDefault(IsResponse) is { } design)
        {
            throw new InputException(
                $"{design.Name.Quoted()} is the treatment or the outcome, so it cannot give weights, strata, "
                    + "sampling units or groups. Those must precede treatment."
            );
        }
        if (
            options.Benchmark.FirstOrDefault(name => !Table.Has(Covariates.Select(column => column.Name), name)) is
            { } unknown
        )
        {
            throw new InputException(
                $"--benchmark names {unknown.Quoted()}, which is not a covariate. Name "
                    + "one that is, to see what leaving it out does."
            );
        }

        (Column? Column, string Role)[] roles =
        [
            .. Cluster.Select(column => (column, "the cluster")),
            (Treatment, "the treatment"),
            .. Outcomes.Select(column => (column, "the outcome")),
            (Received, "the treatment received"),
            (Time, "the time"),
            (Fold, "the fold"),
            (Propensity, "the propensity"),
            .. Exposures.Select(column => (column, "an exposure")),
            .. Covariates.Select(column => (column, "a covariate")),
        ];
        foreach (
            var shared in roles.Where(role => role.Column is not null).GroupBy(role => role.Column!, role => role.Role)
        )
        {
            // A known propensity is a sound covariate, and so is the cluster for a question that can absorb it.
            bool allowed = shared.ToArray() is ["the propensity" or "the cluster", "a covariate"];
            if (shared.Count() > 1 && !allowed)
            {
                throw new InputException(
                    $"Column {shared.Key.Name.Quoted()} is named as both "
                        + $"{string.Join(" and ", shared)}. Give it one role."
                );
            }
        }
        if (Policy.FirstOrDefault(IsResponse) is { } response)
        {
            throw new InputException(
                $"A policy refers to {response.Name.Quoted()}, which is the treatment or the outcome. "
                    + "A policy may depend only on covariates and the cluster size N."
            );
        }

        if (Arm is not null && (Outcomes.Contains(Arm) || Covariates.Contains(Arm)))
        {
            throw new InputException(
                $"The arm {Arm.Name.Quoted()} is also named as the outcome or a covariate. Give it one role."
            );
        }

        if (Categorical.Except(Covariates).FirstOrDefault() is { } idle)
        {
            throw new InputException(
                $"--categorical names {idle.Name.Quoted()}, which is not a "
                    + "covariate. Add it to --covariates, or leave it out."
            );
        }

        Column? Optional(string? name) => name is null ? null : table[name];

        Column[] Find(IEnumerable<string> names) => [.. names.Select(name => table[name]).Distinct()];
    }

    public Column[] Cluster { get; }

    public Column Treatment { get; }

    public Column[] Outcomes { get; }

    public Column? Fold { get; }

    public Column? Propensity { get; }

    public Column[] PropensityCovariates { get; }

    public Column[] OutcomeCovariates { get; }

    public Column[] Covariates { get; }

    public Column[] Categorical { get; }

    public Column[] Policy { get; }

    public Column? Weights { get; }

    public Column? Strata { get; }

    public Column? Psu { get; }

    /// <summary>A lottery's blocks.</summary>
    public Column? Blocks { get; }

    public Column[] AssignedBy { get; }

    public Column? NeighbourWeights { get; }

    /// <summary>The exposures that the user computed.</summary>
    public Column[] Exposures { get; }

    public Column? By { get; }

    public Column? Arm { get; }

    public Column? Time { get; }

    /// <summary>The id or the coordinates that place a unit in a network.</summary>
    public Column[] Places { get; }

    public Column? Received { get; }

    /// <summary>The columns that say who is eligible and who is measured.</summary>
    public Column[] Deciding { get; }

    /// <summary>What is recorded only of the units that are measured.</summary>
    public Column[] Measurements =>
        [.. Outcomes, .. new[] { Time, _countsNeighboursUptake ? null : Received }.OfType<Column>()];

    /// <summary>With the treatment and the outcome between them, every column that can tell two units of a cluster apart.</summary>
    public Column[] LeadingKeys => [.. Covariates.Concat(Policy).Append(Propensity).OfType<Column>()];

    public Column[] TrailingKeys =>
        [
            .. new[] { Weights, By, Received, Time }
                .Concat([.. Places, .. Deciding, NeighbourWeights, .. Exposures])
                .OfType<Column>(),
        ];

    /// <summary>What a row needs beyond its cluster, treatment and outcome to count as complete.</summary>
    public Column[] Needed =>
        [
            .. Covariates
                .Concat(Policy)
                .Concat([.. Places, .. Exposures, Propensity, Fold, Time, Received])
                .OfType<Column>(),
        ];

    /// <summary>Measurements other than the outcome and the covariates, each with the name of its role.</summary>
    public (Column Column, string Role)[] Durations => Time is null ? [] : [(Time, "time")];

    public bool IsResponse(string name) => Outcomes.Append(Treatment).Any(column => column.Name == name);

    private bool IsResponse(Column? column) =>
        column is not null
        && (column == Treatment || Outcomes.Contains(column) || column == Time || column == Received);
}
