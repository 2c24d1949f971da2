using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Linear;

/// <summary>
/// The forward pass of mars: greedy weighted least squares over steps and pairs of hinges, each times a term already
/// chosen.
/// Features stand at their bins' centres, so that a histogram scores every knot at once.
/// </summary>
internal sealed class HingeSearch
{
    // Plenty to choose terms by; their coefficients are then fitted on every row.
    private const int MostRows = 40_000;
    private const double MostGrowth = 1.2;

    private readonly PreparedData _data;
    private readonly int[] _rows;
    private readonly Scratch _scratch;
    private readonly HingeSums _sums;
    private readonly DesignEffects _designEffects;
    private readonly Memory<double> _rootWeights;
    private readonly Memory<double> _residuals;
    private readonly List<Term> _terms = [];
    private readonly List<Memory<double>> _orthonormal = [];
    private readonly List<HingeCandidates> _parents = [];

    public HingeSearch(PreparedData data, Split split, NewtonFit fit, Scratch scratch)
    {
        _data = data;
        _scratch = scratch;

        _rows = split.TrainingRows(MostRows);
        _sums = new HingeSums(data.Bins, _rows, scratch);
        (_residuals, _rootWeights) = fit.ToModel(data).Misfit(data, _rows, scratch);
        Span<double> residuals = _residuals.Span;
        Span<double> rootWeights = _rootWeights.Span;
        _designEffects = new DesignEffects(data, split, residuals, rootWeights, scratch);
        Product[] missed = ProductScreen.Missed(data, split, residuals, rootWeights);
        for (int i = 0; data.IsBinary && i < residuals.Length; i++)
        {
            rootWeights[i] = Math.Sqrt(rootWeights[i] + 1e-3);
            residuals[i] /= rootWeights[i];
        }
        foreach (var term in fit.Terms)
            Add(term, always: true);
        // A product whose factors do nothing alone would otherwise have no parent.
        foreach (var product in missed.Where(product => !product.IsBent))
        {
            Add(new Term(Line(product.First)), always: false);
            Add(new Term(Line(product.Second)), always: false);
        }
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
                : Math.Max(Kernels.Dot(_residuals.Span, _residuals.Span) / _rows.Length, 1e-10);
            HingeCandidates.Choice best = Best(price * dispersion);
            if (best.Parent is null)
                break;

            int before = _terms.Count;
            foreach (var factor in Factors(best))
                Add(new Term([.. best.Parent.Factors, factor]), always: false);
            if (_terms.Count == before)
                break;
        }
        return [.. _terms];
    }

    /// <summary>
    /// Gains mostly fall as terms are added, so a parent is passed over whose last gain was well under the best so far,
    /// after Friedman, "Fast MARS". The first parent, which has the main effects, is always asked.
    /// </summary>
    private HingeCandidates.Choice Best(double price)
    {
        var best = new HingeCandidates.Choice(price, null, 0, 0);
        foreach (var parent in _parents.Skip(1).OrderByDescending(parent => parent.LastGain).Prepend(_parents[0]))
        {
            if (parent != _parents[0] && MostGrowth * parent.LastGain <= best.Gain)
                break;
            if (parent.Best(_orthonormal, _residuals, price) is var own && own.Gain > best.Gain)
                best = own;
        }

        return best;
    }

    private Factor[] Factors(HingeCandidates.Choice choice)
    {
        var (_, _, feature, bin, isStep) = choice;
        if (isStep)
        {
            // The rarer side is the quicker parent.
            double[] edges = _data.Bins.Edges[feature];
            return [Factor.Step(feature, edges[bin], upper: 2 * bin >= edges.Length)];
        }
        if (bin == 0)
            return [Line(feature)];
        double knot = _data.Bins.Centres[feature][bin];
        Scale scale = _data.Features.Scales[feature];
        return [Factor.Hinge(feature, 1, knot, scale), Factor.Hinge(feature, -1, knot, scale)];
    }

    /// <summary>Centred, so that its products stand apart from their other factors; but an indicator keeps its zeros.</summary>
    private Factor Line(int feature)
    {
        double[] centres = _data.Bins.Centres[feature];
        Scale scale = _data.Features.Scales[feature];
        return centres.Length > 2 ? Factor.BoundedLine(feature, scale) : Factor.Hinge(feature, 1, centres[0], scale);
    }

    private void MultiplyBy(Factor factor, Span<double> values)
    {
        if (factor.IsStep)
        {
            double[] column = _data.Features.Columns[factor.Feature];
            for (int i = 0; i < values.Length; i++)
                values[i] *= factor.At(column[_rows[i]]);
            return;
        }
        double[] byBin = Array.ConvertAll(_data.Bins.Centres[factor.Feature], factor.At);
        byte[] bins = _data.Bins.Columns[factor.Feature];
        for (int i = 0; i < values.Length; i++)
            values[i] *= byBin[bins[_rows[i]]];
    }

    private void Add(Term term, bool always)
    {
        Memory<double> weighted = _scratch.Copy(_rootWeights.Span);
        Span<double> values = weighted.Span;
        foreach (var factor in term.Factors)
            MultiplyBy(factor, values);

        Memory<double> own = _scratch.Copy(values);
        Span<double> remainder = own.Span;
        foreach (Memory<double> direction in _orthonormal)
            Kernels.AddScaled(remainder, -Kernels.Dot(remainder, direction.Span), direction.Span);
        double squares = Kernels.Dot(remainder, remainder);
        bool isNew = squares > HingeCandidates.Collinear * Kernels.Dot(values, values);
        if (isNew)
        {
            Kernels.Scale(remainder, 1 / Math.Sqrt(squares));
            Kernels.AddScaled(_residuals.Span, -Kernels.Dot(_residuals.Span, remainder), remainder);
            _orthonormal.Add(own);
        }
        if (!isNew && !always)
            return;
        _terms.Add(term);
        if (term.Factors is [.. var others, { IsStep: true } step])
        {
            int bin = BinnedFeatures.Assign(_data.Bins.Edges[step.Feature], [step.Knot])[0];
            _parents.Find(parent => parent.Parent.Factors.SequenceEqual(others))?.BarSteps(step.Feature, bin);
        }
        if (term.Factors.Length >= 2)
            return;
        double[] designEffects = _designEffects.Under(values);
        _parents.Add(new HingeCandidates(_sums, term, weighted, _scratch) { DesignEffects = designEffects });
    }
}
