namespace Spillover.Model.Data;

/// <summary>One input of a nuisance model, with a finite value for every unit.</summary>
internal sealed record Feature(string Name, double[] Values)
{
    public bool Varies => Values.Length > 0 && Values.ContainsAnyExcept(Values[0]);
}

/// <summary>
/// What a nuisance model is given: features, and each unit's level in any category too large for indicators.
/// </summary>
internal sealed record ModelInputs(IReadOnlyList<Feature> Features, IReadOnlyList<int[]> LargeCategories)
{
    /// <summary>The outcome by whose mean in each level those categories are encoded too.</summary>
    public double[]? Outcome { get; init; }

    /// <summary>Puts units in the order in which a model of treatment is trained.</summary>
    public Func<int[], int[]> InOrder { get; init; } = units => units;
}

/// <summary>What the models adjust for: of treatment, of a response, and of whether that was seen.</summary>
internal sealed record Covariates(ModelInputs OfTreatment, ModelInputs OfOutcome, ModelInputs OfBeingSeen);
