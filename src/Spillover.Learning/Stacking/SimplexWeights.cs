using Spillover.Learning.Numerics;

namespace Spillover.Learning.Stacking;

internal static class SimplexWeights
{
    private const int MaxSteps = 20_000;

    /// <summary>
    /// The non-negative weights, summing to one, whose blend of the predictions has least squared error. Each step moves
    /// weight between the two learners that disagree most, so twins need no matrix inverse: the first keeps the weight.
    /// </summary>
    public static double[] Solve(IReadOnlyList<double[]> predictions, ReadOnlySpan<double> response)
    {
        int count = predictions.Count;
        double[][] errors = new double[count][], products = new double[count][];
        for (int a = 0; a < count; a++)
            Kernels.AddScaled(errors[a] = [.. predictions[a]], -1, response);
        int best = 0;
        for (int a = 0; a < count; a++)
        {
            products[a] = new double[count];
            for (int b = 0; b < count; b++)
                products[a][b] = Kernels.Dot(errors[a], errors[b]);
            best = products[a][a] < products[best][best] ? a : best;
        }

        double[] weights = new double[count], slope = [.. products[best]];
        weights[best] = 1;
        for (int step = 0; step < MaxSteps; step++)
        {
            int gainer = 0, loser = -1;
            for (int a = 0; a < count; a++)
            {
                gainer = slope[a] < slope[gainer] ? a : gainer;
                loser = weights[a] > 0 && (loser < 0 || slope[a] > slope[loser]) ? a : loser;
            }
            double gap = slope[loser] - slope[gainer];
            if (gap <= 1e-11 * products[best][best])
                break;
            double curvature = products[gainer][gainer] + products[loser][loser] - 2 * products[gainer][loser];
            double moved = curvature * weights[loser] <= gap ? weights[loser] : gap / curvature;
            weights[gainer] += moved;
            weights[loser] -= moved;
            for (int a = 0; a < count; a++)
                slope[a] += moved * (products[gainer][a] - products[loser][a]);
        }
        return weights;
    }
}
