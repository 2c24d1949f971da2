using Spillover.Cli.Help;
using Spillover.Cli.Options;
using Spillover.Files;
using Spillover.Files.Saving;
using Spillover.Reports;
using Spillover.Reports.Pages;

namespace Spillover.Cli.Output;

/// <summary>Prints an analysis, and saves it.</summary>
internal static class RunOutput
{
    public static void Deliver(
        AnalysisResult result,
        OutputFormat format,
        string? folder,
        bool drawsReport,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        // Printed first, so that a full disk does not cost the result too; saved even if printing fails.
        try
        {
            Show(result, format, terminal);
        }
        finally
        {
            if (folder is not null)
                Save(result, folder, drawsReport, terminal, cancellation);
        }
    }

    public static void Show(AnalysisResult result, OutputFormat format, Terminal terminal)
    {
        if (format == OutputFormat.Json)
            terminal.Output.Write(SavedRun.ToJson(result));
        else if (format == OutputFormat.Csv)
            Csv.WriteEstimates(terminal.Output, result.Estimates);
        else if (format == OutputFormat.Latex)
            terminal.Output.Write(Report.LatexTables(result));
        else if (format == OutputFormat.Markdown)
            terminal.Output.Write(Report.MarkdownTables(result));
        else
            PrintEach(result, terminal);
        terminal.Tell(result.Notices, result.Warnings);
    }

    public static void PrintEstimates(
        IReadOnlyList<Estimate> rows,
        double level,
        Func<Estimate, string> lead,
        Terminal terminal
    )
    {
        Digits[] byScale =
        [
            .. Enum.GetValues<EffectScale>().Select(scale => Digits.For([.. rows.Where(row => row.Scale == scale)])),
        ];
        bool isAdjusted = rows.Any(row => row.PAdjusted is not null);
        terminal.PrintTable(
            [
                "",
                "estimand",
                ">estimate",
                ">std error",
                $">{level.Percent()} interval",
                ">p",
                .. isAdjusted ? [">adjusted"] : Array.Empty<string>(),
                "",
            ],
            rows.Select(row =>
            {
                // Slopes have units of their own.
                Digits digits = row.Estimand.IsSlope ? Digits.For([row]) : byScale[(int)row.Scale];
                return (string[])
                    [
                        lead(row),
                        row.Name,
                        digits.Of(row.Value),
                        digits.Of(row.StdError),
                        digits.Interval(row),
                        row.Estimand.IsEffect ? Digits.PValue(row.PValue) : "",
                        .. isAdjusted ? [Digits.PValue(row.PAdjusted)] : Array.Empty<string>(),
                        Mark(row),
                    ];
            })
        );
    }

    public static string Title(GridDescription grid) =>
        $"{grid.Policy}: {grid.Traits.ParameterName}, against {grid.Label(grid.Reference)}"
        + (grid.Values.Count > Wording.ShortGrid ? $" (3 of {grid.Values.Count} values; --format csv gives all)" : "");

    private static string SizeRange(int least, int most) => least == most ? $"{most}" : $"{least} to {most}";

    private static string Mark(Estimate row) => Wording.Doubt(row) is { } doubt ? $"! {doubt}" : "";

    private static void Save(
        AnalysisResult result,
        string folder,
        bool drawsReport,
        Terminal terminal,
        CancellationToken cancellation
    )
    {
        var report = drawsReport ? Report.Render(result) : null;
        cancellation.ThrowIfCancellationRequested();
        SavedRun.Save(result, folder, report);
        terminal.Say(drawsReport ? $"Saved. The report is {Path.Combine(folder, "report.html")}" : "Saved.");
    }

    private static void PrintEach(AnalysisResult result, Terminal terminal)
    {
        if (result.Settings.IsPolicyChosen)
        {
            foreach (
                string line in result
                    .Each.SelectMany(own => Report.Answer(own).Take(2))
                    .SelectMany(sentence => PlainText.Wrapped(sentence, 0))
            )
            {
                terminal.Print(line);
            }
            terminal.Print();
        }

        foreach (AnalysisResult own in result.Each)
        {
            if (own != result.Each[0])
                terminal.Print();
            Print(own, terminal);
        }

        if (CommandText.Chosen(result.Settings, result.Run.Header.Data.Source) is [_, ..] commands)
        {
            terminal.Print();
            terminal.Print(
                "No --policy was named, so one was chosen without looking at the outcome. The same rows come from:"
            );
            Array.ForEach(commands, command => terminal.Print($"  {command}"));
        }
    }

