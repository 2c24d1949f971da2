using System.Diagnostics;
using System.Globalization;
using Spillover.Reports;

namespace Spillover.Tests.Reports;

public class PaperTableTests : WithFolder
{
    private const string Label = @"a_b % & # \ {x} $ ^ ~ | <i> [1] *é*";

    private static readonly AnalysisResult Result = Run();

    [Fact]
    public void A_row_is_rounded_to_two_digits_of_its_standard_error_and_its_doubts_are_footnotes()
    {
        string[] lines = Report.MarkdownTables(Result).Split('\n');
        Estimate overall = Result.Find("cips", 2, Estimand.Overall);
        string[] cells = lines
            .First(line => line.StartsWith("| 2 | Overall effect", StringComparison.Ordinal))
            .Split(" | ");
        Assert.Matches(@"^0\.0*[1-9]\d$", cells[3]);
        Assert.Equal(
            Math.Round(overall.Value, cells[3].Length - 2),
            double.Parse(cells[2], CultureInfo.InvariantCulture),
            12
        );
        Assert.Equal(
            Math.Round(overall.StdError, cells[3].Length - 2),
            double.Parse(cells[3], CultureInfo.InvariantCulture),
            12
        );
        Assert.Contains("(a", lines.First(line => line.StartsWith("| 0 | Overall effect", StringComparison.Ordinal)));
        Assert.Contains("Note a. In doubt: poor support.", lines);
        Assert.Contains(lines, line => line.Contains("in 400 clusters"));
    }

    [ProgramFact("pandoc")]
    public void A_label_survives_markdown() =>
        Assert.Contains(
            Label,
            Call("pandoc", "--from=gfm", "--to=plain", "--wrap=none", Write("tables.md", Report.MarkdownTables(Result)))
        );

    [ProgramFact("pdflatex")]
    public void The_latex_of_a_run_and_a_contrast_compiles_with_no_package_and_no_table_is_longer_than_a_page()
    {
        Spillover.Files.SavedRun.Save(Result, In("run"));
        string tables =
            Shell.Run("show {0} --format latex", In("run")).Succeeded().Output
            + Shell.Run("contrast {0} cips:2 typeb:0 --format latex", In("run")).Succeeded().Output;
        Assert.Contains(@"a\_b \% \& \# \textbackslash{}", tables);
        Write("paper.tex", $"\\documentclass{{article}}\n\\begin{{document}}\n{tables}\\end{{document}}\n");
        string log = Call("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex");
        Assert.DoesNotContain("Float too large", log);
        Assert.True(File.Exists(In("paper.pdf")));
    }

    [Theory]
    [InlineData("study --policy cips:2 --format latex")]
    [InlineData("describe data.csv --format markdown")]
    public void What_has_no_estimates_refuses_these_formats(string command) =>
        Assert.Contains("--format", Shell.Run(command).Error);

    private static AnalysisResult Run()
    {
        var table = Samples.Paper(400);
        return Analysis.Run(
            table.With(Label, table["Y"].Number),
            Samples.Options("cips:2", "typeb:0,0.6:ref=0.6") with
            {
                Outcome = Label,
                Ratios = true,
            }
        );
    }

    private string Call(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(Places.Program(program)!, arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
        };
        using Process process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, output);
        return output;
    }
}
