namespace Spillover.Model.Exposure;

/// <summary>
/// g_j(t, s) for one cluster: the mean outcome of unit j with own treatment t and s treated neighbours. A unit's two
/// rows lie together, at the place that Rows gives from First on.
/// </summary>
internal readonly record struct OutcomeTable(double[] Cells, (int Start, int Length)[] Rows, int First, int Size)
{
    /// <summary>The share of a unit's neighbours that are treated: 0 if it has none.</summary>
    public static double Share(int treated, int neighbours) => neighbours == 0 ? 0 : (double)treated / neighbours;

    /// <summary>From each unit's number of neighbours, and the mean at a unit, own treatment and count.</summary>
    public static OutcomeTable Of(int size, Func<int, int> neighbours, Func<int, int, int, double> mean)
    {
        var rows = new (int Start, int Length)[size];
        for (int unit = 0; unit < size; unit++)
            rows[unit] = (unit == 0 ? 0 : rows[unit - 1].Start + 2 * rows[unit - 1].Length, neighbours(unit) + 1);

        double[] cells = new double[rows[^1].Start + 2 * rows[^1].Length];
        int cell = 0;
        for (int row = 0; row < 2 * size; row++)
        {
            for (int count = 0; count < rows[row / 2].Length; count++)
                cells[cell++] = mean(row / 2, row % 2, count);
        }

        return new OutcomeTable(cells, rows, 0, size);
    }

    public double this[int unit, int treated, int neighbours] =>
        Cells[Rows[First + unit].Start + treated * Rows[First + unit].Length + neighbours];

    /// <summary>By the number of treated neighbours.</summary>
    public ReadOnlySpan<double> Row(int unit, int treated) =>
        Cells.AsSpan(Rows[First + unit].Start + treated * Rows[First + unit].Length, Rows[First + unit].Length);
}
