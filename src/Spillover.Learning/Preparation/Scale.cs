namespace Spillover.Learning.Preparation;

/// <summary>Centres and scales one variable. A constant has no spread, and maps to zero.</summary>
internal readonly record struct Scale(double Centre, double Spread, double Least, double Greatest)
{
    public static Scale Identity => new(0, 1, 0, 1);

    public static Scale Of(ReadOnlySpan<double> values)
    {
        double first = values[0],
            least = first,
            greatest = first,
            sum = 0;
        foreach (double value in values)
        {
            sum += value - first;
            least = value < least ? value : least;
            greatest = value > greatest ? value : greatest;
        }
        double centre = first + sum / values.Length,
            range = greatest - least,
            squares = 0;
        if (range == 0)
            return new(first, 0, first, first);
        // In units of the range, so that the squares neither overflow nor vanish.
        foreach (double value in values)
        {
            double deviation = (value - centre) / range;
            squares += deviation * deviation;
        }
        return new(centre, range * Math.Sqrt(squares / values.Length), least, greatest);
    }

    public double Apply(double value) => Spread == 0 ? 0 : (value - Centre) / Spread;

    public double Restore(double scaled) => Centre + Spread * scaled;

    public double[] Apply(ReadOnlySpan<double> values, int padding = 0)
    {
        double[] scaled = new double[values.Length + padding];
        for (int i = 0; i < values.Length; i++)
            scaled[i] = Apply(values[i]);
        return scaled;
    }
}
