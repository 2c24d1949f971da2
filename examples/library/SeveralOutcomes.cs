using Spillover.Files;

namespace Spillover.Examples;

public static class SeveralOutcomes
{
    public static (double Gap, double StdError) Run(string path)
    {
        var result = Analysis.Run(
            DataFile.Read(path),
            new AnalysisOptions
            {
                Cluster = ["village"],
                Treatment = "net",
                Outcomes = ["fever", "haemoglobin"],
                Covariates = ["age"],
                By = "poor",
                Estimator = Estimator.Regression,
            }
        );
        Estimate poor = result.Row(Estimand.SlopeOwn, outcome: "haemoglobin", group: "1");
        Estimate others = result.Row(Estimand.SlopeOwn, outcome: "haemoglobin", group: "0");

        double[][] covariances = result.Covariances(poor, others);
        double gap = poor.Value - others.Value;
        double error = Math.Sqrt(covariances[0][0] + covariances[1][1] - 2 * covariances[0][1]);
        return (gap, error);
    }
}
