using System.Text.RegularExpressions;

namespace Spillover.Tests;

/// <summary>A kind of study is known only to its own folders and to the file formats.</summary>
public partial class KindTests
{
    /// <summary>The files that may name one all the same, with the kinds that each may name.</summary>
    private static readonly string[] Junctions =
    [
        // Where options become units and questions, and where a run is put together again.
        "Request: Lotteries Networks Panels Regression Trials",
        "Settings: Lotteries Networks Panels Regression Survival Trials",
        "Studies: Survival",
        "UnitAssembly: Networks Panels Surveys Trials",
        "ColumnRoles: Lotteries Networks Trials",
        "LabelColumns: Lotteries Trials",
        "CommandText: Lotteries Panels Regression",
        "Catalogue: Lotteries Networks Observational Panels Regression Survival Trials",
        "AnalysisResult: Networks Panels Regression Surveys Survival Trials",
        "Chapters: Networks Panels Regression Survival Trials",
        "Estimand: Regression",
        "RowKind: Regression",
        // A question says which settings and designs it takes.
        "ArmQuestion: Survival",
        "PanelQuestion: Networks",
        "PolicyQuestion: Lotteries Networks Observational Survival Trials",
        "PolicyChoice: Observational",
        "PolicyRules: Networks",
        "SlopeQuestion: Lotteries Networks Observational Trials",
        "WeightingQuestion: Networks Observational Survival",
        // Options that need, or rule out, those of another kind.
        "LotterySettings: Networks Regression Trials",
        "PanelSettings: Networks",
        "RegressionSettings: Networks Trials",
        // A regression is what analyses a lottery.
        "ExperimentDesign: Regression",
        "AsFoundDesign: Regression",
        "RegressionEstimator: Lotteries",
        "FullModels: Lotteries",
        "Interactions: Lotteries",
        "Modifiers: Lotteries",
        "PlainModels: Lotteries",
        "SlopeErrors: Lotteries",
        "SlopeFit: Lotteries",
        "SlopeMessages: Lotteries",
        "SlopeModel: Lotteries",
        "SlopeTerms: Lotteries",
        "MissingUptake: Trials",
        "SlopeScorer: Lotteries",
        "SlopeChecks: Lotteries",
        "SlopeDiagnostics: Lotteries",
        "RegressionDescription: Lotteries",
        "SlopePresentation: Lotteries",
        "SlopeFigures: Lotteries",
        // A policy in a lottery draws it again for its weights.
        "AbsentWeights: Lotteries",
        "EfficientEstimator: Lotteries",
        "KnownChances: Lotteries",
        // Words, checks and remedies that differ with another kind.
        "ClusterNeighbours: Lotteries",
        "CrossSections: Networks",
        "EstimatedRows: Panels",
        "LostNeighbours: Networks Regression",
        "RowMeaning: Regression",
        "NetworkDescription: Lotteries Regression",
        "NoNeighbours: Panels",
        "ObservationalDescription: Lotteries",
        "RandomisationSigns: Trials",
        "TreatmentLawChecks: Lotteries Trials",
        // Describing a file, and simulating a design.
        "DeclaredOptions: Lotteries Survival Trials",
        "DescribeCommand: Networks",
        "GeoDaWeights: Networks",
        "IAssignment: Lotteries Trials",
        "LotteryPlan: Lotteries Trials",
        "TableDescription: Networks",
        "TrueSlopes: Lotteries",
        "Truths: Regression",
    ];

    /// <summary>Each kind's folders, and the words in any name that refers to it, beyond the names of its types.</summary>
    private static readonly (string[] Folders, string Words)[] Kinds =
    [
        (["Lotteries", "Redraws"], "Lotter(y|ies)|Redraw(s|n)?|AssignedBy"),
        (["Networks"], "Network|Radius|Coordinates"),
        (["Observational"], "Observational"),
        (["Panels", "Differences"], "Rollout"),
        (["Regression", "Slopes"], @"Estimator\.Regression|Slope[A-Z]\w*|Slopes"),
        (["Surveys"], "Survey"),
        (["Survival"], "Survival|FollowUp|Censor(ed|ing)|Hazard|RestrictedMean|Competing"),
        (["Trials", "Arms"], "Trial|Arms?|Receipt|Received"),
    ];

    private static readonly string[] Exempt = ["/Format/", "Files/Designs/", "Spillover.Learning/"];

    [Fact]
    public void Only_the_junctions_know_a_kind_of_study_from_outside() =>
        Assert.Equal(Junctions.Order(), Outsiders(Places.Sources).Order());

    [Theory]
    [InlineData("Spillover/Inference/New.cs", "if (result.Trial is null) return;", "New: Trials")]
    [InlineData("Spillover.Reports/Pages/New.cs", "var text = $\"{options.Arm}\";", "New: Trials")]
    [InlineData("Spillover/Designs/Trials/New.cs", "TimeGrid grid;", "New: Survival")]
    [InlineData("Spillover/Options/New.cs", "bool has = options.HasNetwork;", "New: Networks")]
    [InlineData("Spillover/Checks/New.cs", "if (options.Estimator == Estimator.Regression) return;", "New: Regression")]
    [InlineData("Spillover/Inference/New.cs", "if (settings.DeclaresLottery) return;", "New: Lotteries")]
    [InlineData("Spillover/Pipeline/Studies.cs", "PanelQuestion question;", "Studies: Panels")]
    public void One_more_is_found(string file, string code, string found) =>
        Assert.Equal(
            [found],
            Outsiders(new Dictionary<string, string>(Places.Sources) { [file] = code }).Except(Junctions)
        );

    private static IEnumerable<string> Outsiders(IReadOnlyDictionary<string, string> sources)
    {
        var files = sources.Where(source => !Exempt.Any(source.Key.Contains)).ToArray();
        return Kinds
            .SelectMany(kind => Naming(kind.Folders, kind.Words), (kind, file) => (Kind: kind.Folders[0], File: file))
            .GroupBy(mention => mention.File, mention => mention.Kind)
            .Select(kinds => $"{Path.GetFileNameWithoutExtension(kinds.Key)}: {string.Join(' ', kinds)}");

        IEnumerable<string> Naming(string[] folders, string words)
        {
            var inside = files.ToLookup(source => source.Key.Split('/').Intersect(folders).Any());
            IEnumerable<string> Types(bool isInside) =>
                inside[isInside]
                    .SelectMany(source => Declaration().Matches(source.Value))
                    .Select(type => type.Groups["name"].Value);

            // A partial type that is also declared outside belongs to no kind, and a property may share a type's name.
            string types = string.Join('|', Types(true).Except(Types(false)));
            var mention = new Regex($@"({words})(?![a-z])|(?<![.\w])({types})\b(?! (=|\{{ get))");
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
