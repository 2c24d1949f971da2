namespace Spillover.Model.Data;

/// <summary>One input of a nuisance model, with a finite value for every unit.</summary>
internal sealed record Feature(string Name, double[] Values);

/// <summary>
/// What a nuisance model is given: features, and each unit's level in any category too large for indicators.
/// </summary>
internal sealed record ModelInputs(IReadOnlyList<Feature> Features, IReadOnlyList<int[]> LargeCategories)
{
    /// <summary>The outcomes by whose means in each level those categories are encoded.</summary>
    public IReadOnlyList<double[]> Outcomes { get; init; } = [];
}

/// <summary>What the models adjust for: of treatment, of a response, and of whether that was seen.</summary>
internal sealed record Covariates(ModelInputs OfTreatment, ModelInputs OfOutcome, ModelInputs OfBeingSeen);
