using System.Numerics;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;
using Spillover.Learning.Stacking;

namespace Spillover.Learning.Trees;

/// <summary>A random forest over whole groups, whose out-of-bag predictions stand in for cross-validation.</summary>
internal sealed class ForestLearner() : Learner("forest")
{
    private const int PilotTrees = 24;
    private const int Trees = 120;

    public override Candidate Validate(PreparedData data, ulong seed, CancellationToken cancellation)
    {
        RequireSplits(data);
        // Small pilot forests, from coarse leaves to fine for as long as that helps, choose the leaf size.
        int rows = GroupSampler.TypicalRows(data.Everything),
            finest = Math.Max(3, rows / 2000);
        Forest? best = null;
        for (int leaf = Math.Max(finest, rows / 12); leaf >= finest; leaf = leaf * 2 / 5)
        {
            var pilot = new Forest(data, leaf, seed);
            pilot.GrowTo(PilotTrees, cancellation);
            if (best is not null && !(pilot.LimitingError() < best.LimitingError()))
                break;
            best = pilot;
        }
        Forest forest = best!;
        forest.GrowTo(Trees, cancellation);
        return new Candidate(forest.OutOfBag(), forest.ToModel);
    }

    private sealed class Forest
    {
        private readonly PreparedData _data;
        private readonly ulong _seed;
        private readonly double _mean;
        private readonly Vector2[] _targets;
        private readonly TreeGrower _grower;
        private readonly GroupSampler _sampler;
        private readonly List<Tree> _trees = [];
        private readonly double[] _sums,
            _squares,
            _votes;

        public Forest(PreparedData data, int leafSize, ulong seed)
        {
            _data = data;
            _seed = seed;
            _mean = data.MeanResponse(data.Everything);
            _targets = new Vector2[data.RowCount];
            for (int row = 0; row < _targets.Length; row++)
                _targets[row] = new Vector2((float)(data.Response[row] - _mean), 1);
            int tried = Math.Min(data.FeatureCount, 2 + (int)Math.Ceiling(data.FeatureCount / 3.0));
            _grower = new TreeGrower(data.Bins, new TreeShape(MaxDepth: 24, leafSize, tried));
            _sampler = new GroupSampler(data, data.Everything);
            _sums = new double[data.ValidatedRows];
            _squares = new double[data.ValidatedRows];
            _votes = new double[data.ValidatedRows];
        }

        public void GrowTo(int count, CancellationToken cancellation)
        {
            bool[] inBag = new bool[_data.RowCount];
            int[] outside = new int[_sums.Length];
            double[] values = new double[_sums.Length];
            while (_trees.Count < count)
            {
                cancellation.ThrowIfCancellationRequested();
                var sample = _sampler.Draw(new RandomStream(RandomStream.Derive(_seed, "rows", _trees.Count)));
                Array.Clear(inBag, 0, outside.Length);
                foreach (int row in sample)
                    inBag[row] = true;
                _trees.Add(
                    _grower.Grow(_targets, sample, new RandomStream(RandomStream.Derive(_seed, "tree", _trees.Count)))
                );

                int found = 0;
                for (int row = 0; row < outside.Length; row++)
                {
                    outside[found] = row;
                    found += inBag[row] ? 0 : 1;
                }
                _trees[^1].AddTo(values, _data.Bins.Columns, outside.AsSpan(0, found));
                foreach (int row in outside.AsSpan(0, found))
                {
                    _sums[row] += values[row];
                    _squares[row] += values[row] * values[row];
                    _votes[row]++;
                    values[row] = 0;
                }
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
