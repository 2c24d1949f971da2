using System.Runtime.CompilerServices;

namespace Spillover.Estimators.Regression.Errors;

/// <summary>
/// What fitting takes from the variance of one PSU's residuals, if errors are independent and
/// alike: I − G, where G = (I − H)(I − H)′ on the PSU's rows. With the basis Q and weights w,
/// H = PT′ for P = Q/√w and T = Q√w. It is never formed, so its cost is linear in the PSU's
/// size. Vectors here are not scaled by the weights.
/// </summary>
internal sealed class PsuLeverage
{
    private readonly OrthonormalBasis _basis;
    private readonly double[]? _roots;
    private readonly int _width;

    // T′T: between columns, from each level to the columns, and of each level with itself.
    private readonly double[] _between = [];
    private readonly double[] _crossed = [];
    private readonly double[] _own = [];

    private readonly int[] _placeOfLevel;
    private readonly List<int> _levels = [];
    private readonly int[] _places;
    private readonly double[] _norms;
    private readonly double[] _scaled;
    private int _start;
    private int _size;

    public PsuLeverage(OrthonormalBasis basis)
    {
        _basis = basis;
        _roots = basis.Rows.Roots;
        _width = basis.Columns.Length;
        int[] starts = basis.Rows.Starts;
        Largest = Enumerable.Range(0, basis.Rows.PsuCount).Max(psu => starts[psu + 1] - starts[psu]);
        _placeOfLevel = new int[basis.Levels.Sizes.Length];
        _places = new int[Largest];
        _norms = new double[Largest];
        _scaled = new double[Largest];
        OnP = new double[_width + Largest];
        OnT = _roots is null ? OnP : new double[OnP.Length];
        if (_roots is not null)
            (_between, _crossed, _own) = Products(_roots);
    }

    public int Largest { get; }

    /// <summary>The levels that the present PSU has.</summary>
    public IReadOnlyList<int> Levels => _levels;

    /// <summary>The last projection's P′x: for the columns, and then for those levels.</summary>
    public double[] OnP { get; }

    private double[] OnT { get; }

    [MethodImpl(Kernels.Hot)]
    public void Enter(int psu)
    {
        foreach (int level in _levels)
            _placeOfLevel[level] = 0;
        _levels.Clear();
        _start = _basis.Rows.Starts[psu];
        _size = _basis.Rows.Starts[psu + 1] - _start;
        ReadOnlySpan<int> levels = _basis.Levels.Of.AsSpan(_start, _size);
        for (int row = 0; row < levels.Length; row++)
        {
            if (_placeOfLevel[levels[row]] == 0)
            {
                _norms[_levels.Count] = Math.Sqrt(_basis.Levels.InverseWeights[levels[row]]);
                _levels.Add(levels[row]);
                _placeOfLevel[levels[row]] = _levels.Count;
            }

            _places[row] = _placeOfLevel[levels[row]] - 1;
        }
    }

    /// <summary>
    /// A level that lies wholly in the PSU is fitted exactly, so its residuals cannot vary along
    /// it.
    /// </summary>
    public void RemoveNested(Span<double> values)
    {
        if (_roots is null || _basis.Levels.Sizes.Length == 1)
            return;
        var sums = new (double Products, double Squares, int Rows)[_levels.Count];
        for (int row = 0; row < _size; row++)
        {
            ref var level = ref sums[_places[row]];
            level = (
                level.Products + Weight(row) * values[row],
                level.Squares + Weight(row) * Weight(row),
                level.Rows + 1
            );
        }

        for (int row = 0; row < _size; row++)
        {
            var (products, squares, rows) = sums[_places[row]];
            values[row] -= rows == _basis.Levels.Sizes[_levels[_places[row]]] ? Weight(row) * products / squares : 0;
        }
    }

    /// <summary>Writes (I − G)x = P(T′x − T′TP′x) + TP′x.</summary>
    [MethodImpl(Kernels.Hot)]
    public void Apply(ReadOnlySpan<double> values, Span<double> result)
    {
        Project(values);
        result.Clear();
        Expand(OnP, result, isWeighted: true);
        if (_roots is null)
            return;

        for (int column = 0; column < _width; column++)
            OnT[column] -= Kernels.Dot(OnP.AsSpan(0, _width), _between.AsSpan(column * _width));
        for (int place = 0; place < _levels.Count; place++)
        {
            ReadOnlySpan<double> crossed = _crossed.AsSpan(_levels[place] * _width, _width);
            Kernels.AddScaled(OnT.AsSpan(0, _width), -OnP[_width + place], crossed);
            OnT[_width + place] -= _own[_levels[place]] * OnP[_width + place] + Kernels.Dot(crossed, OnP);
        }

        Expand(OnT, result, isWeighted: false);
    }

