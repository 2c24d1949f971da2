namespace Spillover.Learning.Preparation;

/// <summary>
/// Keeps a variable near the bulk of its training values, which leaves out any that lie far from all the rest, as a
/// missing-value code does. Such a stray is set at the edge if there were enough like it to learn from, and otherwise
/// at the centre.
/// </summary>
internal sealed class Fence
{
    private const double MarginInWidths = 0.25;
    private const int FewestToLearnFrom = 10;

    private readonly Extent _held;
    private readonly Extent _believed;
    private readonly double _centre;

    public Fence(ReadOnlySpan<double> values)
    {
        var bulk = Extent.OfBulk(values);
        int below = 0;
        int above = 0;
        foreach (double value in values)
        {
            below += value < bulk.Least ? 1 : 0;
            above += value > bulk.Greatest ? 1 : 0;
            _centre += value >= bulk.Least && value <= bulk.Greatest ? value : 0;
        }
        _centre /= values.Length - below - above;
        _held = bulk.Widened(MarginInWidths);

        Extent near = bulk.Widened(Extent.LeastGapInWidths);
        _believed = new Extent(
            below < FewestToLearnFrom ? near.Least : double.NegativeInfinity,
            above < FewestToLearnFrom ? near.Greatest : double.PositiveInfinity
        );
    }

    /// <summary>The same array if nothing lies outside.</summary>
    public double[] Apply(double[] values)
    {
        foreach (double value in values)
        {
            if (value < _held.Least || value > _held.Greatest)
                return Array.ConvertAll(values, Apply);
        }
        return values;
    }

    private double Apply(double value) =>
        value < _believed.Least || value > _believed.Greatest
            ? _centre
            : Math.Clamp(value, _held.Least, _held.Greatest);
}
