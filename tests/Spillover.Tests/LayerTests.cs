using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using static ArchUnitNET.Fluent.ArchRuleDefinition;

namespace Spillover.Tests;

/// <summary>
/// Public types keep their namespaces wherever they lie, so a type's layer is the folder of the file that declares it.
/// </summary>
public partial class LayerTests
{
    /// <summary>Each may use only those before it.</summary>
    private static readonly string[] Layers =
    [
        "Common",
        "Input",
        "Model",
        "Options",
        "Results",
        "Inference",
        "Checks",
        "Preparation",
        "Outcomes",
        "Designs",
        "Estimators",
        "Pipeline",
    ];

    private static readonly Architecture Core = new ArchLoader().LoadAssemblies(typeof(Analysis).Assembly).Build();

    private static readonly string Source = Path.Combine(Places.Root, "src", "Spillover");

    [Fact]
    public void Every_file_lies_in_a_layer_and_the_manual_gives_their_order()
    {
        Assert.Empty(Directory.GetFiles(Source, "*.cs"));
        Assert.Equal(
            Layers.Order(),
            Directory.GetDirectories(Source).Select(Path.GetFileName).Except(["bin", "obj"]).Order()
        );
        string manual = File.ReadAllText(Path.Combine(Places.Root, "docs", "architecture.md"));
        Assert.Equal(Layers, Layers.OrderBy(layer => manual.IndexOf($"| `{layer}` |", StringComparison.Ordinal)));
        Every.Of(Layers, layer => Assert.Contains($"| `{layer}` |", manual));
    }

    [Fact]
    public void A_file_with_no_public_type_has_the_namespace_of_its_folder() =>
        Every.Of(
            Places.Sources.Where(file => file.Value.Contains("\ninternal ") && !file.Value.Contains("\npublic ")),
            file => Assert.Contains($"namespace {string.Join('.', file.Key.Split('/')[..^1])};", file.Value)
        );

    [Fact]
    public void No_layer_uses_a_later_one() =>
        Assert.All(BackwardReferences(Layers), reference => Assert.Fail(reference));

    [Theory]
    [InlineData("Designs", "Estimators")]
    [InlineData("Results", "Inference")]
    [InlineData("Input", "Model")]
    public void A_backward_reference_is_found(string lower, string upper) =>
        Assert.NotEmpty(
            BackwardReferences([
                .. Layers.Select(layer =>
                    layer == lower ? upper
                    : layer == upper ? lower
                    : layer
                ),
            ])
        );

    private static List<string> BackwardReferences(string[] layers)
    {
        Dictionary<string, int> ranks = [];
        foreach (var (rank, layer) in layers.Index())
        {
            foreach (
                Match type in Directory
                    .GetFiles(Path.Combine(Source, layer), "*.cs", SearchOption.AllDirectories)
                    .SelectMany(file => Declaration().Matches(File.ReadAllText(file)))
            )
            {
                ranks[type.Groups["name"].Value] = rank;
            }
        }

        // A nested type lies where its outermost one does.
        int Rank(IType type) =>
            type.Assembly.Name.Split(',')[0] == "Spillover"
                ? ranks.GetValueOrDefault(type.FullName.Split('+', '/', '`')[0].Split('.')[^1], -1)
                : -1;
        return
        [
            .. Enumerable
                .Range(0, layers.Length - 1)
                .SelectMany(rank =>
                    Types()
                        .That()
                        .Are(Core.Types.Where(type => Rank(type) == rank))
                        .Should()
                        .NotDependOnAny(Core.Types.Where(type => Rank(type) > rank))
                        .Evaluate(Core)
                        .Where(result => !result.Passed)
                        .Select(result => result.Description)
                ),
        ];
    }

    [GeneratedRegex(@"^(public|internal)[a-z ]* (?<name>[A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
