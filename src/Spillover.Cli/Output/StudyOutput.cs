using Spillover.Cli.Options;
using Spillover.Files.Designs;
using Spillover.Files.Format;
using Spillover.Files.Saving;
using Spillover.Reports;
using Spillover.Simulation;

namespace Spillover.Cli.Output;

/// <summary>Scores a study's replicates, prints the result, and saves it.</summary>
internal static class StudyOutput
{
    public static void Deliver(
        StudySettings settings,
        IReadOnlyList<Replicate> replicates,
        OutputFormat format,
        string? folder,
        int? threads,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        RequirePlain(format);
        Scenario design = DesignFile.Parse(settings.Design, settings.DesignText, settings.Sizes);
        var study = StudyResult.Score(
            settings,
            TruthIntegrator.Of(design, settings.Analysis, settings.Layout, threads, cancellation),
            replicates
        );
        Show(study, format, terminal);
        if (folder is null)
            return;
        SavedStudy.Save(study, folder, StudyReport.Render(study));
        terminal.Say($"Saved. The report is {Path.Combine(folder, "report.html")}");
    }

    public static void Show(StudyResult study, OutputFormat format, Terminal terminal)
    {
        RequirePlain(format);
        if (format == OutputFormat.Json)
            terminal.Output.Write(Json.Text(Records.Of(study)));
        else if (format == OutputFormat.Csv)
            Csv.WriteStudy(terminal.Output, study.Rows);
        else
            Print(study, terminal);
        terminal.Tell(study.Notices(), study.Warnings());
    }

    private static void RequirePlain(OutputFormat format)
    {
        if (format is OutputFormat.Latex or OutputFormat.Markdown)
        {
            throw new InputException(
                "--format latex and markdown are for estimates, and this is a study. Give table, csv or json."
            );
        }
    }

    private static void Print(StudyResult study, Terminal terminal)
    {
        terminal.Print(
            $"Design {study.Settings.Design}, {study.Replicates.Counted("replicate")}. "
                + $"True values are good to about {study.TruthError.Rounded(1)}; ± is a Monte Carlo error."
        );
        Print(study, "Slopes", row => row.Estimand.Kind.IsCoefficient, _ => "", terminal);
        foreach (var grid in study.Settings.Grids)
        {
            double[] shown = grid.ShownValues();
            Print(
                study,
                grid.Title(),
                row => row.Policy == grid.Policy && shown.Contains(row.Parameter) && row.Reference != row.Parameter,
                row => row.Estimand == Estimand.Mean ? grid.Label(row.Parameter) : "",
                terminal
            );
        }
    }

    private static void Print(
        StudyResult study,
        string title,
        Func<StudyRow, bool> isShown,
        Func<StudyRow, string> lead,
        Terminal terminal
    )
    {
        foreach (var rows in study.Rows.Where(isShown).GroupBy(row => (row.Clusters, row.Facet)))
        {
            var digits = Digits.For(rows.Select(row => row.Rmse));
            terminal.Print();
            terminal.Print(
                $"{title}{study.Settings.Analysis.Within(rows.Key.Facet)}; {rows.Key.Clusters.Counted(study.Settings.Analysis.Cluster.Count > 0 ? "cluster" : "unit")}, {rows.First().Failed.Counted("failure")}"
            );
            terminal.PrintTable(
                [
                    "",
                    "estimand",
                    ">truth",
                    ">bias",
                    ">RMSE",
                    ">mean SE",
                    ">actual SE",
                    ">cover %",
                    ">band %",
                    ">power %",
                ],
                rows.Select(row =>
                    new[]
                    {
                        lead(row),
                        row.Name,
                        digits.Of(row.Truth),
                        digits.Of(row.Bias),
                        digits.Of(row.Rmse),
                        digits.Of(row.MeanStdError),
                        digits.Of(row.EmpiricalStdError),
                        Digits.Share(row.Coverage, row.CoverageMcse),
                        Digits.Share(row.BandCoverage),
                        Digits.Share(row.Power, row.PowerMcse),
                    }
                )
            );
        }
    }
}
