using System.Runtime.CompilerServices;

namespace Spillover.Model.Nuisance;

/// <summary>
/// H(a) = u(Σa) Π b^a (1 − b)^(1−a) in one cluster, for chances b strictly between 0 and 1. Under independence u = 1.
/// </summary>
internal sealed class TreatmentLaw(double[] chances, Func<int, double>? logCountWeight = null)
{
    /// <summary>
    /// The chance of a unit that is not eligible. It is zero to far beyond a double's precision, and yet the recursions can
    /// divide by it.
    /// </summary>
    public const double Never = 1e-100;

    private double[]? _logCountWeights,
        _ratios,
        _inverseRatios,
        _masses,
        _logMasses,
        _logTails;

    public double[] Chances => chances;

    public bool IsIndependent => logCountWeight is null;

    /// <summary>
    /// At n from 1 to N, R(n)/R(n − 1), where R(n) sums the products of n units' odds. Ratios can neither overflow nor
    /// cancel.
    /// </summary>
    public double[] Ratios => _ratios ??= SymmetricRatios(chances);

    /// <summary>log P(S = n).</summary>
    public double[] LogMasses => _logMasses ??= CountLogMasses();

    /// <summary>log P(S ≥ n).</summary>
    public double[] LogTails => _logTails ??= CountLogTails();

    public static TreatmentLaw WithIntercept(double[] chances, double sigma) =>
        new(chances, sigma == 0 ? null : count => InterceptIntegral.Log(chances, count, sigma));

    /// <summary>The same, given that so many of some other units with the same intercept are treated.</summary>
    public static TreatmentLaw WithIntercept(double[] chances, double sigma, double[] others, int treated)
    {
        if (sigma == 0 || others.Length == 0)
            return WithIntercept(chances, sigma);
        double[] all = [.. chances, .. others];
        double given = InterceptIntegral.Log(others, treated, sigma);
        return new(chances, count => InterceptIntegral.Log(all, count + treated, sigma) - given);
    }

    /// <summary>Keeps a computed chance from rounding to exactly 0 or 1.</summary>
    public static double Interior(double chance) => Math.Clamp(chance, Never, 1 - 1e-15);

    /// <summary>The logarithm of Π p^a (1 − p)^(1−a), leaving out factors of zero, which are counted.</summary>
    public static double LogProduct(ReadOnlySpan<double> chances, ReadOnlySpan<int> treatment, out int zeros)
    {
        double product = 1,
            log = 0;
        zeros = 0;
        for (int j = 0; j < chances.Length; j++)
        {
            double factor = treatment[j] == 1 ? chances[j] : 1 - chances[j];
            if (factor == 0)
                zeros++;
            else if ((product *= factor) < 1e-100)
                (log, product) = (log + Math.Log(product), 1);
        }
        return log + Math.Log(product);
    }

    public double Odds(int unit) => chances[unit] / (1 - chances[unit]);

    /// <summary>
    /// At n from 0 to N, P(the unit is treated | S = n), from each end for as long as the recursion shrinks errors.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public void Inclusion(int unit, Span<double> included)
    {
        double[] ratios = Ratios;
        double[] inverses = _inverseRatios ??= Array.ConvertAll(ratios, ratio => 1 / ratio);
        double odds = Odds(unit);
        double inverseOdds = 1 / odds;
        included[0] = 0;
        included[chances.Length] = 1;
        int n = 1;
        for (; n < chances.Length && odds <= ratios[n]; n++)
            included[n] = odds * inverses[n] * (1 - included[n - 1]);
        for (int down = chances.Length - 1; down >= n; down--)
            included[down] = 1 - included[down + 1] * ratios[down + 1] * inverseOdds;
    }

    /// <summary>
    /// Writes the chance of each own treatment together with each count of the others. The scratch has N + 1 places.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public void Exposure(int unit, Span<double> scratch, Span<double> untreated, Span<double> treated)
    {
        double[] masses = _masses ??= Array.ConvertAll(LogMasses, Math.Exp);
        Inclusion(unit, scratch);
        for (int others = 0; others < chances.Length; others++)
        {
            untreated[others] = masses[others] * (1 - scratch[others]);
            treated[others] = masses[others + 1] * scratch[others + 1];
        }
    }

    /// <summary>One over the chance of a unit's own treatment, given the others', where so many are treated in all.</summary>
    public double OwnInverse(int unit, int own, int count) =>
        1
        + (own == 1 ? 1 / Odds(unit) : Odds(unit))
            * Math.Exp(LogCountWeight(count + 1 - 2 * own) - LogCountWeight(count));

    public double LogCountWeight(int count)
    {
        if (logCountWeight is null)
            return 0;
        if (_logCountWeights is null)
            Array.Fill(_logCountWeights = new double[chances.Length + 1], double.NaN);
        return double.IsNaN(_logCountWeights[count])
            ? _logCountWeights[count] = logCountWeight(count)
            : _logCountWeights[count];
    }

    public double LogProbability(ReadOnlySpan<int> treatment) =>
        LogProduct(chances, treatment, out _) + LogCountWeight(treatment.Count(1));

    [MethodImpl(Kernels.Hot)]
    private static double[] SymmetricRatios(double[] chances)
    {
        double[] ratios = new double[chances.Length + 1];
        for (int added = 0; added < chances.Length; added++)
        {
            double odds = chances[added] / (1 - chances[added]);
            for (int n = added + 1; n > 1; n--)
                ratios[n] = ratios[n - 1] * (ratios[n] + odds) / (ratios[n - 1] + odds);
            ratios[1] += odds;
        }
        return ratios;
    }

    private double[] CountLogMasses()
    {
        double[] masses = new double[chances.Length + 1];
        double independent = LogProduct(chances, new int[chances.Length], out _);
        for (int n = 0; n < masses.Length; n++)
        {
            independent += n == 0 ? 0 : Math.Log(Ratios[n]);
            masses[n] = independent + LogCountWeight(n);
        }
        return masses;
    }

    private double[] CountLogTails()
    {
        double[] tails = [.. LogMasses];
        for (int n = tails.Length - 2; n >= 0; n--)
            tails[n] = Math.Max(tails[n], tails[n + 1]) + Math.Log(1 + Math.Exp(-Math.Abs(tails[n] - tails[n + 1])));
        // The total is one but for rounding and quadrature; dividing it out makes a bound of zero change nothing at
        // all.
        double total = tails[0];
        return Array.ConvertAll(tails, tail => tail - total);
    }
}

/// <summary>The law of some units' treatments from their base chances, given that so many of some others are treated.</summary>
internal delegate TreatmentLaw LawGivenOthers(double[] chances, double[] others, int treated);

/// <summary>
/// The law that a lottery gives some units with these chances, given the treatments that some
/// others had.
/// </summary>
internal delegate TreatmentLaw DrawnLaw(double[] chances, int[] units, int[] others);
