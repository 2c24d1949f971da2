using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Linear;

/// <summary>
/// The forward pass of mars: greedy weighted least squares over pairs of hinges, each times a term already chosen.
/// Features stand at their bins' centres, so that a histogram scores every knot at once.
/// </summary>
internal sealed class HingeSearch
{
    // Plenty to choose terms by; their coefficients are then fitted on every row.
    private const int MostRows = 40_000;

    private readonly PreparedData _data;
    private readonly int[] _rows;
    private readonly double[] _rootWeights;
    private readonly double[] _residuals;
    private readonly List<Term> _terms = [];
    private readonly List<double[]> _orthonormal = [];
    private readonly List<HingeCandidates> _parents = [];

    public HingeSearch(PreparedData data, Split split, NewtonFit fit)
    {
        _data = data;
        _rows = split.TrainingRows(MostRows);
        _rootWeights = new double[_rows.Length];
        _residuals = new double[_rows.Length];
        double[] fitted = new double[_rows[^1] + 1];
        fit.ToModel(data).Predict(data.Features, 0, fitted);
        for (int i = 0; i < _rows.Length; i++)
        {
            double mean = fitted[_rows[i]];
            _rootWeights[i] = data.IsBinary ? Math.Sqrt(mean * (1 - mean) + 1e-3) : 1;
            _residuals[i] = (data.Response[_rows[i]] - mean) / _rootWeights[i];
        }
        foreach (var term in fit.Terms)
            Add(term, always: true);
    }

    /// <summary>
    /// The starting terms, then new ones for as long as they gain more than <paramref name="price"/> in deviance.
    /// </summary>
    public Term[] Grow(int mostTerms, double price)
    {
        while (_terms.Count < mostTerms)
        {
            double dispersion = _data.IsBinary
                ? 1
                : Math.Max(Kernels.Dot(_residuals, _residuals) / _rows.Length, 1e-10);
            var best = new HingeCandidates.Choice(price * dispersion, null, 0, 0);
            foreach (var parent in _parents)
                best = parent.Improve(best, _orthonormal, _residuals, price * dispersion);
            if (best.Parent is null)
                break;

            int before = _terms.Count;
            double knot = _data.Bins.Centres[best.Feature][best.Bin];
            Scale scale = _data.Features.Scales[best.Feature];
            Factor[] factors =
                best.Bin == 0
                    ?
                    [
                        new Factor(
                            best.Feature,
                            1,
                            knot,
                            scale.Apply(scale.Least) - knot,
                            scale.Apply(scale.Greatest) - knot
                        ),
                    ]
                    : [Factor.Hinge(best.Feature, 1, knot, scale), Factor.Hinge(best.Feature, -1, knot, scale)];
            foreach (var factor in factors)
                Add(new Term([.. best.Parent.Factors, factor]), always: false);
            if (_terms.Count == before)
                break;
        }
        return [.. _terms];
    }

    private void Add(Term term, bool always)
    {
        double[] values = [.. _rootWeights];
        foreach (var factor in term.Factors)
        {
            double[] byBin = Array.ConvertAll(_data.Bins.Centres[factor.Feature], factor.At);
            byte[] bins = _data.Bins.Columns[factor.Feature];
            for (int i = 0; i < values.Length; i++)
                values[i] *= byBin[bins[_rows[i]]];
        }

        double[] remainder = [.. values];
        foreach (double[] direction in _orthonormal)
            Kernels.AddScaled(remainder, -Kernels.Dot(remainder, direction), direction);
        double squares = Kernels.Dot(remainder, remainder);
        bool isNew = squares > HingeCandidates.Collinear * Kernels.Dot(values, values);
        if (isNew)
        {
            double[] direction = new double[values.Length];
            Kernels.AddScaled(direction, 1 / Math.Sqrt(squares), remainder);
            Kernels.AddScaled(_residuals, -Kernels.Dot(_residuals, direction), direction);
            _orthonormal.Add(direction);
        }
        if (!isNew && !always)
            return;
        _terms.Add(term);
        if (term.Factors.Length < 2)
            _parents.Add(new HingeCandidates(_data.Bins, _rows, term, values));
    }
}
