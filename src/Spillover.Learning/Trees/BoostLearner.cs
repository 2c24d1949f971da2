using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;
using Spillover.Learning.Stacking;

namespace Spillover.Learning.Trees;

/// <summary>
/// Newton boosting of shallow trees. The model averages the folds' own, each stopped at the same number of trees.
/// </summary>
internal sealed class BoostLearner() : Learner("boost")
{
    private const int TreesPerStage = 4;
    private const int MaxStages = 100;

    public override Candidate Validate(PreparedData data, ulong seed, CancellationToken cancellation)
    {
        // The folds take turns, so they can share their targets.
        var targets = new Targets(data.RowCount);
        Booster[] boosters =
        [
            .. RequireSplits(data)
                .Select((split, fold) => new Booster(data, split, targets, RandomStream.Derive(seed, "fold", fold))),
        ];
        double[] heldOut = EarlyStopping.Run(data, boosters, MaxStages, patience: 3, cancellation);
        return new Candidate(heldOut, _ => new TreeModel(
            data.Bins.Edges,
            [.. boosters.SelectMany(booster => booster.KeptTrees)],
            boosters.Average(booster => booster.Intercept),
            1.0 / boosters.Length,
            data.IsBinary
        ));
    }

    private sealed class Booster : IStagedFit
    {
        private readonly PreparedData _data;
        private readonly Split _split;
        private readonly RandomStream _random;
        private readonly TreeGrower _grower;
        private readonly GroupSampler _sampler;
        private readonly List<Tree> _trees = [];
        private readonly double[] _scores;
        private readonly Targets _targets;
        private int _kept;

        public Booster(PreparedData data, Split split, Targets targets, ulong seed)
        {
            _data = data;
            _split = split;
            _random = new RandomStream(seed);
            Intercept = data.Intercept(split);
            // A binary row weighs at most a quarter.
            float unit = data.IsBinary ? 0.25f : 1;
            _grower = new TreeGrower(
                data.Bins,
                new TreeShape(MaxDepth: 3, LeastLeafWeight: 5 * unit, data.FeatureCount, Ridge: 10 * unit, Rate: 0.12f)
            );
            _sampler = new GroupSampler(data, split);
            _scores = new double[data.RowCount];
            _targets = targets;
            Array.Fill(_scores, Intercept);
        }

        public double Intercept { get; }

        public IEnumerable<Tree> KeptTrees => _trees.Take(_kept);

        public void Advance(Span<double> heldOut)
        {
            for (int i = 0; i < TreesPerStage; i++)
            {
                var sample = _sampler.Draw(_random);
                SetTargets(sample);
                _trees.Add(_grower.Grow(_targets, sample, _random));
                _trees[^1].AddToAll(_scores, _data.Bins.Columns);
            }
            _split.Held(_scores).CopyTo(heldOut);
            if (_data.IsBinary)
                Kernels.Expit(heldOut);
        }

        public void Keep() => _kept = _trees.Count;

        [MethodImpl(Kernels.Hot)]
        private void SetTargets(ReadOnlySpan<int> sample)
        {
            using var scratch = new Scratch();
            Span<double> residuals = scratch.Unset(sample.Length).Span;
            Span<double> weights = scratch.Unset(sample.Length).Span;
            for (int i = 0; i < sample.Length; i++)
                residuals[i] = _scores[sample[i]];
            bool binary = _data.IsBinary;
            if (binary)
                Kernels.Expit(residuals);
            double[] response = _data.Response;
            for (int i = 0; i < sample.Length; i++)
            {
                double fitted = residuals[i];
                residuals[i] = response[sample[i]] - fitted;
                weights[i] = binary ? fitted * (1 - fitted) : 1;
            }
            _targets.Set(sample, residuals, weights, sample.Length);
        }
    }
}
