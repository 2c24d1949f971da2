using Spillover.Learning;

namespace Spillover.Examples;

/// <summary>
/// Predicts the mean response of the rows that share a row's first feature: in the outcome model, its own treatment.
/// </summary>
public sealed class CellMeans : ILearner
{
    public string Name => "cell-means";

    public IModel Fit(TrainingSet data, ulong seed, CancellationToken cancellation)
    {
        double[] cells = data.Features.Column(0).ToArray(),
            response = data.Response.ToArray();
        var means = cells
            .Zip(response)
            .GroupBy(row => row.First)
            .ToDictionary(cell => cell.Key, cell => cell.Average(row => row.Second));
        return new Model(means, response.Average());
    }

    private sealed class Model(Dictionary<double, double> means, double overall) : IModel
    {
        public void Predict(FeatureMatrix features, Span<double> predictions)
        {
            for (int row = 0; row < features.RowCount; row++)
                predictions[row] = means.GetValueOrDefault(features.Column(0)[row], overall);
        }
    }
}
