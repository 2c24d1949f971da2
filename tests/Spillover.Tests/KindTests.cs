using System.Text.RegularExpressions;

namespace Spillover.Tests;

/// <summary>A kind of study is known only to its own folders, to the options and to the file formats.</summary>
public partial class KindTests
{
    /// <summary>The files that may name one all the same.</summary>
    private static readonly string[] Junctions =
    [
        "Spillover.Cli/Commands/DescribeCommand.cs",
        "Spillover.Files/TableDescription.cs",
        "Spillover.Files/Text/GeoDaWeights.cs",
        "Spillover.Reports/Pages/Chapters.cs",
        "Spillover/Pipeline/AnalysisResult.cs",
        "Spillover/Pipeline/Catalogue.cs",
        "Spillover/Pipeline/FirstRun.cs",
        "Spillover/Pipeline/PanelAssembly.cs",
        "Spillover/Pipeline/StudyAssembly.cs",
    ];

    /// <summary>By folder, the words in any name that refers to that kind, beyond the names of its types.</summary>
    private static readonly Dictionary<string, string> Kinds = new()
    {
        ["Observational"] = "Observational",
        ["Trials"] = "Trial|Arms?|Receipt|Received",
        ["Panels"] = "Rollout",
        ["Surveys"] = "Survey",
        ["Survival"] = "Survival|FollowUp|Censor(ed|ing)|Hazard|RestrictedMean|Competing",
        ["Networks"] = "Network|Radius|Coordinates",
    };

    private static readonly string[] Exempt =
    [
        "/Options/",
        "/Format/",
        "Files/Designs/",
        "Spillover.Learning/",
        "/obj/",
        "/bin/",
    ];

    /// <summary>The estimators that belong to one design.</summary>
    private static readonly Dictionary<string, string> OwnEstimators = new()
    {
        ["Trials"] = "Arms",
        ["Panels"] = "Differences",
    };

    private static readonly Dictionary<string, string> Sources = Directory
        .GetFiles(Path.Combine(Places.Root, "src"), "*.cs", SearchOption.AllDirectories)
        .ToDictionary(
            file => Path.GetRelativePath(Path.Combine(Places.Root, "src"), file).Replace('\\', '/'),
            File.ReadAllText
        );

    [Fact]
    public void Only_the_junctions_know_a_kind_of_study_from_outside() => Assert.Equal(Junctions, Outsiders(Sources));

    [Theory]
    [InlineData("Spillover/Inference/New.cs", "if (result.Trial is null) return;")]
    [InlineData("Spillover.Reports/Pages/New.cs", "var text = $\"{options.Arm}\";")]
    [InlineData("Spillover/Designs/Trials/New.cs", "TimeGrid grid;")]
    [InlineData("Spillover.Cli/New.cs", "bool has = options.HasNetwork;")]
    public void One_more_is_found(string file, string code) =>
        Assert.Equal([file], Outsiders(new(Sources) { [file] = code }).Except(Junctions));

    private static string[] Outsiders(Dictionary<string, string> sources)
    {
        var checkedFiles = sources.Where(source => !Exempt.Any(source.Key.Contains)).ToArray();
        return [.. Kinds.SelectMany(kind => Naming(kind.Key, kind.Value)).Distinct().Order(StringComparer.Ordinal)];

        IEnumerable<string> Naming(string folder, string words)
        {
            var inside = checkedFiles.ToLookup(source =>
                source.Key.Split('/').Intersect([folder, OwnEstimators.GetValueOrDefault(folder, folder)]).Any()
            );
            var types = inside[true]
                .SelectMany(source => Declaration().Matches(source.Value))
                .Select(type => type.Groups["name"].Value);
            var mention = new Regex($@"({words})(?![a-z])|\b({string.Join('|', types)})\b");
            return inside[false].Where(source => mention.IsMatch(Code(source.Value))).Select(source => source.Key);
        }
    }

    /// <summary>Without comments and texts, but with the holes of interpolated ones.</summary>
    private static string Code(string source) =>
        CommentOrText()
            .Replace(source, found => found.Value[0] == '$' ? string.Concat(Hole().Matches(found.Value)) : "");

    [GeneratedRegex(@"^(public|internal)[a-z ]* (?<name>[A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex("//.*|\"\"\"[\\s\\S]*?\"\"\"|\\$?\"(\\\\.|[^\"\\\\\n])*\"")]
    private static partial Regex CommentOrText();

    [GeneratedRegex(@"\{[^}]*")]
    private static partial Regex Hole();
}
