using Spillover.Learning.Linear;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;
using Spillover.Learning.Undersmoothing;

namespace Spillover.Learning.Stacking;

/// <summary>
/// What became of one learner in one fit. The loss is the cross-validated mean squared error, where there was one.
/// </summary>
internal sealed record LearnerOutcome(string Name, double Weight, double? Loss, string? Failure);

internal sealed class NoLearnerException(IEnumerable<LearnerOutcome> outcomes)
    : Exception(string.Join("; ", outcomes.Select(outcome => $"{outcome.Name}: {outcome.Failure}")));

/// <summary>Blends learners with weights on the simplex, chosen by cross-validation over whole groups.</summary>
internal static class SuperLearner
{
    public static Ensemble Fit(
        IReadOnlyList<ILearner> learners,
        TrainingSet training,
        ulong seed,
        CancellationToken cancellation,
        bool undersmooths = false
    )
    {
        // Plain glm, and a user's own learners, get the data as they are.
        Fence[]? fences = learners.Any(learner =>
            learner is Learner && learner != Learners.Glm && learner != Learners.Mean
        )
            ? Arrays.Of(training.Features.ColumnCount, feature => new Fence(training.Features.Column(feature)))
            : null;
        var data = new PreparedData(fences is null ? training : training.Within(fences), seed);
        bool nothingToLearn =
            training.Response.IndexOfAnyExcept(training.Response[0]) < 0
            || Array.TrueForAll(data.Features.Scales, scale => scale.Spread == 0);
        Entry[] entries =
        [
            .. (nothingToLearn ? [Learners.Mean] : learners).Select(learner => new Entry(
                learner,
                data,
                seed,
                cancellation
            )),
        ];

        if (entries is [var only])
        {
            only.FitAlone();
        }
        else
        {
            foreach (var entry in entries)
                entry.Validate();
            Blend(entries, data);
        }

        LearnerOutcome[] outcomes = [.. entries.Select(entry => entry.Outcome)];
        Ensemble.Member[] members = [.. entries.Select(entry => entry.Member).OfType<Ensemble.Member>()];
        return members.Length > 0
            ? new Ensemble(data.Features.Scales, data.ResponseScale, data.IsBinary, members, outcomes)
            {
                Fences = fences,
                Correction = undersmooths ? Undersmooth(entries, data) : null,
            }
            : throw new NoLearnerException(outcomes);
    }

    /// <summary>
    /// For a chance that will be divided by. With too few events for its features, it is a shrunken logistic
    /// regression, unless the learners are the user's own or just the mean.
    /// </summary>
    public static Ensemble FitChance(
        IReadOnlyList<ILearner> learners,
        TrainingSet training,
        ulong seed,
        CancellationToken cancellation
    )
    {
        bool areOurs = learners.All(learner => learner is Learner) && learners.Any(learner => learner != Learners.Mean);
        return Fit(
            areOurs && ShrunkLearner.IsNeeded(training) ? [ShrunkLearner.Instance] : learners,
            training,
            seed,
            cancellation
        );
    }

    private static Correction? Undersmooth(Entry[] entries, PreparedData data)
    {
        Entry[] members = Array.FindAll(entries, entry => entry.Member is not null);
        if (entries.Length == 1 || Array.TrueForAll(members, entry => entry.IsLinear))
            return null;
        double[] blend = new double[data.ValidatedRows];
        foreach (Entry entry in members)
            Kernels.AddScaled(blend, entry.Outcome.Weight, entry.HeldOut);
        return Correction.Of(new ValidatedFit(data, blend));
    }

    private static void Blend(Entry[] entries, PreparedData data)
    {
        // A learner can still fail in its final fit, and then the weights are shared out again.
        for (Entry[] alive = Alive(); alive.Length > 0; alive = Alive())
        {
            double[] weights = SimplexWeights.Solve(
                [.. alive.Select(entry => entry.HeldOut)],
                data.Response,
                Array.FindAll(Kernels.Sequence(alive.Length), i => alive[i].IsLinear)
            );
            for (int i = 0; i < alive.Length; i++)
                alive[i].Award(weights[i]);
            if (Alive().Length == alive.Length)
                return;
        }

        Entry[] Alive() => Array.FindAll(entries, entry => entry.Outcome.Failure is null);
    }

    private sealed class Entry(ILearner given, PreparedData data, ulong seed, CancellationToken cancellation)
    {
        private readonly Learner _learner = given as Learner ?? new ExternalLearner(given);
        private readonly ulong _seed = RandomStream.Derive(seed, given.Name);
        private Candidate? _candidate;
        private Model? _model;

        public LearnerOutcome Outcome { get; private set; } = new(given.Name, 0, null, null);

        public bool IsLinear => given == Learners.Glm || given == Learners.Glmnet || given == Learners.Mean;

        public double[] HeldOut => _candidate?.HeldOut ?? [];

        public Ensemble.Member? Member =>
            Outcome.Weight > 0 && _model is not null ? new(Outcome.Name, Outcome.Weight, _model) : null;

        public void FitAlone() =>
            Guard(() =>
            {
                _model = _learner.FitAlone(data, _seed, cancellation);
                Outcome = Outcome with { Weight = 1 };
            });

        public void Validate() =>
            Guard(() =>
            {
                _candidate = _learner.Validate(data, _seed, cancellation);
                double loss = data.SquaredError(HeldOut) / HeldOut.Length * Math.Pow(data.ResponseScale.Spread, 2);
                Outcome = Outcome with
                {
                    Loss = double.IsFinite(loss) ? loss : throw new ArithmeticException("a prediction was not finite"),
                };
            });

        public void Award(double weight) =>
            Guard(() =>
            {
                if (weight > 0)
                    _model ??= _candidate?.Finish(weight);
                Outcome = Outcome with { Weight = weight };
            });

        private void Guard(Action step)
        {
            try
            {
                step();
            }
            catch (Exception failure) when (failure is not (OperationCanceledException or OutOfMemoryException))
            {
                Outcome = new LearnerOutcome(Outcome.Name, 0, null, failure.Message);
            }
        }
    }
}
