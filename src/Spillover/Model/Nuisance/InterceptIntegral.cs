using System.Runtime.CompilerServices;

namespace Spillover.Model.Nuisance;

/// <summary>
/// u(s) = E[e^(zs) / Π(1 − b + b e^z)] for z ~ N(0, σ²). The integrand is log-concave, so the trapezoid rule, centred
/// on its mode and spaced by its width there, converges geometrically however sharp a large cluster makes it.
/// </summary>
internal static class InterceptIntegral
{
    private const double NegligibleLog = -28;

    /// <summary>
    /// The logarithm of u. If <paramref name="nodes"/> is given, it gets the posterior of z, with weights that sum to
    /// one.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public static double Log(
        ReadOnlySpan<double> chances,
        int count,
        double sigma,
        List<(double Intercept, double Weight)>? nodes = null
    )
    {
        nodes?.Clear();
        if (sigma == 0)
        {
            nodes?.Add((0, 1));
            return 0;
        }
        double precision = 1 / (sigma * sigma);
        var (mode, curvature) = Mode(chances, count, precision);
        // The cap allows for the poles of the logistic function, which limit the spacing where the integrand is wide.
        double step = Math.Min(0.35, 0.6 / Math.Sqrt(curvature)),
            peak = LogIntegrand(chances, count, precision, mode),
            total = 1;
        nodes?.Add((mode, 1));
        for (int direction = -1; direction <= 1; direction += 2)
        {
            for (int k = 1; ; k++)
            {
                double z = mode + direction * k * step,
                    height = LogIntegrand(chances, count, precision, z) - peak;
                if (!(height > NegligibleLog))
                    break;
                double weight = Math.Exp(height);
                total += weight;
                nodes?.Add((z, weight));
            }
        }
        for (int k = 0; k < nodes?.Count; k++)
            nodes[k] = (nodes[k].Intercept, nodes[k].Weight / total);
        return peak + Math.Log(total * step / (sigma * Math.Sqrt(Math.Tau)));
    }

    [MethodImpl(Kernels.Hot)]
    private static double LogIntegrand(ReadOnlySpan<double> chances, int count, double precision, double z)
    {
        double growth = Math.Exp(z),
            product = 1,
            log = 0;
        foreach (double chance in chances)
        {
            product *= 1 - chance + chance * growth;
            if (product is > 1e100 or < 1e-100)
                (log, product) = (log + Math.Log(product), 1);
        }
        return z * count - z * z * precision / 2 - log - Math.Log(product);
    }

    /// <summary>Newton's method, kept inside a shrinking bracket.</summary>
    private static (double Mode, double Curvature) Mode(ReadOnlySpan<double> chances, int count, double precision)
    {
        double z = 0,
            low = double.NegativeInfinity,
            high = double.PositiveInfinity;
        for (int iteration = 0; ; iteration++)
        {
            double growth = Math.Exp(z),
                slope = count - z * precision,
                curvature = precision;
            foreach (double chance in chances)
            {
                double moved = chance * growth / (1 - chance + chance * growth);
                slope -= moved;
                curvature += moved * (1 - moved);
            }
            if (slope * slope < 1e-3 * curvature || iteration == 200)
                return (z, curvature);
            (low, high) = slope > 0 ? (z, high) : (low, z);
            double next = z + Math.Clamp(slope / curvature, -3, 3);
            z = next > low && next < high ? next : (low + high) / 2;
        }
    }
}
