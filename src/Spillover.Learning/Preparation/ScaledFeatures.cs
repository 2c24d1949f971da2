namespace Spillover.Learning.Preparation;

/// <summary>Standardised features, with zeros past the last row so that a whole block can always be read.</summary>
internal sealed class ScaledFeatures
{
    public const int BlockRows = 256;

    public ScaledFeatures(FeatureMatrix raw, Scale[] scales)
    {
        if (raw.ColumnCount != scales.Length)
        {
            throw new ArgumentException(
                $"The model was fitted on {scales.Length} features, not {raw.ColumnCount}.",
                nameof(raw)
            );
        }

        Raw = raw;
        Scales = scales;
        Columns = new double[scales.Length][];
        for (int f = 0; f < scales.Length; f++)
            Columns[f] = scales[f].Apply(raw.Column(f), BlockRows);
    }

    public FeatureMatrix Raw { get; }

    public Scale[] Scales { get; }

    public double[][] Columns { get; }

    public int RowCount => Raw.RowCount;
}
