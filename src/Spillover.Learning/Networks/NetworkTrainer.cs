using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;
using Spillover.Learning.Stacking;

namespace Spillover.Learning.Networks;

/// <summary>
/// Trains one fold's network by Adam under a lasso penalty. Its running average of the weights is what predicts.
/// </summary>
internal sealed class NetworkTrainer : IStagedFit, IDisposable
{
    private const int StepsPerStage = 60;

    // More than all the stages can reach.
    private const int MostRows = 1_250_000;
    private const float InputRate = 0.03f;
    private const float OutputRate = 0.02f;
    private const float InputPenalty = 0.15f;
    private const float OutputPenalty = 0.05f;
    private const float AveragingRate = 0.02f;
    private const float MomentumDecay = 0.9f;
    private const float VarianceDecay = 0.99f;

    private readonly PreparedData _data;
    private readonly Split _split;
    private readonly float[] _inputs;
    private readonly RandomStream _random;
    private readonly Network _current,
        _average;
    private readonly Vector<float>[] _gradient,
        _momentum,
        _variance,
        _sums;
    private readonly float[] _shuffled;
    private readonly double[] _responses;
    private readonly double[] _errors;
    private readonly int _rows;
    private int _next;
    private float _noise;
    private int _steps;

    public NetworkTrainer(PreparedData data, Split split, float[] inputs, ulong seed)
    {
        _data = data;
        _split = split;
        _inputs = inputs;
        _random = new RandomStream(seed);
        int width = data.FeatureCount + 1,
            batchRows = 4 * Math.Clamp(split.TrainingCount / 400, 16, 128);
        _current = new Network(width);
        _average = new Network(width);
        Kept = new Network(width);
        int vectors = _current.Vectors.Length;
        _gradient = new Vector<float>[vectors];
        _momentum = new Vector<float>[vectors];
        _variance = new Vector<float>[vectors];
        _errors = new double[batchRows];
        _rows = Math.Min(split.TrainingCount, MostRows);
        // The first batch comes again at the end, so that every batch lies in one piece.
        _shuffled = ArrayPool<float>.Shared.Rent((_rows + batchRows) * width + Vector<float>.Count);
        _responses = new double[_rows + batchRows];
        Shuffle();
        _sums = new Vector<float>[batchRows * Network.RowVectors];

        Span<float> weights = _current.Weights;
        for (int i = 0; i < width * Network.Hidden; i++)
            weights[i] = (float)(_random.NextNormal() * 5 / Math.Sqrt(width));
        weights[^Network.Hidden..].Fill((float)data.Intercept(split) / Network.Hidden);
        weights.CopyTo(_average.Weights);
    }

    public Network Kept { get; }

    public void Advance(Span<double> heldOut)
    {
        // The first stage stays at the constant fit, which wins where there is no signal.
        for (int step = 0; step < (_steps == 0 ? 1 : StepsPerStage); step++)
        {
            Span<float> batch = _shuffled.AsSpan(_next * _current.Inputs, _errors.Length * _current.Inputs);
            _current.Forward(batch, _sums, _errors);
            if (_data.IsBinary)
                Kernels.Expit(_errors);
            Kernels.AddScaled(_errors, -1, _responses.AsSpan(_next));
            Backward(batch);
            Update();
            _next = (_next + _errors.Length) % _rows;
        }
        _average.Predict(_inputs.AsSpan(_split.HeldStart * _average.Inputs), heldOut);
        if (_data.IsBinary)
            Kernels.Expit(heldOut);
    }

    public void Keep() => _average.Weights.CopyTo(Kept.Weights, 0);

    public void Dispose() => ArrayPool<float>.Shared.Return(_shuffled);

    [MethodImpl(Kernels.Hot)]
    private void Shuffle()
    {
        int width = _current.Inputs;
        int[] order = Kernels.Sequence(_split.TrainingCount);
        _random.ShuffleFront(order, _rows);
        double[] response = _data.Response;
        for (int i = 0; i < _responses.Length; i++)
        {
            int row = _split.TrainingRow(order[i < _rows ? i : i % _rows]);
            // Whole vectors are copied, and the next row overwrites the excess.
            for (int f = 0; f < width; f += Vector<float>.Count)
                new Vector<float>(_inputs, row * width + f).CopyTo(_shuffled, i * width + f);
            _responses[i] = response[row];
        }
    }

