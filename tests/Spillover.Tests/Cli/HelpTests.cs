using System.Text.RegularExpressions;

namespace Spillover.Tests.Cli;

public class HelpTests
{
    [Fact]
    public void Every_code_of_the_manual_and_every_page_is_a_topic()
    {
        string docs = Path.Combine(Places.Root, "docs");
        string[] codes =
        [
            .. from line in File.ReadLines(Path.Combine(docs, "troubleshooting.md"))
            where line.StartsWith("| `", StringComparison.Ordinal)
            from Match code in Regex.Matches(line.Split('|')[1], "`([a-z]+-[a-z-]+)`")
            select code.Groups[1].Value,
        ];
        Assert.True(codes.Length > 60);
        Every.Of(codes, code => Assert.Contains(code, Shell.Run("help {0}", code).Succeeded().Output));
        Every.Of(Directory.GetFiles(docs, "*.md"), page =>
        {
            string text = Shell.Run("help {0}", Path.GetFileNameWithoutExtension(page)).Succeeded().Output;
            Assert.StartsWith(File.ReadLines(page).First()[2..].ToUpperInvariant(), text);
            Assert.DoesNotContain("```", text);
            Assert.DoesNotContain(".md)", text);
        });
    }

    [Theory]
    [InlineData("help cips", "odds of treatment")]
    [InlineData("help estimands", "spillover_untreated")]
    [InlineData("help warnings", "poor-support")]
    [InlineData("help expressions", "expit")]
    [InlineData("help spillover_on_exposed", "neighbours")]
    [InlineData("help estimate", "--cluster")]
    [InlineData("help", "trials")]
    public void A_topic_is_explained(string command, string words) =>
        Assert.Contains(words, Shell.Run(command).Succeeded().Output);

    [Fact]
    public void A_misspelt_topic_gets_the_nearest() =>
        Assert.Contains("poor-support", Shell.Run("help poor-suport").Error);

    [Theory]
    [InlineData("estimate")]
    [InlineData("study")]
    public void Every_option_belongs_to_a_task_and_the_policies_are_explained(string command)
    {
        string help = Shell.Run($"{command} --help").Succeeded().Output;
        Assert.DoesNotContain("Others:", help);
        Assert.InRange(
            help.IndexOf("odds of treatment", StringComparison.Ordinal),
            0,
            help.IndexOf("--learners", StringComparison.Ordinal)
        );
    }
}
