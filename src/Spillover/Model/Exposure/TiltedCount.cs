using System.Runtime.CompilerServices;

namespace Spillover.Model.Exposure;

/// <summary>
/// The chance, among independent units, that so many of the others are treated. Dividing a unit out of a product is
/// accurate only near the mode, so all odds are first multiplied by the factor that moves the mode to the count asked
/// about.
/// </summary>
internal sealed class TiltedCount(int size)
{
    private const double Negligible = 1e-22;

    private readonly double[] _tilted = new double[size];
    private readonly double[] _norms = new double[size];
    private readonly double[] _mass = new double[size + 1];
    private double _tilt;
    private double _logNorm;
    private int _low;
    private int _high;

    [MethodImpl(Kernels.Hot)]
    public void Centre(double[] chances, int count)
    {
        _tilt = Tilt(chances, count);
        double factor = Math.Exp(_tilt);
        double[] mass = _mass;
        mass[0] = 1;
        _logNorm = _low = _high = 0;
        for (int j = 0; j < size; j++)
        {
            double norm = 1 - chances[j] + chances[j] * factor;
            double chance = _tilted[j] = chances[j] * factor / norm;
            _logNorm += _norms[j] = Math.Log(norm);
            mass[++_high] = 0;
            for (int s = _high; s > _low; s--)
                mass[s] += chance * (mass[s - 1] - mass[s]);
            mass[_low] *= 1 - chance;
            while (_low < _high && mass[_low] < Negligible)
                _low++;
            while (_low < _high && mass[_high] < Negligible)
                _high--;
        }
    }

    /// <summary>
    /// The logarithm of f(count) for this unit's neighbours; the count must be the centre or one less.
    /// </summary>
    [MethodImpl(Kernels.Hot)]
    public double LogChance(int unit, int count)
    {
        double chance = _tilted[unit];
        bool upwards = chance <= 0.5;
        double inverse = 1 / (upwards ? 1 - chance : chance);
        double carried = (upwards ? chance : 1 - chance) * inverse;
        int last = upwards ? count : count + 1;
        double quotient = 0;
        if (last < _low || last > _high)
            return double.NegativeInfinity;

        for (int s = upwards ? _low : _high, step = upwards ? 1 : -1; s != last + step; s += step)
            quotient = _mass[s] * inverse - carried * quotient;
        return Math.Log(Math.Max(0, quotient)) + _logNorm - _norms[unit] - count * _tilt;
    }

    /// <summary>
    /// The log factor that brings the expected count to within half a unit of this one, or as near as it can come.
    /// </summary>
    private static double Tilt(double[] chances, int count)
    {
        double tilt = 0;
        for (int step = 0; step < 100; step++)
        {
            double factor = Math.Exp(tilt);
            double excess = -count;
            double variance = 0;
            foreach (double chance in chances)
            {
                double moved = chance * factor / (1 - chance + chance * factor);
                excess += moved;
                variance += moved * (1 - moved);
            }
            if (Math.Abs(excess) <= 0.5 || variance == 0)
                break;
            tilt -= Math.Clamp(excess / variance, -1, 1);
        }
        return tilt;
    }
}
