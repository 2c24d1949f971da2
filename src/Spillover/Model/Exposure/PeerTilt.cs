namespace Spillover.Model.Exposure;

/// <summary>
/// A shared intercept makes a unit's neighbours as like each other as they are like it. Along links they are often much
/// less so, and each unit's table is then multiplied by exp(slopes · terms) and scaled to total one.
/// </summary>
internal sealed class PeerTilt(double[] slopes)
{
    public double LogFactor(ExposureChances table, int own, int count)
    {
        Span<double> terms = stackalloc double[ExposureChances.TermCount];
        table.Terms(own, count, terms);
        return Kernels.Dot(terms, slopes);
    }

    /// <summary>Writes the tilted table, and returns the logarithm of the total that it was divided by.</summary>
    public double Apply(ExposureChances table, Span<double> untreated, Span<double> treated)
    {
        int length = table.ByOwn[0].Length;
        double total = 0;
        for (int count = 0; count < length; count++)
        {
            untreated[count] = table.ByOwn[0][count] * Math.Exp(LogFactor(table, 0, count));
            treated[count] = table.ByOwn[1][count] * Math.Exp(LogFactor(table, 1, count));
            total += untreated[count] + treated[count];
        }

        for (int count = 0; count < length; count++)
        {
            untreated[count] /= total;
            treated[count] /= total;
        }

        return Math.Log(total);
    }
}
