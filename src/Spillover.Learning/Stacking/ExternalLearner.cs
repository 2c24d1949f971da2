using Spillover.Learning.Numerics;
using Spillover.Learning.Preparation;

namespace Spillover.Learning.Stacking;

/// <summary>Lets a user's learner, which sees the original scales, take part in the ensemble.</summary>
internal sealed class ExternalLearner(ILearner learner) : RefittingLearner(learner.Name)
{
    protected override Model Fit(PreparedData data, Split split, ulong seed, CancellationToken cancellation) =>
        new ExternalModel(
            learner.Fit(
                data.Raw.Select(split.TrainingRows()),
                RandomStream.Derive(seed, "split", split.HeldEnd),
                cancellation
            ),
            data.ResponseScale
        );

    private sealed class ExternalModel(IModel model, Scale response) : Model
    {
        public override void Predict(ScaledFeatures features, int start, Span<double> predictions) =>
            Predict(features.Raw.Select([.. Enumerable.Range(start, predictions.Length)]), predictions);

        public override void Predict(ScaledFeatures features, Sweep raw, Sweep sweep, Span<double> predictions)
        {
            int[] rows = new int[predictions.Length];
            double[] first = new double[rows.Length],
                second = new double[rows.Length];
            int row = 0,
                cell = 0;
            foreach (var run in raw.Runs)
            {
                for (int end = row + run.RowCount; row < end; row++)
                {
                    foreach (double value in raw.First)
                    {
                        Array.Fill(rows, row, cell, run.Second.Length);
                        Array.Fill(first, value, cell, run.Second.Length);
                        run.Second.CopyTo(second, cell);
                        cell += run.Second.Length;
                    }
                }
            }
            var rest = Enumerable
                .Range(0, features.Columns.Length)
                .Skip(Sweep.SweptFeatures)
                .Select(f => FeatureMatrix.Gather(features.Raw.Column(f).ToArray(), rows));
            Predict(new FeatureMatrix(rows.Length, [first, second, .. rest]), predictions);
        }

        private void Predict(FeatureMatrix features, Span<double> predictions)
        {
            model.Predict(features, predictions);
            foreach (ref double prediction in predictions)
                prediction = response.Apply(prediction);
        }
    }
}
