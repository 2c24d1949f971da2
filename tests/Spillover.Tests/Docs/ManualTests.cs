using System.Text.RegularExpressions;

namespace Spillover.Tests.Docs;

public partial class ManualTests : WithWorkingFolder
{
    private static readonly string[] Pages =
    [
        "README.md",
        .. Directory
            .GetFiles(Path.Combine(Places.Root, "docs"), "*.md")
            .Select(path => Path.GetRelativePath(Places.Root, path))
            .Order(),
    ];

    public static TheoryData<string> PagesWithCommands => [.. Pages.Where(page => Commands(page).Any())];

    [Theory]
    [MemberData(nameof(PagesWithCommands))]
    public void A_pages_commands_print_what_it_shows_with_no_other_warning(string page)
    {
        Shell.Run("example all").Succeeded();
        List<string> printed = [];
        foreach (string command in Commands(page))
        {
            var run = Shell.Run(command).Succeeded();
            printed.AddRange(run.Output.ReplaceLineEndings("\n").Split('\n'));
            var warnings = run.Error.Split('\n').Where(line => line.StartsWith("warning", StringComparison.Ordinal));
            Assert.DoesNotContain(warnings, warning => !Text(page).Contains(warning[..50]));
        }

        foreach (string line in Blocks(page, "output").SelectMany(block => block.TrimEnd().Split('\n')))
            Assert.Contains(line, printed);
    }

    [Fact]
    public void The_command_for_each_kind_of_study_runs()
    {
        var random = new Random(1);
        string Unit(int id) =>
            FormattableString.Invariant(
                $"{id},{id / 4},{(id % 80 < 60 ? random.Next(2) : 0)},{random.Next(2)},{id % 80},{id / 4 % 2},{random.Next(1, 4)},{id / 80},{id / 8 % 2},{id / 4 * 0.1},{id % 4 * 0.001},{random.Next(1, 365)}\n"
            );
        int[] ids = [.. Enumerable.Range(0, 240)];
        Write(
            "data.csv",
            "id,village,net,fever,age,urban,weight,region,saturation,lat,lon,days\n" + string.Concat(ids.Select(Unit))
        );
        Write(
            "panel.csv",
            "id,village,year,net,fever\n"
                + string.Concat(
                    from id in ids
                    from year in Enumerable.Range(1, 2)
                    select $"{id},{id / 4},{year},{(year == 2 && id % 8 == 0 ? 1 : 0)},{random.Next(2)}\n"
                )
        );
        Write("friends.csv", "unit,friend\n" + string.Concat(ids.Select(id => $"{id},{id ^ 1}\n")));

        MatchCollection commands = Regex.Matches(Text("README.md"), @"\| `spillover (estimate .*)` \|");
        Assert.NotEmpty(commands);
        Every.Of(commands, command =>
            Assert.Matches("overall|slope_own", Shell.Run(command.Groups[1].Value).Succeeded().Output)
        );
    }

    [OutsideDataFact]
    public void The_commands_on_other_peoples_data_run()
    {
        string[] commands = [.. Pages.SelectMany(page => Commands(page, "shell"))];
        Assert.NotEmpty(commands);
        foreach (
            string file in Directory
                .GetFiles(Places.OutsideData)
                .Where(file => commands.Any(command => command.Contains(Path.GetFileName(file))))
        )
        {
            File.Copy(file, In(Path.GetFileName(file)));
        }
        Every.Of(commands, command => Assert.Contains("direct", Shell.Run(command).Succeeded().Output));
    }

    [Fact]
    public void The_snippets_are_the_compiled_examples_and_the_quick_start_runs()
    {
        string examples = Squeezed(
            string.Concat(
                Directory.GetFiles(Path.Combine(Places.Root, "examples", "library"), "*.cs").Select(File.ReadAllText)
            )
        );
        string[] snippets = [.. Pages.SelectMany(page => Blocks(page, "csharp"))];
        Assert.NotEmpty(snippets);
        Every.Of(snippets, snippet => Assert.Contains(Squeezed(snippet), examples));

        Estimate doubled = Examples.QuickStart.Run(
            Write("part.csv", string.Join('\n', File.ReadLines(Places.Example).Take(300))),
            In("results")
        );
        Assert.Equal(doubled, Spillover.Files.SavedRun.Load(In("results")).Find("cips", 2, Estimand.Overall));

        static string Squeezed(string code) => string.Concat(code.Where(letter => !char.IsWhiteSpace(letter)));
    }

