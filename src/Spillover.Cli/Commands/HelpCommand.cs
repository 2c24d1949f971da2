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
        ["questions"] = ("troubleshooting", "Questions"),
        ["expressions"] = ("commands", "Expressions"),
    };

    /// <summary>By page, the field's other words for its subject.</summary>
    private static readonly Dictionary<string, string> OtherWords = new()
    {
        ["panels"] =
            "did difference-in-differences diff-in-diff event-study twfe staggered stepped-wedge panel longitudinal",
        ["regression"] = "ols lm slopes slope iv 2sls instrument dose peer-effects linear-in-means cr2 exposure",
        ["trials"] =
            "rct trial experiment experiments lottery saturation randomisation randomization permutation cace late",
        ["networks"] = "network graph links friends edge-list adjacency gal gwt",
        ["connected"] = "spatial map conley hac rings distance gis",
        ["survival"] = "censoring kaplan-meier hazard rmst competing-risks time-to-event",
        ["surveys"] = "survey weights dhs subgroups heterogeneity sensitivity",
        ["evidence"] = "marks doubts positivity overlap",
        ["studies"] = "power sample-size simulation slurm",
        ["results"] = "latex tables outcomes romano-wolf multiple-testing json",
        ["method"] = "aipw dml tmle ipw super-learner cross-fitting",
        ["clients"] = "r python stata pandas",
        ["data"] = "csv rds parquet excel missing",
        ["install"] = "cite citation bug bugs",
    };

    private readonly Argument<string?> _topic = new("TOPIC")
    {
        Description = "A page of the manual, a policy, an estimand, or the code of a question, a warning or a notice",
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
        if (OtherWords.FirstOrDefault(page => page.Value.Split(' ').Contains(topic.Replace(' ', '-'))).Key is { } meant)
            return PlainText.Of(Manual.Lines(meant));

        string[] known = [.. Manual.Pages, .. Sections.Keys, .. Manual.Entries().SelectMany(entry => entry.Row.Names)];
        throw new InputException(
            $"There is no topic {topic.Quoted()}. {Phrases.Suggest(topic, known)} 'spillover help' lists the topics."
        );
    }
}
