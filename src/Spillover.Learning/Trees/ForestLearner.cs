using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;
using Spillover.Learning.Stacking;

namespace Spillover.Learning.Trees;

/// <summary>A random forest over whole groups, whose out-of-bag predictions stand in for cross-validation.</summary>
internal sealed class ForestLearner() : Learner("forest")
{
    private const int PilotTrees = 12;
    private const int FewestValidated = 16;
    private const int MostValidated = 32;
    private const int MostTrees = 120;

    // Coarse trees differ little, so that few of them already average away all but this share of the error.
    private const double NegligibleNoise = 0.001;

    // Before the blend is known, the trees are enough for a forest of this weight.
    private const double UsualWeight = 0.5;

    public override Candidate Validate(PreparedData data, ulong seed, CancellationToken cancellation)
    {
        RequireSplits(data);
        // Small pilot forests, from coarse leaves to fine for as long as that helps, choose the leaf size.
        int rows = GroupSampler.TypicalRows(data.Everything),
            finest = Math.Max(3, rows / 2000);
        Targets targets = Centred(data);
        Forest? best = null;
        for (int leaf = Math.Max(finest, rows / 12); leaf >= finest; leaf = leaf * 2 / 5)
        {
            var pilot = new Forest(data, targets, leaf, seed);
            pilot.GrowTo(PilotTrees, cancellation);
            if (best is not null && !(pilot.LimitingError() < best.LimitingError()))
                break;
            best = pilot;
        }
        Forest forest = best!;
        forest.GrowTo(Math.Clamp(Needed(UsualWeight), FewestValidated, MostValidated), cancellation);
        return new Candidate(forest.OutOfBag(), Finish);

        Model Finish(double weight)
        {
            forest.GrowTo(Needed(weight), cancellation);
            return forest.ToModel();
        }

        // The trees' noise reaches a blend by the square of the forest's weight.
        int Needed(double weight)
        {
            double limit = forest.LimitingError();
            double noise = (data.SquaredError(forest.OutOfBag()) - limit) * forest.TreeCount;
            double needed = weight * weight * noise / (NegligibleNoise * limit);
            return needed < MostTrees ? (int)needed : MostTrees;
        }
    }

    private static Targets Centred(PreparedData data)
    {
        double[] ones = new double[data.RowCount];
        Array.Fill(ones, 1);
        double[] residuals = data.Response[..data.RowCount];
        Kernels.AddScaled(residuals, -data.MeanResponse(data.Everything), ones);
        var targets = new Targets(data.RowCount);
        targets.Set(Kernels.Sequence(data.RowCount), residuals, ones, GroupSampler.MostRows(data));
        return targets;
    }

    private sealed class Forest
    {
        private readonly PreparedData _data;
        private readonly ulong _seed;
        private readonly double _mean;
        private readonly Targets _targets;
        private readonly TreeGrower _grower;
        private readonly GroupSampler _sampler;
        private readonly List<Tree> _trees = [];
        private readonly double[] _sums,
            _squares,
            _votes;

        public Forest(PreparedData data, Targets targets, int leafSize, ulong seed)
        {
            _data = data;
            _seed = seed;
            _mean = data.MeanResponse(data.Everything);
            _targets = targets;
            int tried = Math.Min(data.FeatureCount, 2 + (int)Math.Ceiling(data.FeatureCount / 3.0));
            _grower = new TreeGrower(data.Bins, new TreeShape(MaxDepth: 24, leafSize, tried));
            _sampler = new GroupSampler(data, data.Everything);
            _sums = new double[data.ValidatedRows];
            _squares = new double[data.ValidatedRows];
            _votes = new double[data.ValidatedRows];
        }

        public int TreeCount => _trees.Count;

        public void GrowTo(int count, CancellationToken cancellation)
        {
            using var scratch = new Scratch();
            Span<double> values = scratch.Unset(_sums.Length).Span;
            Span<double> isOutside = scratch.Unset(_sums.Length).Span;
            while (_trees.Count < count)
            {
                cancellation.ThrowIfCancellationRequested();
                var sample = _sampler.Draw(new RandomStream(RandomStream.Derive(_seed, "rows", _trees.Count)));
                isOutside.Fill(1);
                foreach (int row in sample)
                {
                    if (row < isOutside.Length)
                        isOutside[row] = 0;
                }
                _trees.Add(
                    _grower.Grow(_targets, sample, new RandomStream(RandomStream.Derive(_seed, "tree", _trees.Count)))
                );

                values.Clear();
                _trees[^1].AddToAll(values, _data.Bins.Columns);
                Kernels.Multiply(values, values, isOutside);
                Kernels.AddScaled(_sums, 1, values);
                Kernels.Multiply(values, values, values);
                Kernels.AddScaled(_squares, 1, values);
                Kernels.AddScaled(_votes, 1, isOutside);
            }
        }

        public double[] OutOfBag()
        {
            double[] predictions = new double[_sums.Length];
            for (int row = 0; row < predictions.Length; row++)
                predictions[row] = _mean + _sums[row] / Math.Max(1, _votes[row]);
            return predictions;
        }

        /// <summary>
        /// The out-of-bag error less the part that more trees would average away, which would count against fine
        /// leaves.
        /// </summary>
        public double LimitingError()
        {
            double error = _data.SquaredError(OutOfBag());
            for (int row = 0; row < _sums.Length; row++)
            {
                if (_votes[row] > 1)
                {
                    error -=
                        (_squares[row] - _sums[row] * _sums[row] / _votes[row])
                        / (_votes[row] * _votes[row] - _votes[row]);
                }
            }
            return error;
        }

        public TreeModel ToModel() => new(_data.Bins.Edges, _trees, _mean, 1.0 / _trees.Count, logistic: false);
    }
}