    [MethodImpl(Kernels.Hot)]
    private void Backward(Span<float> batch)
    {
        int width = _current.Inputs,
            rows = _errors.Length,
            stride = Network.RowVectors;
        Span<Vector<float>> weights = _current.Vectors,
            sums = _sums;

        Span<float> errors = stackalloc float[rows];
        for (int i = 0; i < errors.Length; i++)
            errors[i] = (float)_errors[i];
        var towardsBias = new Vector<float>((float)Kernels.Sum(_errors));
        for (int v = 0; v < stride; v++)
        {
            Vector<float> outputWeights = weights[width * stride + v];
            Vector<float> towardsOutput = default;
            ref Vector<float> first = ref sums[v];
            for (int i = 0; i < errors.Length; i++)
            {
                ref Vector<float> sum = ref Unsafe.Add(ref first, (nint)i * stride);
                var error = new Vector<float>(errors[i]);
                towardsOutput += error * Network.Activation(sum);
                sum = error * outputWeights * Network.Slope(sum);
            }

            _gradient[width * stride + v] = towardsOutput;
            _gradient[(width + 1) * stride + v] = towardsBias;
        }

        for (int v = 0; v < stride; v += 2)
            SumTowardsInputs(ref batch[0], ref sums[v], ref _gradient[v]);
    }

    // Inputs go in fours, which share each load of a row's pulls; the last stands in for any that are lacking. The batch
    // and its pulls are whole rows, so nothing here needs a bounds check.
    [MethodImpl(Kernels.Hot)]
    private void SumTowardsInputs(ref float batch, ref Vector<float> pulls, ref Vector<float> gradient)
    {
        nint width = _current.Inputs;
        nint rows = _errors.Length;
        for (nint first = 0; first < width; first += 4)
        {
            nint second = Math.Min(first + 1, width - 1);
            nint third = Math.Min(first + 2, width - 1);
            nint fourth = Math.Min(first + 3, width - 1);
            HiddenPair ofFirst = default;
            HiddenPair ofSecond = default;
            HiddenPair ofThird = default;
            HiddenPair ofFourth = default;
            for (nint i = 0; i < rows; i++)
            {
                ref float row = ref Unsafe.Add(ref batch, i * width);
                HiddenPair pull = HiddenPair.At(ref pulls, i * Network.RowVectors);
                ofFirst.AddScaled(Unsafe.Add(ref row, first), pull);
                ofSecond.AddScaled(Unsafe.Add(ref row, second), pull);
                ofThird.AddScaled(Unsafe.Add(ref row, third), pull);
                ofFourth.AddScaled(Unsafe.Add(ref row, fourth), pull);
            }

            ofFirst.CopyTo(ref gradient, first * Network.RowVectors);
            ofSecond.CopyTo(ref gradient, second * Network.RowVectors);
            ofThird.CopyTo(ref gradient, third * Network.RowVectors);
            ofFourth.CopyTo(ref gradient, fourth * Network.RowVectors);
        }
    }

    [MethodImpl(Kernels.Hot)]
    private void Update()
    {
        _steps++;
        // The penalty follows the sampling noise of a gradient: the residuals' spread over the root of the row count.
        _noise += ((float)Kernels.Dot(_errors, _errors) / _errors.Length - _noise) / Math.Min(_steps, 50);
        float noise = MathF.Sqrt(_noise / _split.TrainingCount) * _errors.Length;
        float warmUp = MathF.Sqrt(1 - MathF.Pow(VarianceDecay, _steps)) / (1 - MathF.Pow(MomentumDecay, _steps));
        int stride = Network.RowVectors,
            width = _current.Inputs;
        Span<Vector<float>> weights = _current.Vectors,
            average = _average.Vectors;
        for (int v = 0; v < weights.Length; v++)
        {
            int row = v / stride;
            float penalty =
                row < width - 1 ? InputPenalty
                : row == width ? OutputPenalty
                : 0;
            float rate =
                row < width ? InputRate
                : row == width ? OutputRate
                : OutputRate / Network.Hidden;
            // A lasso that eases off as a weight grows: it silences idle inputs without shrinking the useful ones.
            var sign = Vector.ClampNative(weights[v] * 100, -Vector<float>.One, Vector<float>.One);
            var gradient = _gradient[v] + sign * (penalty * noise) / (Vector<float>.One + Vector.Abs(weights[v]) * 4);
            // The tiny constants keep idle weights out of the subnormal range, where arithmetic is very slow.
            _momentum[v] = _momentum[v] * MomentumDecay + gradient * (1 - MomentumDecay) + new Vector<float>(1e-12f);
            _variance[v] =
                _variance[v] * VarianceDecay + gradient * gradient * (1 - VarianceDecay) + new Vector<float>(1e-10f);
            weights[v] -= _momentum[v] / Vector.SquareRoot(_variance[v]) * (rate * warmUp);
            average[v] += (weights[v] - average[v]) * AveragingRate;
        }
    }
}
