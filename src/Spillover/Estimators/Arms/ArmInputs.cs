using Spillover.Learning.Stacking;

namespace Spillover.Estimators.Arms;

/// <summary>
/// What a trial's models see of exposure: own treatment, the arm as a category, and their interaction. The arms take the
/// order in which they first occur, so that their labels cannot matter.
/// </summary>
internal sealed class ArmInputs(ClusteredData data, int[] armOf, int arms)
    : ExposureInputs(data, _ => arms - 1, FeatureMatrix.Gather(armOf, data.ClusterOf))
{
    private readonly int[] _indicated = [.. armOf.Distinct().Skip(1)];

    public override bool MayBeConfounded => false;

    public override List<double[]> Columns(FoldFeatures features, int[] units) =>
        [
            .. Exposure(FeatureMatrix.Gather(Data.Treatment, units), FeatureMatrix.Gather(Levels, units)),
            .. features.At(units),
            .. Eligibility(units),
        ];

    public override void Predict(Ensemble model, TableBatch batch, Func<int[], List<double[]>> columns, double[] cells)
    {
        int[] units = [.. batch.Sweeps.SelectMany(own => own.Units)];
        List<double[]> observed = columns(units);
        double[] predictions = new double[units.Length];
        for (int cell = 0; cell < 2 * arms; cell++)
        {
            double[][] exposure = Exposure(
                [.. Enumerable.Repeat(cell / arms, units.Length)],
                [.. Enumerable.Repeat(cell % arms, units.Length)]
            );
            model.Predict(
                new FeatureMatrix(units.Length, [.. exposure, .. observed.Skip(exposure.Length)]),
                predictions
            );
            for (int place = 0; place < units.Length; place++)
                cells[2 * arms * place + cell] = predictions[place];
        }
    }

    private double[][] Exposure(int[] treatment, int[] levels) =>
        [
            Array.ConvertAll(treatment, own => (double)own),
            .. _indicated.Select(arm => Array.ConvertAll(levels, level => level == arm ? 1.0 : 0)),
            .. _indicated.Select(arm =>
                levels.Zip(treatment, (level, own) => level == arm ? (double)own : 0).ToArray()
            ),
        ];
}
