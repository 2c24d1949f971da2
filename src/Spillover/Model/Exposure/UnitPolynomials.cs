using System.Runtime.CompilerServices;

namespace Spillover.Model.Exposure;

/// <summary>
/// What one degree needs of a unit: g̃ at each own treatment, and the kernel whose sum against T is its weight.
/// </summary>
internal readonly record struct PolynomialFit(Powers Untreated, Powers Treated, Powers Kernel);

/// <summary>
/// For each unit of a cluster and each own treatment, the polynomials in the count of treated neighbours that are
/// orthonormal under H, and the outcome table's projection on them. No policy enters, so they serve every one.
/// </summary>
internal sealed class UnitPolynomials
{
    // Counts this much rarer than the commonest are left out, which narrows a large cluster's work.
    private const double Negligible = 1e-40;

    // A power that the lower ones explain to this precision adds nothing.
    private const double Dependent = 1e-26;

    private readonly PolynomialFit[] _fits;
    private readonly double[][] _vectors;
    private readonly double[] _positions;
    private readonly double[] _weighted;

    public UnitPolynomials(Exposures exposures, OutcomeTable? table)
    {
        int size = exposures.Units.Size;
        int longest = 1 + Enumerable.Range(0, size).Max(exposures.Neighbours);
        Scales = new CountScale[size];
        _fits = new PolynomialFit[size * Powers.Degree];
        _vectors = [new double[longest], new double[longest], new double[longest], new double[longest]];
        _positions = new double[longest];
        _weighted = new double[longest];
        double[] untreated = new double[longest];
        double[] treated = new double[longest];
        for (int unit = 0; unit < size; unit++)
        {
            int length = exposures.Neighbours(unit) + 1;
            exposures.Chances(unit, untreated, treated);
            Scales[unit] = ScaleOf(untreated.AsSpan(0, length), treated);
            Powers observed = Powers.Of(Scales[unit].Apply(exposures.TreatedNeighbours(unit)));
            for (int own = 0; own <= 1; own++)
            {
                bool isObserved = exposures.Units.Treatment[unit] == own;
                Project(
                    unit,
                    own,
                    (own == 1 ? treated : untreated).AsSpan(0, length),
                    table is { } given ? given.Row(unit, own) : [],
                    isObserved ? observed : default
                );
            }
        }
    }

    public CountScale[] Scales { get; }

    public PolynomialFit Fit(int unit, int degree) => _fits[unit * Powers.Degree + degree - 1];

    [MethodImpl(Kernels.Hot)]
    private static CountScale ScaleOf(ReadOnlySpan<double> untreated, ReadOnlySpan<double> treated)
    {
        double mean = 0;
        double square = 0;
        for (int count = 0; count < untreated.Length; count++)
        {
            double moment = (untreated[count] + treated[count]) * count;
            mean += moment;
            square += moment * count;
        }
        return new CountScale(mean, 1 / Math.Sqrt(Math.Max(1, square - mean * mean)));
    }

    /// <summary>Gram and Schmidt's process on the powers of x, each held as its values times √H.</summary>
    [MethodImpl(Kernels.Hot)]
    private void Project(int unit, int own, ReadOnlySpan<double> chances, ReadOnlySpan<double> means, Powers observed)
    {
        int length = Lay(Scales[unit], chances, means);
        Span<Powers> basis = stackalloc Powers[Powers.Degree + 1];
        Powers fit = default;
        Powers kernel = default;
        bool isExhausted = false;
        for (int degree = 0; degree <= Powers.Degree; degree++)
        {
            isExhausted = isExhausted || degree >= length || !Extend(basis, degree, length);
            if (!isExhausted)
            {
                fit += Kernels.Dot(_vectors[degree].AsSpan(0, length), _weighted) * basis[degree];
                kernel += basis[degree].Dot(observed) * basis[degree];
            }
            if (degree == 0)
                continue;

            ref PolynomialFit kept = ref _fits[unit * Powers.Degree + degree - 1];
            kept =
                own == 0
                    ? new PolynomialFit(fit, default, kernel)
                    : kept with
                    {
                        Treated = fit,
                        Kernel = kept.Kernel + kernel,
                    };
        }
    }

    /// <summary>Fills in x, √H and √H g at the counts that matter, and returns their number.</summary>
    [MethodImpl(Kernels.Hot)]
    private int Lay(CountScale scale, ReadOnlySpan<double> chances, ReadOnlySpan<double> means)
    {
        double least = Negligible * chances[Math.Clamp((int)Math.Round(scale.Centre), 0, chances.Length - 1)];
        double[] roots = _vectors[0];
        int length = 0;
        for (int count = 0; count < chances.Length; count++)
        {
            if (!(chances[count] > least))
                continue;
            _positions[length] = scale.Apply(count);
            roots[length] = Math.Sqrt(chances[count]);
            _weighted[length] = means.IsEmpty ? 0 : roots[length] * means[count];
            length++;
        }
        return length;
    }

    [MethodImpl(Kernels.Hot)]
    private bool Extend(Span<Powers> basis, int degree, int length)
    {
        Span<double> vector = _vectors[degree].AsSpan(0, length);
        Powers next = degree == 0 ? new Powers(1, 0, 0, 0) : basis[degree - 1].Raised();
        for (int i = 0; degree > 0 && i < vector.Length; i++)
            vector[i] = _positions[i] * _vectors[degree - 1][i];

        // Where a few counts hold nearly all the mass, much cancels, and a second pass restores the digits.
        double before = Kernels.Dot(vector, vector);
        double after = before;
        for (int pass = 0; pass < 2 && (pass == 0 || after < 1e-3 * before); pass++)
        {
            for (int lower = 0; lower < degree; lower++)
            {
                double overlap = Kernels.Dot(vector, _vectors[lower]);
                Kernels.AddScaled(vector, -overlap, _vectors[lower]);
                next += -overlap * basis[lower];
            }
            after = Kernels.Dot(vector, vector);
        }

        double inverse = 1 / Math.Sqrt(after);
        foreach (ref double value in vector)
            value *= inverse;
        basis[degree] = inverse * next;
        return after > Dependent * before;
    }
}
