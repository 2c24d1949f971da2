using System.Buffers;
using System.Numerics;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;
using Spillover.Learning.Stacking;

namespace Spillover.Learning.Networks;

/// <summary>
/// One network for each validation fold, stopped early together; the model averages them on the link scale.
/// </summary>
internal sealed class NetworkLearner() : Learner("nnet")
{
    private const int MaxStages = 40;

    public override Candidate Validate(PreparedData data, ulong seed, CancellationToken cancellation)
    {
        float[] inputs = Network.InputRows(data.Features, 0, data.RowCount);
        NetworkTrainer[] trainers =
        [
            .. RequireSplits(data)
                .Select(
                    (split, fold) => new NetworkTrainer(data, split, inputs, RandomStream.Derive(seed, "fold", fold))
                ),
        ];
        double[] heldOut = EarlyStopping.Run(data, trainers, MaxStages, patience: 5, cancellation);
        ArrayPool<float>.Shared.Return(inputs);
        Array.ForEach(trainers, trainer => trainer.Dispose());
        var model = new Committee(Array.ConvertAll(trainers, trainer => trainer.Kept), data.IsBinary);
        return new Candidate(heldOut, _ => model);
    }

    private sealed class Committee(Network[] networks, bool logistic) : Model
    {
        public override void Predict(ScaledFeatures features, int start, Span<double> predictions)
        {
            float[] inputs = Network.InputRows(features, start, predictions.Length);
            double[] outputs = new double[predictions.Length];
            predictions.Clear();
            foreach (var network in networks)
            {
                network.Predict(inputs, outputs);
                Kernels.AddScaled(predictions, 1, outputs);
            }
            ArrayPool<float>.Shared.Return(inputs);
            Finish(predictions);
        }

        public override void Predict(ScaledFeatures features, Sweep raw, Sweep sweep, Span<double> predictions)
        {
            float[] inputs = Network.InputRows(features, 0, features.RowCount),
                first = Array.ConvertAll(sweep.First, Network.Input);
            Span<Vector<float>> sums = stackalloc Vector<float>[Network.RowVectors];
            Span<double> unused = stackalloc double[1];
            int width = networks[0].Inputs,
                row = 0,
                cell = 0;
            predictions.Clear();
            foreach (var run in sweep.Runs)
            {
                float[] second = Array.ConvertAll(run.Second, Network.Input);
                for (int end = row + run.RowCount; row < end; row++, cell += first.Length * second.Length)
                {
                    var x = inputs.AsSpan(row * width, width);
                    x[..Sweep.SweptFeatures].Clear();
                    foreach (var network in networks)
                    {
                        network.Forward(x, sums, unused);
                        network.AddSweep(sums, first, second, predictions[cell..]);
                    }
                }
            }
            ArrayPool<float>.Shared.Return(inputs);
            Finish(predictions);
        }

        private void Finish(Span<double> totals)
        {
            double share = 1.0 / networks.Length;
            foreach (ref double total in totals)
                total *= share;
            if (logistic)
                Kernels.Expit(totals);
        }
    }
}
