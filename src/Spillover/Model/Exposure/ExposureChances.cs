namespace Spillover.Model.Exposure;

/// <summary>One unit's table H(t, s), and the terms in which it can be tilted.</summary>
internal sealed class ExposureChances
{
    public const int TermCount = 4;

    // A count that is all but certain, or far out in a tail, must not give a huge term.
    private const double LeastSpread = 0.05;
    private const double FarthestScore = 4;

    private readonly double _propensity;
    private readonly double _mean;
    private readonly double _spread;

    public ExposureChances(double[] untreated, double[] treated)
    {
        ByOwn = [untreated, treated];
        _propensity = Kernels.Sum(treated);
        double squares = 0;
        for (int count = 0; count < treated.Length; count++)
        {
            _mean += count * (untreated[count] + treated[count]);
            squares += (double)count * count * (untreated[count] + treated[count]);
        }

        _spread = Math.Sqrt(Math.Max(LeastSpread * LeastSpread, squares - _mean * _mean));
    }

    public double[][] ByOwn { get; }

    /// <summary>Own treatment times the count, the count's square, and each alone; all centred.</summary>
    public void Terms(int own, int count, Span<double> terms)
    {
        double residual = own - _propensity;
        double score = Math.Clamp((count - _mean) / _spread, -FarthestScore, FarthestScore);
        terms[0] = residual * score;
        terms[1] = score * score;
        terms[2] = residual;
        terms[3] = score;
    }
}
