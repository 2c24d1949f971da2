using System.CommandLine;
using Spillover.Cli.Help;

namespace Spillover.Cli.Commands;

internal sealed class HelpCommand : ToolCommand
{
    private static readonly Dictionary<string, (string Page, string Heading)> Sections = new()
    {
        ["estimands"] = ("policies", "The estimands"),
        ["warnings"] = ("troubleshooting", "Warnings"),
        ["notices"] = ("troubleshooting", "Notices"),
        ["expressions"] = ("commands", "Expressions"),
    };

    private readonly Argument<string?> _topic = new("TOPIC")
    {
        Description = "A page of the manual, a policy, an estimand, or the code of a warning or a notice",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public HelpCommand()
        : base(
            "help",
            "Explain a kind of study, a policy, an estimand or a warning",
            """
              spillover help policies
              spillover help trials
              spillover help poor-support
            """
        ) => Add(_topic);

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        foreach (string line in parsed.GetValue(_topic) is { } topic ? Explain(topic.ToLowerInvariant()) : Topics())
            terminal.Print(line);
    }

    private static IEnumerable<string> Topics() =>
        [
            "spillover help TOPIC prints a page of the manual:",
            "",
            .. Manual.Pages.Select(page => $"  {page, -18}{Manual.Lines(page)[0].TrimStart('#', ' ')}"),
            "",
            $"A topic may also be {string.Join(", ", Sections.Keys)}, a policy such as cips,",
            "an estimand such as overall, or a warning's code such as poor-support.",
        ];

    private static IEnumerable<string> Explain(string topic)
    {
        if (Sections.TryGetValue(topic, out var section))
            return PlainText.Of(Manual.Section(section.Page, section.Heading));

        string[] entries =
        [
            .. from entry in Manual.Entries()
            where entry.Row.Names.Contains(topic)
            from line in PlainText.Of(entry.Row).Append($"See also: spillover help {entry.Page}")
            select line,
        ];
        if (Manual.Pages.Contains(topic))
            return [.. PlainText.Of(Manual.Lines(topic)), .. entries];
        if (entries.Length > 0)
            return entries;

        string[] known = [.. Manual.Pages, .. Sections.Keys, .. Manual.Entries().SelectMany(entry => entry.Row.Names)];
        throw new InputException(
            $"There is no topic {topic.Quoted()}. {Phrases.Suggest(topic, known)} 'spillover help' lists the topics."
        );
    }
}
