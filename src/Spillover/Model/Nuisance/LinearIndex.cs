namespace Spillover.Model.Nuisance;

/// <summary>A response's least-squares line in some features and categories, at every unit.</summary>
/// <param name="Coefficients">By feature.</param>
/// <param name="Fitted">By unit, whether or not it has the response.</param>
internal sealed record LinearIndex(double[] Coefficients, double[] Fitted)
{
    // Categories and features are fitted in turn. An index needs no more digits than so many turns give.
    private const int Turns = 8;

    /// <summary>Of the units that have the response.</summary>
    public static LinearIndex Of(double[] response, IReadOnlyList<double[]> features, IReadOnlyList<int[]> categories)
    {
        int[] known = Array.FindAll(Kernels.Sequence(response.Length), unit => !double.IsNaN(response[unit]));
        double[] residuals = FeatureMatrix.Gather(response, known);
        double centre = RemoveMean(residuals);
        int[][] levels = [.. categories.Select(own => FeatureMatrix.Gather(own, known))];
        double[][] columns = [.. features.Select(feature => FeatureMatrix.Gather(feature, known))];
        double[] means = Array.ConvertAll(columns, RemoveMean);
        double[][] effects = [.. categories.Select(own => new double[own.Max() + 1])];

        double[] slopes = new double[columns.Length];
        using var factor = new Cholesky(Kernels.Gram(columns), columns.Length);
        for (int turn = 0; turn < (levels is [] ? 1 : Turns); turn++)
        {
            foreach (var (own, effect) in levels.Zip(effects))
                MoveLevelMeans(own, residuals, effect);
            double[] step = factor.Solve(Array.ConvertAll(columns, column => Kernels.Dot(column, residuals)));
            Kernels.AddScaled(slopes, 1, step);
            foreach (var (column, slope) in columns.Zip(step))
                Kernels.AddScaled(residuals, -slope, column);
        }

        double[] fitted = new double[response.Length];
        Array.Fill(fitted, centre - Kernels.Dot(slopes, means));
        foreach (var (feature, slope) in features.Zip(slopes))
            Kernels.AddScaled(fitted, slope, feature);
        foreach (var (own, effect) in categories.Zip(effects))
            Kernels.AddScaled(fitted, 1, FeatureMatrix.Gather(effect, own));
        return new LinearIndex(slopes, fitted);
    }

    public static LinearIndex Of(double[] response, ModelInputs inputs) =>
        Of(response, [.. inputs.Features.Select(feature => feature.Values)], inputs.LargeCategories);

    /// <summary>What the line leaves of a response, and zero where that is missing.</summary>
    public static double[] Residuals(double[] response, ModelInputs inputs)
    {
        double[] residuals = Of(response, inputs).Fitted;
        for (int unit = 0; unit < residuals.Length; unit++)
            residuals[unit] = double.IsNaN(response[unit]) ? 0 : response[unit] - residuals[unit];
        return residuals;
    }

    /// <summary>
    /// Without the last digits, which follow the order of the sums. Trees would act on them, and a run's other outcomes would then change a fit.
    /// </summary>
    public static double[] Settled(double[] values)
    {
        double largest = values.Select(Math.Abs).Where(double.IsFinite).DefaultIfEmpty().Max();
        double grain = Math.ScaleB(1, Math.ILogB(Math.Max(largest, 1e-200)) - 24);
        return Array.ConvertAll(values, value => Math.Round(value / grain) * grain);
    }

    private static double RemoveMean(double[] values)
    {
        double mean = Kernels.Sum(values) / Math.Max(1, values.Length);
        foreach (ref double value in values.AsSpan())
            value -= mean;
        return mean;
    }

    private static void MoveLevelMeans(int[] levels, double[] residuals, double[] effects)
    {
        var totals = new (double Sum, int Count)[effects.Length];
        for (int row = 0; row < levels.Length; row++)
            totals[levels[row]] = (totals[levels[row]].Sum + residuals[row], totals[levels[row]].Count + 1);
        double[] means = Array.ConvertAll(totals, level => level.Sum / Math.Max(1, level.Count));
        Kernels.AddScaled(effects, 1, means);
        for (int row = 0; row < levels.Length; row++)
            residuals[row] -= means[levels[row]];
    }
}
