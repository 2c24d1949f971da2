namespace Spillover.Exposure;

/// <summary>
/// g_j(t, s) for one cluster: the mean outcome of unit j with own treatment t and s treated neighbours.
/// </summary>
internal readonly record struct OutcomeTable(double[] Cells, int Offset, int Size)
{
    public static int CellCount(int size) => 2 * size * size;

    /// <summary>The share of a unit's neighbours that are treated: 0 if it has none.</summary>
    public static double Share(int treated, int neighbours) => neighbours == 0 ? 0 : (double)treated / neighbours;

    public double this[int unit, int treated, int neighbours] =>
        Cells[Offset + (2 * unit + treated) * Size + neighbours];

    /// <summary>By the number of treated neighbours.</summary>
    public ReadOnlySpan<double> Row(int unit, int treated) => Cells.AsSpan(Offset + (2 * unit + treated) * Size, Size);
}
