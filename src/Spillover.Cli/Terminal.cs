using Spectre.Console;

namespace Spillover.Cli;

/// <summary>Where results go, and where everything else goes. Text from the data never reaches a terminal as a control code or as markup.</summary>
internal sealed record Terminal(TextWriter Output, TextWriter Error)
{
    public bool ShowsProgress { get; init; }

    /// <summary>Null where the output is a file or a pipe, in which nothing need wrap.</summary>
    public int? Width { get; init; }

    public static string Printable(string text) => text.Any(char.IsControl) ? string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter)) : text;

    public void Say(string message) => Error.WriteLine(Printable(message));

    public void Print(string line = "") => Output.WriteLine(Printable(line));

    public void Tell(IEnumerable<Notice> notices, IEnumerable<Notice> warnings)
    {
        Output.Flush();
        foreach (var notice in notices)
            Say($"notice [{notice.Code}]: {notice.Message}");
        foreach (var warning in warnings)
            Say($"warning [{warning.Code}]: {warning.Message}");
    }

    /// <summary>A heading that begins with > marks a column that is set to the right.</summary>
    public void PrintTable(string[] headings, IEnumerable<string[]> rows)
    {
        var grid = new Grid();
        foreach (string heading in headings)
            grid.AddColumn(new GridColumn { Alignment = heading.StartsWith('>') ? Justify.Right : Justify.Left });
        foreach (string[] row in rows.Prepend(Array.ConvertAll(headings, heading => heading.TrimStart('>'))))
            grid.AddRow([.. row.Select(cell => new Text(Printable(cell)))]);

        using var text = new StringWriter();
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(text),
            Ansi = AnsiSupport.No,
            ColorSystem = ColorSystemSupport.NoColors,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = Width is { } width and > 0 ? Math.Max(80, width) : 1000;
        console.Write(grid);
        foreach (var line in text.ToString().TrimEnd().AsSpan().EnumerateLines())
            Output.WriteLine(line.TrimEnd());
    }

    public T WithProgress<T>(string activity, Func<IProgress<double>?, T> work) => ShowsProgress ? WithBar(activity, work) : work(null);

    private static T WithBar<T>(string activity, Func<IProgress<double>?, T> work)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes });
        return console.Profile.Capabilities.Ansi && console.Profile.Width > 0
            ? console.Progress().AutoClear(true).Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn())
                .Start(context => work(context.AddTask(activity, maxValue: 1)))
            : work(null);
    }
}
