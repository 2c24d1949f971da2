using System.Text.RegularExpressions;
using Spillover.Cli;

namespace Spillover.Tests.Cli;

public class ShowTests : WithFolder
{
    private const string Estimate =
        "estimate {0} --cluster cluster --treatment A --outcome Y --covariates X1 --learners glm --policy cips:2,40";
    private const string Study = "study --clusters 60 --sizes 2 --replicates 2 --learners glm --policy cips:2";

    [Theory]
    [InlineData(Estimate, "table")]
    [InlineData(Estimate, "csv")]
    [InlineData(Estimate, "json")]
    [InlineData(Study, "table")]
    [InlineData(Study, "csv")]
    [InlineData(Study, "json")]
    public void What_was_saved_is_printed_as_it_first_was(string command, string format)
    {
        Outcome first = Shell.Run($"{command} --format {format} --out {{1}}", Places.Reference("glm-data.csv"), Folder);
        Outcome again = Shell.Run($"show {{0}} --format {format}", Folder).Succeeded();
        Assert.Equal(first.Succeeded().Output, again.Output);
        Assert.StartsWith(again.Error + "Saved.", first.Error);
    }

    [Fact]
    public void The_summary_has_the_reports_sentences_and_warnings()
    {
        Shell.Run(Estimate + " --out {1}", Places.Reference("glm-data.csv"), Folder).Succeeded();
        string summary = Shell.Run("show {0} --summary", Folder).Succeeded().Output;
        string page = System.Net.WebUtility.HtmlDecode(
            Regex.Replace(File.ReadAllText(In("report.html")), "</?code>", "")
        );
        Assert.Contains("\n- [poor-support] ", summary);
        Assert.Contains("\n- If everyone's odds of treatment were multiplied by 2,", summary);
        Every.Of(summary.Split('\n'), line =>
            Assert.Contains(Regex.Replace(line, @"^(# |  |- (\[.*?\] )?)", ""), page)
        );
    }

    [Fact]
    public void A_run_of_the_first_format_has_a_summary_and_a_study_has_none()
    {
        string saved = Path.Combine(Places.Root, "tests", "saved", "1");
        Assert.Contains("# Methods", Shell.Run("show {0} --summary", Path.Combine(saved, "run")).Succeeded().Output);
        Shell.Run("show {0} --summary", Path.Combine(saved, "study")).Refused("holds a study");
        Shell.Run("show {0} --summary --format csv", Path.Combine(saved, "run")).Refused("--format", "--summary");
        Shell.Run("show {0} --screen console --summary", Path.Combine(saved, "run")).Refused("--screen", "--summary");
        Shell.Run("show {0}", Folder).Refused("no saved run");
    }

    [Fact]
    public void Progress_lines_only_rise()
    {
        using var lines = new StringWriter { NewLine = "|" };
        Array.ForEach([0.001, 0.25, 0.2, 0.255, 1], new ProgressLines(lines).Report);
        Assert.Equal("progress: 25%|progress: 100%|", lines.ToString());
    }
}
