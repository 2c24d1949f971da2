using Spillover.Files;
using Spillover.Policies;
using Spillover.Reports;

namespace Spillover.Examples;

public static class QuickStart
{
    public static Estimate Run(string path, string folder)
    {
        var result = Analysis.Run(
            DataFile.Read(path),
            new AnalysisOptions
            {
                Cluster = ["cluster"],
                Treatment = "wash",
                Outcome = "healthy",
                Covariates = ["urban", "size", "mother_age", "parent_schooled"],
                Policies = [PolicyGrid.Parse("cips:0.5..2")],
            }
        );
        Estimate doubled = result.Find("cips", 2, Estimand.Overall);

        SavedRun.Save(result, folder, Report.Render(result));
        return doubled;
    }
}
