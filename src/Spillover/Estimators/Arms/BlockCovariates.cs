namespace Spillover.Estimators.Arms;

/// <summary>
/// Shows a trial's models its blocks. The design has already taken the blocks out of complete outcomes, so a small block
/// is given only to the models of being seen, by its shrunken share seen in the training clusters.
/// </summary>
internal static class BlockCovariates
{
    // Threshold: A block with fewer clusters gets no indicator in the outcome model, since its own coefficient would be
    // mostly noise.
    private const int FewestForIndicator = 8;

    // Threshold: Only so many blocks get one, to keep the model small.
    private const int MostIndicators = 50;

    public static Covariates Add(Covariates covariates, ClusteredData data, int[] blockOf)
    {
        // In the order in which they first occur, so that their labels cannot matter.
        var blocks = blockOf.CountBy(block => block).ToArray();
        if (blocks.Length == 1)
            return covariates;

        int[] large =
        [
            .. blocks
                .Where(block => block.Value >= FewestForIndicator)
                .OrderByDescending(block => block.Value)
                .Take(MostIndicators)
                .Select(block => block.Key),
        ];
        bool hasSmall = large.Length < blocks.Length;
        Feature[] indicators =
        [
            .. large
                .Skip(hasSmall ? 0 : 1)
                .Select(block => new Feature(
                    "block",
                    Array.ConvertAll(data.ClusterOf, cluster => blockOf[cluster] == block ? 1.0 : 0)
                )),
        ];
        var order = blocks.Index().ToDictionary(block => block.Item.Key, block => block.Index);
        int[][] small = hasSmall ? [Array.ConvertAll(data.ClusterOf, cluster => order[blockOf[cluster]])] : [];
        ModelInputs With(ModelInputs inputs, int[][] categories) =>
            inputs with
            {
                Features = [.. inputs.Features, .. indicators],
                LargeCategories = [.. inputs.LargeCategories, .. categories],
            };
        return covariates with
        {
            OfOutcome = With(covariates.OfOutcome, []),
            OfBeingSeen = With(covariates.OfBeingSeen, small),
        };
    }
}