    /// <summary>
    /// Projects, and writes the y for which two PSUs' residuals along their x have the covariance
    /// −(y′u + u′y), where u = P′x.
    /// </summary>
    public void Partner(ReadOnlySpan<double> values, Span<double> partner)
    {
        Project(values);
        for (int place = 0; place < _width + _levels.Count; place++)
        {
            partner[place] =
                _roots is null ? OnP[place] / 2
                : place < _width ? OnT[place] - Kernels.Dot(OnP.AsSpan(0, _width), _between.AsSpan(place * _width)) / 2
                : OnT[place] - _own[_levels[place - _width]] * OnP[place] / 2;
        }

        for (int place = 0; _roots is not null && place < _levels.Count; place++)
            Kernels.AddScaled(partner[.._width], -OnP[_width + place], _crossed.AsSpan(_levels[place] * _width));
    }

    private double Weight(int row) => _roots![_start + row] * _roots[_start + row];

    private void Project(ReadOnlySpan<double> values)
    {
        Project(values, OnP, isWeighted: false);
        if (_roots is not null)
            Project(values, OnT, isWeighted: true);
    }

    [MethodImpl(Kernels.Hot)]
    private void Project(ReadOnlySpan<double> values, Span<double> products, bool isWeighted)
    {
        Span<double> ofLevels = products.Slice(_width, _levels.Count);
        ofLevels.Clear();
        if (_roots is null && ofLevels.Length == 1)
        {
            ofLevels[0] = Kernels.Sum(values);
        }
        else
        {
            for (int row = 0; row < values.Length; row++)
            {
                double root = _roots?[_start + row] ?? 1;
                ofLevels[_places[row]] += isWeighted ? values[row] * root * root : values[row];
                _scaled[row] = isWeighted ? values[row] * root : values[row] / root;
            }

            values = _scaled.AsSpan(0, _size);
        }

        Kernels.Multiply(ofLevels, ofLevels, _norms);
        for (int column = 0; column < _width; column++)
            products[column] = Kernels.Dot(values, _basis.Columns[column].AsSpan(_start));
    }

    /// <summary>Adds T times these, or else P times them.</summary>
    [MethodImpl(Kernels.Hot)]
    private void Expand(ReadOnlySpan<double> products, Span<double> result, bool isWeighted)
    {
        Span<double> sum = _scaled.AsSpan(0, _size);
        for (int row = 0; row < sum.Length; row++)
            sum[row] = products[_width + _places[row]] * _norms[_places[row]] * (_roots?[_start + row] ?? 1);
        for (int column = 0; column < _width; column++)
            Kernels.AddScaled(sum, products[column], _basis.Columns[column].AsSpan(_start));
        if (_roots is null)
            Kernels.AddScaled(result, 1, sum);
        for (int row = 0; _roots is not null && row < sum.Length; row++)
            result[row] += isWeighted ? sum[row] * _roots[_start + row] : sum[row] / _roots[_start + row];
    }

    private (double[] Between, double[] Crossed, double[] Own) Products(double[] roots)
    {
        AbsorbedLevels levels = _basis.Levels;
        double[] between = new double[_width * _width];
        double[] crossed = new double[levels.Sizes.Length * _width];
        double[] own = new double[levels.Sizes.Length];
        double[] values = new double[_width];
        for (int row = 0; row < roots.Length; row++)
        {
            int level = levels.Of[row];
            double ofLevel = roots[row] * roots[row] * Math.Sqrt(levels.InverseWeights[level]);
            own[level] += ofLevel * ofLevel;
            for (int column = 0; column < _width; column++)
                values[column] = _basis.Columns[column][row] * roots[row];
            Kernels.AddScaled(crossed.AsSpan(level * _width, _width), ofLevel, values);
            for (int column = 0; column < _width; column++)
                Kernels.AddScaled(between.AsSpan(column * _width, _width), values[column], values);
        }

        return (between, crossed, own);
    }
}
