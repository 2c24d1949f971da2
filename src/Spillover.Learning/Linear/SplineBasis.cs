using Spillover.Learning.Preparation;

namespace Spillover.Learning.Linear;

/// <summary>The terms of gam: a line and its bends for each feature, then the products.</summary>
internal sealed class SplineBasis
{
    private const int KnotBudget = 60;
    private const int ProductKnots = 4;
    private const double BendRidge = 10;
    private const double AbsentRidge = 1e20;

    private readonly PreparedData _data;
    private readonly List<Term> _terms = [Term.Intercept];
    private readonly List<(Range Places, bool IsSpline, Product? Product)> _blocks = [];

    public SplineBasis(PreparedData data, Product[] products)
    {
        _data = data;
        double[][] centres = data.Bins.Centres;
        int curved = Math.Max(1, centres.Count(bins => bins.Length > 2));
        int mostKnots = Math.Clamp(KnotBudget / curved, 3, 15);
        for (int f = 0; f < centres.Length; f++)
        {
            Add([new Term(Line(f))], isSpline: false, null);
            Add(Array.ConvertAll(Hinges(data, f, mostKnots), hinge => new Term(hinge)), isSpline: true, null);
        }
        foreach (Product product in products)
        {
            Factor[] firsts = product.IsBent ? Hinges(data, product.First, ProductKnots) : [Line(product.First)];
            Add(Array.ConvertAll(firsts, first => new Term(first, Line(product.Second))), product.IsBent, product);
        }
        Terms = [.. _terms];
    }

    public Term[] Terms { get; }

    public bool Has(Product product) => _blocks.Exists(block => block.Product == product);

    /// <summary>The runs of terms that share a penalty, in a model with only these products.</summary>
    public Range[] Splines(Product[] products) =>
        [.. _blocks.Where(block => block.IsSpline && IsAmong(block.Product, products)).Select(block => block.Places)];

    /// <summary>The penalties to start from, which hold all other products at zero.</summary>
    public double[] FirstRidge(Product[] products)
    {
        // Nearly flat, but enough to keep the slopes finite under separation.
        double lineRidge = _data.IsBinary ? 0.05 : 1e-6;
        double[] ridge = new double[Terms.Length];
        foreach (var (places, isSpline, product) in _blocks)
        {
            double own = isSpline ? BendRidge : lineRidge;
            ridge.AsSpan(places).Fill(IsAmong(product, products) ? own : AbsentRidge);
        }
        return ridge;
    }

    private static bool IsAmong(Product? product, Product[] products) => product is null || products.Contains(product);

    private void Add(Term[] terms, bool isSpline, Product? product)
    {
        if (terms.Length > 0)
            _blocks.Add((_terms.Count..(_terms.Count + terms.Length), isSpline, product));
        _terms.AddRange(terms);
    }

    private Factor Line(int feature) => Factor.BoundedLine(feature, _data.Features.Scales[feature]);

    private static Factor[] Hinges(PreparedData data, int feature, int mostKnots)
    {
        double[] centres = data.Bins.Centres[feature];
        return Array.ConvertAll(Knots(centres, mostKnots), knot =>
            Factor.Hinge(feature, 1, knot, data.Features.Scales[feature])
        );
    }

    /// <summary>
    /// Inner centres, spread between even ranks and even values. By ranks alone, a curve would be straight in its tails.
    /// </summary>
    public static double[] Knots(double[] centres, int most)
    {
        if (centres.Length - 2 <= most)
            return centres.Length > 2 ? centres[1..^1] : [];
        double[] along = new double[centres.Length];
        for (int bin = 1; bin < centres.Length; bin++)
            along[bin] = along[bin - 1] + Math.Sqrt(centres[bin] - centres[bin - 1]);
        return [.. Enumerable.Range(1, most).Select(knot => Nearest(knot * along[^1] / (most + 1))).Distinct()];

        double Nearest(double place) =>
            centres[Enumerable.Range(1, centres.Length - 2).MinBy(bin => Math.Abs(along[bin] - place))];
    }
}
