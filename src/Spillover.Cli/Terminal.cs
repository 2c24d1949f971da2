using Spectre.Console;

namespace Spillover.Cli;

/// <summary>
/// Where results go, and where everything else goes. Text from the data never reaches a terminal as a control code or
/// as markup.
/// </summary>
internal sealed record Terminal(TextWriter Output, TextWriter Error)
{
    private bool _isInterrupted;

    public ProgressStyle Progress { get; init; }

    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter)) : text;

    public void Say(string message) => Error.WriteLine(Printable(message));

    /// <summary>Says so once, though both the command and the timer that would end it may come here.</summary>
    public void SayInterrupted()
    {
        if (Interlocked.Exchange(ref _isInterrupted, true))
            return;

        // A bar that was cut short has left the cursor hidden.
        if (Progress == ProgressStyle.Bar)
            ErrorConsole().Cursor.Show();
        Say("Interrupted. Whatever was saved before is intact.");
    }

    public void Print(string line = "") => Output.WriteLine(Printable(line));

    public void Print(Passage passage)
    {
        if (passage is Prose prose)
            Print(prose.Text);
        // A column with no heading holds remarks.
        if (passage is TextTable table)
        {
            PrintTable(
                [
                    .. table.Headings.Select(
                        (heading, column) => column < table.TextColumns || heading == "" ? heading : ">" + heading
                    ),
                ],
                table.Rows
            );
        }
    }

    public void Tell(IEnumerable<Notice> notices, IEnumerable<Notice> warnings)
    {
        Output.Flush();
        foreach (var notice in notices)
            Say("notice", notice);
        foreach (var warning in warnings)
        {
            Say("warning", warning);
            if (warning.Retry is { } options)
                Say($"  These options lift its marks: {options}");
        }
    }

    /// <summary>
    /// A heading that begins with > marks a column that is set to the right. Spectre's tables would add a tenth to a
    /// short run's time.
    /// </summary>
    public void PrintTable(string[] headings, IEnumerable<string[]> rows)
    {
        string[][] lines = [Array.ConvertAll(headings, heading => heading.TrimStart('>')), .. rows];
        int[] widths = new int[headings.Length];
        foreach (string[] line in lines)
        {
            for (int column = 0; column < widths.Length; column++)
                widths[column] = Math.Max(widths[column], line[column].Length);
        }
        foreach (string[] line in lines)
        {
            Print(
                string.Join(
                        "  ",
                        line.Select(
                            (cell, column) =>
                                headings[column].StartsWith('>')
                                    ? cell.PadLeft(widths[column])
                                    : cell.PadRight(widths[column])
                        )
                    )
                    .TrimEnd()
            );
        }
    }

    public T WithProgress<T>(string activity, Func<IProgress<double>?, T> work) =>
        Progress switch
        {
            ProgressStyle.Bar => WithBar(activity, work),
            ProgressStyle.Lines => work(new ProgressLines(Error)),
            _ => work(null),
        };

    private static IAnsiConsole ErrorConsole() =>
        AnsiConsole.Create(
            new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes }
        );

    private static T WithBar<T>(string activity, Func<IProgress<double>?, T> work)
    {
        IAnsiConsole console = ErrorConsole();
        return console.Profile.Capabilities.Ansi && console.Profile.Width > 0
            ? console
                .Progress()
                .AutoClear(true)
                .Columns(
                    new TaskDescriptionColumn(),
                    new ProgressBarColumn(),
                    new PercentageColumn(),
                    new ElapsedTimeColumn()
                )
                .Start(context => work(context.AddTask(activity, maxValue: 1)))
            : work(null);
    }

    private void Say(string kind, Notice notice)
    {
        Say($"{kind} [{notice.Code}]: {notice.Message}");
        if (notice.Particulars is { } particulars)
            Say($"  In your data: {particulars}");
    }
}