    private static void PrintSlopes(AnalysisResult result, Terminal terminal)
    {
        foreach (var rows in result.Estimates.Where(row => row.Estimand.IsSlope).GroupBy(row => row.Group))
        {
            terminal.Print();
            terminal.Print("Slopes" + result.Settings.Within(new Facet(rows.Key, null)));
            PrintEstimates([.. rows], result.Settings.Level, row => row.Facet.Part, terminal);
        }

        if (Wording.Tests(result.RandomisationTests) is { } tests)
            terminal.Print(tests);
    }

    private static void Print(AnalysisResult result, Terminal terminal)
    {
        var (_, settings, data, grids, _) = result.Run.Header;
        terminal.Print(
            data.Size
                + (
                    data.Clusters < data.Units
                        ? $" of {SizeRange(result.Run.Sizes.Min(), result.Run.Sizes.Max())}. "
                        : ". "
                )
                + Wording.Variables(settings, data)
        );
        foreach (IStudyPart part in result.Study.Parts)
        {
            foreach (Passage passage in part.Preamble(result.Run.Header, result.Diagnostics))
                Print(passage, terminal);
        }

        if (grids is not [] && result.Study.Sampling.Averaging(result.Study.Design.Wording) is { } averaging)
            terminal.Print(averaging);
        PrintSlopes(result, terminal);

        // Of many horizons, the last stands for them all.
        foreach (
            Facet facet in result.Layout.Facets.Where(facet =>
                result.Layout.Horizons.Length <= Wording.ShortGrid || facet.Horizon == result.MainFacet.Horizon
            )
        )
        {
            foreach (var grid in grids)
                Print(result.Only(facet), grid, terminal);
            if (result.Breakdown(facet) is [_, ..] parts)
            {
                terminal.Print();
                PrintEstimates(
                    parts,
                    settings.Level,
                    row =>
                        $"{(row.Since is null && grids is not [{ Values.Count: <= 2 }] ? $"{row.Policy} {row.Parameter.Rounded()}, " : "")}{row.Facet.Part}",
                    terminal
                );
            }
        }
    }

    private static void Print(AnalysisResult result, GridDescription grid, Terminal terminal)
    {
        double[] shown = grid.ShownValues();
        terminal.Print();
        terminal.Print(Title(grid) + result.Settings.Within(result.MainFacet));
        PrintEstimates(
            [
                .. result.Estimates.Where(row =>
                    row.Policy == grid.Policy && shown.Contains(row.Parameter) && row.Reference != row.Parameter
                ),
            ],
            result.Settings.Level,
            row => row.Estimand == Estimand.Mean ? grid.Label(row.Parameter) : "",
            terminal
        );
        foreach (
            PolicySupport point in result.Support.Where(point =>
                point.Policy == grid.Policy && shown.Contains(point.Parameter) && !point.Treated.ByDesign
            )
        )
        {
            terminal.Print(
                $"At {grid.Label(point.Parameter)}: {point.ShareTreated.Percent()} treated; "
                    + $"{point.EffectiveClusters.Brief()} effective {result.Run.PartsName}, "
                    + $"mean weight {point.MeanWeight.Rounded(2)}, largest share "
                    + $"{point.LargestShare.ToDigits(2).Percent()}."
            );
        }
        if (
            result.TryFind(grid.Policy, grid.Reference, Estimand.Direct)?.Robustness is
            { BenchmarkShift: not null } robustness
        )
        {
            terminal.Print(
                $"Direct effect at {grid.Label(grid.Reference)}: robustness value "
                    + $"{robustness.Value.ToDigits(2).Percent()}. {Confounding.Benchmark(result, robustness)}"
            );
        }

        string[] tests =
        [
            .. result
                .CurveTests.Where(test =>
                    test.Policy == grid.Policy
                    && test.Estimand is Estimand.SpilloverTreated or Estimand.SpilloverUntreated
                )
                .Select(test =>
                    $"p {test.PValue.AsPValue()} for the "
                    + $"{(test.Estimand == Estimand.SpilloverTreated ? "treated" : "untreated")}{(test.Supported ? "" : " (!)")}"
                ),
        ];
        if (tests.Length > 0)
            terminal.Print($"Test of no spillover at any value: {string.Join(", ", tests)}.");
    }

    private static void Print(Passage passage, Terminal terminal)
    {
        if (passage is Prose prose)
            terminal.Print(prose.Text);
        if (passage is TextTable table)
        {
            terminal.PrintTable(
                [.. table.Headings.Select((heading, column) => column < table.TextColumns ? heading : ">" + heading)],
                table.Rows
            );
        }
    }
}
