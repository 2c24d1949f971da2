namespace Spillover.Learning.Preparation;

/// <summary>A range of values.</summary>
internal readonly record struct Extent(double Least, double Greatest)
{
    public const double LeastGapInWidths = 3;

    private const int Bins = 16;
    private const int Rounds = 4;
    private const double MostStrays = 0.2;

    private double Width => Greatest - Least;

    // Shares and indicators are sound anywhere in the unit interval.
    private bool IsShares => Least >= 0 && Greatest <= 1;

    /// <summary>Of all the values but a minority that a wide gap sets apart.</summary>
    public static Extent OfBulk(ReadOnlySpan<double> values)
    {
        var bulk = new Extent(values[0], values[0]);
        foreach (double value in values)
            bulk = bulk.Including(value);
        for (int round = 0; round < Rounds && !bulk.IsShares && bulk.WithoutStrays(values) is { } narrower; round++)
            bulk = narrower;
        return bulk;
    }

    public Extent Widened(double widths)
    {
        var wider = new Extent(Least - widths * Width, Greatest + widths * Width);
        return IsShares ? wider.Including(0).Including(1) : wider;
    }

    private Extent Including(double value) => new(value < Least ? value : Least, value > Greatest ? value : Greatest);

    /// <summary>A histogram finds a wide gap with no sorting. Null if there is none.</summary>
    private Extent? WithoutStrays(ReadOnlySpan<double> values)
    {
        if (Width == 0)
            return null;

        Span<int> counts = stackalloc int[Bins];
        Span<Extent> ranges = stackalloc Extent[Bins];
        ranges.Fill(new Extent(Greatest, Least));
        double binsPerUnit = Bins / Width;
        foreach (double value in values)
        {
            if (value < Least || value > Greatest)
                continue;
            int bin = Math.Min(Bins - 1, (int)((value - Least) * binsPerUnit));
            counts[bin]++;
            ranges[bin] = ranges[bin].Including(value);
        }

        for (int first = 0; first < Bins; first++)
        {
            int end = first;
            int inside = 0;
            while (end < Bins && counts[end] > 0)
                inside += counts[end++];
            if (inside >= (1 - MostStrays) * values.Length)
                return Separated(new Extent(ranges[first].Least, ranges[end - 1].Greatest), values);
            first = end;
        }
        return null;
    }

    /// <summary>Each side of the core whose nearest other value is far away becomes the new bound.</summary>
    private Extent? Separated(Extent core, ReadOnlySpan<double> values)
    {
        if (core == this || core.Width == 0)
            return null;

        double reach = LeastGapInWidths * core.Width;
        var near = core;
        foreach (double value in values)
            near = value >= core.Least - reach && value <= core.Greatest + reach ? near.Including(value) : near;

        var narrower = new Extent(
            near.Least < core.Least ? Least : core.Least,
            near.Greatest > core.Greatest ? Greatest : core.Greatest
        );
        return narrower == this ? null : narrower;
    }
}
