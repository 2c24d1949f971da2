namespace Spillover.Learning.Preparation;

/// <summary>Standardised features, with zeros past the last row so that a whole block can always be read.</summary>
internal sealed class ScaledFeatures
{
    public const int BlockRows = 256;

    private readonly Func<FeatureMatrix> _raw;

    /// <summary>These rows, each feature standardised over them.</summary>
    public ScaledFeatures(FeatureMatrix all, int[] rows)
    {
        _raw = () => all.Select(rows);
        RowCount = rows.Length;
        Scales = new Scale[all.ColumnCount];
        Columns = new double[Scales.Length][];
        double[] values = new double[rows.Length];
        for (int f = 0; f < Scales.Length; f++)
        {
            FeatureMatrix.Gather(all.Column(f), rows, values);
            Scales[f] = Scale.Of(values);
            Columns[f] = Scales[f].Apply(values, BlockRows);
        }
    }

    public ScaledFeatures(FeatureMatrix raw, Scale[] scales)
    {
        if (raw.ColumnCount != scales.Length)
        {
            throw new ArgumentException(
                $"The model was fitted on {scales.Length} features, not {raw.ColumnCount}.",
                nameof(raw)
            );
        }

        _raw = () => raw;
        RowCount = raw.RowCount;
        Scales = scales;
        Columns = new double[scales.Length][];
        for (int f = 0; f < scales.Length; f++)
            Columns[f] = scales[f].Apply(raw.Column(f), BlockRows);
    }

    /// <summary>Only users' own learners need these, so they are copied on demand.</summary>
    public FeatureMatrix Raw => field ??= _raw();

    public Scale[] Scales { get; }

    public double[][] Columns { get; }

    public int RowCount { get; }
}
