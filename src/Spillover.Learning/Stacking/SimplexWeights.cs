using Spillover.Learning.Numerics;

namespace Spillover.Learning.Stacking;

internal static class SimplexWeights
{
    private const int MaxSteps = 20_000;

    // A blend whose gain over the linear learners has a z-score under 2 is taken for chance.
    private const double ChanceGain = 4;

    /// <summary>
    /// Non-negative weights, summing to one, that minimise the blend's squared error. Fitted weights are noisy, which
    /// costs most where a line is the truth; so they are shrunk, as James and Stein do, towards the best blend of the
    /// linear learners.
    /// </summary>
    public static double[] Solve(IReadOnlyList<double[]> predictions, ReadOnlySpan<double> response, int[] linear)
    {
        double[][] errors = new double[predictions.Count][];
        for (int a = 0; a < errors.Length; a++)
            Kernels.AddScaled(errors[a] = [.. predictions[a]], -1, response);
        double[][] products = Array.ConvertAll(errors, left =>
            Array.ConvertAll(errors, right => Kernels.Dot(left, right))
        );
        double[] weights = Minimise(products, Kernels.Sequence(errors.Length));
        if (linear.Length == 0)
            return weights;

        double[] simple = Minimise(products, linear),
            error = new double[errors[0].Length],
            change = new double[error.Length];
        for (int a = 0; a < errors.Length; a++)
        {
            Kernels.AddScaled(error, simple[a], errors[a]);
            Kernels.AddScaled(change, weights[a] - simple[a], errors[a]);
        }
        double gain = Kernels.Dot(error, change),
            variance = 0;
        for (int i = 0; i < error.Length; i++)
            variance += (error[i] + change[i]) * (error[i] + change[i]) * change[i] * change[i];
        double kept = gain * gain > ChanceGain * variance ? 1 - ChanceGain * variance / (gain * gain) : 0;
        // Past this point the linear learners' share would change nothing but the time taken.
        kept = kept > 0.98 ? 1 : kept;
        for (int a = 0; a < weights.Length; a++)
            weights[a] = kept * weights[a] + (1 - kept) * simple[a];
        return weights;
    }

    /// <summary>
    /// Each step moves weight between the two members whose slopes differ most, so twins need no matrix inverse.
    /// </summary>
    private static double[] Minimise(double[][] products, int[] members)
    {
        int best = members[0];
        foreach (int a in members)
            best = products[a][a] < products[best][best] ? a : best;
        double[] weights = new double[products.Length],
            slope = [.. products[best]];
        weights[best] = 1;
        for (int step = 0; step < MaxSteps; step++)
        {
            int gainer = best,
                loser = -1;
            foreach (int a in members)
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
            foreach (int a in members)
                slope[a] += moved * (products[gainer][a] - products[loser][a]);
        }
        return weights;
    }
}