    [Fact]
    public void The_example_of_several_outcomes_gives_the_commands_difference_between_groups()
    {
        string nets = Path.Combine(Places.Root, "examples", "nets.csv");
        JsonRun run = JsonRun.Of(
            "estimate {0} --cluster village --treatment net --outcome haemoglobin --covariates age --by poor --estimator regression",
            nets
        );
        var difference = new JsonRow(run.Json["group_differences"]![0]!);

        var (gap, error) = Examples.SeveralOutcomes.Run(nets);

        Assert.Equal(difference.Value, gap, 1e-12);
        Assert.Equal(difference.StdError, error, 1e-12);
    }

    [Fact]
    public void The_example_design_can_be_simulated() =>
        Assert.StartsWith(
            "cluster,net,haemoglobin,poor,age\n",
            Shell
                .Run("simulate --design {0}", Write("design.toml", Blocks("docs/studies.md", "toml").Single()))
                .Succeeded()
                .Output
        );

    [Fact]
    public void Every_link_code_and_option_is_accounted_for()
    {
        foreach (string page in Pages)
        {
            foreach (Match link in Link().Matches(Text(page)))
            {
                string target =
                    link.Groups["file"].Length == 0
                        ? page
                        : Path.Combine(Path.GetDirectoryName(page)!, link.Groups["file"].Value);
                Assert.True(Path.Exists(Path.Combine(Places.Root, target)), $"{page}: {link}");
                if (link.Groups["anchor"].Success)
                {
                    Assert.Contains(
                        link.Groups["anchor"].Value,
                        Text(target)
                            .Split('\n')
                            .Where(line => line.StartsWith('#'))
                            .Select(line =>
                                line.Trim('#', ' ')
                                    .ToLowerInvariant()
                                    .Replace(' ', '-')
                                    .Replace(".", "")
                                    .Replace(",", "")
                            )
                    );
                }
            }
        }
        string source = string.Concat(
            Directory
                .GetFiles(Path.Combine(Places.Root, "src"), "*.cs", SearchOption.AllDirectories)
                .Select(File.ReadAllText)
        );
        Assert.True(Code().Count(source) > 25);
        Every.Of(Code().Matches(source), code =>
            Assert.Contains($"`{code.Groups["code"]}`", Text("docs/troubleshooting.md"))
        );
        Every.Of(Option().Matches(Shell.Run("estimate --help").Output + Shell.Run("study --help").Output), option =>
            Assert.Contains($"`{option.Groups["name"]}`", Text("docs/commands.md"))
        );
    }

    private static string Text(string page) => File.ReadAllText(Path.Combine(Places.Root, page));

    private static IEnumerable<string> Blocks(string page, string language) =>
        Text(page).Split($"```{language}\n").Skip(1).Select(block => block.Split("```")[0]);

    private static IEnumerable<string> Commands(string page, string language = "sh") =>
        Blocks(page, language)
            .SelectMany(block => Command().Matches(block.Replace("\\\n", "")))
            .Select(match => match.Groups["arguments"].Value);

    [GeneratedRegex(@"^(spillover|dotnet run .*Spillover.Cli --) (?<arguments>.*)$", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(@"\]\((?!https)(?<file>[^)#]*)(#(?<anchor>[^)]*))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"(Notice\(|Code = )\s*""(?<code>[a-z-]+)""|new\(\s*""(?<code>[a-z-]+)"",\s*\$?""")]
    private static partial Regex Code();

    [GeneratedRegex(@"^  (?<name>--[a-z-]+)", RegexOptions.Multiline)]
    private static partial Regex Option();
}
