using System.CommandLine;
using Spillover.Cli.Commands;

namespace Spillover.Cli.Help;

/// <summary>The help of a command with many options, grouped by task.</summary>
internal static class GroupedHelp
{
    private const int NameWidth = 34;

    private static readonly (string Title, string Names)[] Groups =
    [
        (
            "Most analyses need only these",
            "cluster treatment outcome covariates policy design clusters sizes replicates out format"
        ),
        (
            "Choosing rows and columns (spillover help data)",
            "define where counts id missing treated event categorical cluster-features propensity-covariates outcome-covariates"
        ),
        (
            "Slopes, doses and instruments (spillover help regression)",
            "estimator exposure neighbour-weights exposure-column control dose adjust received"
        ),
        ("Large clusters (spillover help shapes)", "shape"),
        (
            "Surveys, groups and sensitivity analysis (spillover help surveys)",
            "weights strata psu average by ratios benchmark"
        ),
        (
            "Trials and experiments (spillover help trials)",
            "assignment assigned-by arm propensity-column draws redraws"
        ),
        ("Units that cannot be treated or are not measured (spillover help eligibility)", "eligible population"),
        (
            "Neighbours by links or distance (spillover help networks)",
            "links link-columns link-layout undirected directed coordinates radius"
        ),
        (
            "One network or map (spillover help connected)",
            "connected dependence-range planar link-distance link-weights map"
        ),
        ("Times to an event (spillover help survival)", "time time-unit horizon restricted-mean competing"),
        (
            "Difference-in-differences (spillover help panels)",
            "period first-treated distance comparison baseline since-bins"
        ),
        (
            "The models (spillover help method)",
            "learners propensity-learners outcome-learners folds repeats fold-column clip dependence subsample level"
        ),
        ("Reading the file (spillover help data)", "sheet decimal encoding na"),
        ("Running", "seed threads shard no-report"),
    ];

    public static void Print(ToolCommand command, Terminal terminal)
    {
        terminal.Print(command.Description + ".");
        terminal.Print();
        terminal.Print(
            $"Usage: spillover {command.Name} {string.Concat(command.Arguments.Select(argument => argument.Name + " "))}[options]"
        );
        foreach (Argument argument in command.Arguments)
            Entry(argument.Name, argument.Description, terminal);

        List<Option> rest = [.. command.Options];
        foreach (var (index, (title, names)) in Groups.Index())
        {
            Option[] options =
            [
                .. names.Split(' ').SelectMany(name => rest.Where(option => option.Name == "--" + name)),
            ];
            rest.RemoveAll(options.Contains);
            Section(title, options, terminal);
            if (index == 0)
                Policies(terminal);
        }

        Section("Others", rest, terminal);
        terminal.Print();
    }

    private static void Policies(Terminal terminal)
    {
        terminal.Print();
        terminal.Print("A policy, as in --policy cips:0.5,2, asks what would happen if (spillover help policies):");
        foreach (TableRow policy in Manual.Policies())
            Entry(policy.Names[0], PlainText.Inline(policy.Cells[1]), terminal);
    }

    private static void Section(string title, IReadOnlyList<Option> options, Terminal terminal)
    {
        if (options.Count == 0)
            return;

        terminal.Print();
        terminal.Print(title + ":");
        foreach (Option option in options)
        {
            string name = option.HelpName is { } value ? $"{option.Name} <{value}>" : option.Name;
            Entry(name, option.Description + (option.Required ? " [required]" : ""), terminal);
        }
    }

    private static void Entry(string name, string? description, Terminal terminal)
    {
        string lead = $"  {name}  ";
        if (lead.Length > NameWidth)
        {
            terminal.Print(lead.TrimEnd());
            lead = "";
        }

        foreach (var (index, line) in PlainText.Wrapped(description ?? "", NameWidth).Index())
            terminal.Print((index == 0 ? lead : "").PadRight(NameWidth) + line);
    }
}
