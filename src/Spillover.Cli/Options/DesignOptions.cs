using System.CommandLine;
using Spillover.Files.Designs;
using Spillover.Simulation;

namespace Spillover.Cli.Options;

/// <summary>The design that <c>simulate</c> and <c>study</c> draw from.</summary>
internal sealed class DesignOptions(Command command)
{
    private readonly Func<ParseResult, string?> _design = command.Text(
            "--design",
            "NAME|FILE",
            $"One of {DesignFile.BuiltIn.Listed()}, or a TOML file [default: paper]"
        ),
        _sizes = command.Text(
            "--sizes",
            "SIZES",
            "Cluster sizes, equally likely: 5, 5..20 or 2,4,8 [default: the design's]"
        );

    public (Scenario Design, string Text, string? Sizes) Read(ParseResult parsed)
    {
        string name = _design(parsed) ?? "paper",
            text = DesignFile.TextOf(name);
        return (DesignFile.Parse(name, text, _sizes(parsed)), text, _sizes(parsed));
    }
}
