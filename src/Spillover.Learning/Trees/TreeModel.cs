using System.Buffers;
using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;
using Spillover.Learning.Stacking;

namespace Spillover.Learning.Trees;

/// <summary>intercept + scale × the sum of the trees, optionally as log odds.</summary>
internal sealed class TreeModel(
    double[][] edges,
    IReadOnlyList<Tree> trees,
    double intercept,
    double scale,
    bool logistic
) : Model
{
    public override void Predict(ScaledFeatures features, int start, Span<double> predictions)
    {
        byte[][] bins = Bin(features, start, predictions.Length);
        predictions.Clear();
        foreach (var tree in trees)
            tree.AddToAll(predictions, bins);
        Finish(predictions);
    }

    public override void Predict(ScaledFeatures features, Sweep raw, Sweep sweep, Span<double> predictions)
    {
        int[] rows = Kernels.Sequence(features.RowCount);
        byte[][] bins = Bin(features, 0, rows.Length);
        byte[] firstBins = BinnedFeatures.Assign(edges[0], sweep.First);
        int size = rows.Length * firstBins.Length * Tree.StepCount;
        double[] steps = ArrayPool<double>.Shared.Rent(size);
        Array.Clear(steps, 0, size);
        foreach (var tree in trees)
            tree.AddSteps(steps, bins, firstBins, rows, Tree.Box.Whole);

        int line = 0,
            cell = 0;
        foreach (var run in sweep.Runs)
        {
            byte[] secondBins = BinnedFeatures.Assign(edges[1], run.Second);
            for (int end = line + run.RowCount * firstBins.Length; line < end; line++)
            {
                var byBin = steps.AsSpan(line * Tree.StepCount, edges[1].Length + 1);
                for (int bin = 1; bin < byBin.Length; bin++)
                    byBin[bin] += byBin[bin - 1];
                foreach (byte bin in secondBins)
                    predictions[cell++] = byBin[bin];
            }
        }
        ArrayPool<double>.Shared.Return(steps);
        Finish(predictions);
    }

    private byte[][] Bin(ScaledFeatures features, int start, int count) =>
        [.. edges.Select((cuts, f) => BinnedFeatures.Assign(cuts, features.Columns[f].AsSpan(start, count)))];

    private void Finish(Span<double> totals)
    {
        foreach (ref double total in totals)
            total = intercept + scale * total;
        if (logistic)
            Kernels.Expit(totals);
    }
}
