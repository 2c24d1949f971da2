using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;
using Spillover.Learning.Stacking;

namespace Spillover.Learning.Linear;

/// <summary>
/// Main effects under the lasso or an even elastic net, whichever cross-validates better along its penalty path.
/// </summary>
internal sealed class ElasticNetLearner() : Learner("glmnet")
{
    private const int Stages = 24;
    private const double Decay = 0.7;

    // Within this squared distance in log odds, the approximation's minimum is right to about 0.005.
    private const double FarFromExpansion = 0.01;

    public override Candidate Validate(PreparedData data, ulong seed, CancellationToken cancellation)
    {
        Candidate lasso = Validate(data, lassoShare: 1, cancellation),
            net = Validate(data, lassoShare: 0.5, cancellation);
        return data.SquaredError(lasso.HeldOut) <= data.SquaredError(net.HeldOut) ? lasso : net;
    }

    private static Candidate Validate(PreparedData data, double lassoShare, CancellationToken cancellation)
    {
        PenaltyPath[] paths = Array.ConvertAll(RequireSplits(data), split => new PenaltyPath(data, split, lassoShare));
        double[] heldOut = EarlyStopping.Run(data, paths, Stages, patience: 4, cancellation);
        return new Candidate(heldOut, _ =>
        {
            var path = new PenaltyPath(data, data.Everything, lassoShare);
            for (int stage = 0; stage < paths[0].KeptStages; stage++)
                path.Advance([]);
            return path.Model;
        });
    }

    /// <summary>
    /// From the penalty that zeroes every slope downwards, by coordinate descent on the quadratic approximation.
    /// </summary>
    private sealed class PenaltyPath : IStagedFit
    {
        private readonly PreparedData _data;
        private readonly Split _split;
        private readonly Term[] _terms;
        private readonly double _lassoShare;
        private readonly double[] _coefficients;
        private readonly bool _keepsExpansion;
        private NormalEquations _equations;
        private double _penalty;
        private int _stages;

        public PenaltyPath(PreparedData data, Split split, double lassoShare)
        {
            _data = data;
            _split = split;
            _lassoShare = lassoShare;
            _terms = Term.MainEffects(data);
            _coefficients = [data.Intercept(split), .. new double[data.FeatureCount]];
            Plane? plane = Plane.Of(data);
            _keepsExpansion = plane is not null;
            _equations = plane?.Without(split) ?? new NormalEquations(data, split, _terms, _coefficients);
            double[] target = _equations.Target;
            double[] information = _equations.Information;
            double level = target[0] / information[0];
            _penalty =
                Enumerable.Range(1, data.FeatureCount).Max(t => Math.Abs(target[t] - level * information[t]))
                / lassoShare;
        }

        public int KeptStages { get; private set; }

        public TermModel Model => new(_terms, _coefficients, _data.IsBinary);

        public void Advance(Span<double> heldOut)
        {
            // Stages lie close together, so at most one fresh approximation for each keeps up with the path.
            if (_data.IsBinary && !_keepsExpansion && _equations.Distance(_coefficients) > FarFromExpansion)
                _equations = new NormalEquations(_data, _split, _terms, _coefficients);
            Descend();
            _penalty *= Decay;
            _stages++;
            Model.Predict(_data.Features, _split.HeldStart, heldOut);
        }

        public void Keep() => KeptStages = _stages;

        private void Descend()
        {
            int size = _terms.Length;
            for (int sweep = 0; sweep < 200; sweep++)
            {
                double largestGain = 0;
                for (int t = 0; t < size; t++)
                {
                    var row = _equations.Information.AsSpan(t * size, size);
                    if (row[t] <= 0)
                        continue;
                    double penalty = t == 0 ? 0 : _penalty;
                    double pull = _equations.Target[t] - Kernels.Dot(row, _coefficients) + row[t] * _coefficients[t];
                    double shrunk = Math.CopySign(Math.Max(Math.Abs(pull) - penalty * _lassoShare, 0), pull);
                    double next = shrunk / (row[t] + penalty * (1 - _lassoShare));
                    largestGain = Math.Max(largestGain, row[t] * (next - _coefficients[t]) * (next - _coefficients[t]));
                    _coefficients[t] = next;
                }
                if (largestGain < 1e-4)
                    return;
            }
        }
    }
}
