using System.CommandLine;
using Spillover.Cli.Commands;
using Spillover.Cli.Help;

namespace Spillover.Cli;

/// <summary>Parses a command line, runs the command, and turns what happened into an exit status.</summary>
internal static class Tool
{
    public const int Success = 0,
        Bug = 1,
        BadInput = 2,
        Interrupted = 130;

    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        try
        {
            Dispatch(arguments, terminal, cancellation);
            terminal.Output.Flush();
            return Success;
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            terminal.SayInterrupted();
            return Interrupted;
        }
        catch (Exception failure) when (Explain(failure) is { } message)
        {
            terminal.Say($"error: {message}");
            return BadInput;
        }
        catch (Exception failure)
        {
            terminal.Error.WriteLine(
                $"Spillover {Product.Version} met a fault of its own. Please report it, "
                    + $"with the command and what follows.\n{failure}"
            );
            return Bug;
        }
    }

    private static string? Explain(Exception failure) =>
        failure switch
        {
            InputException { Question: { } code } => $"{failure.Message} See 'spillover help {code}'.",
            InputException => failure.Message,
            InsufficientMemoryException => failure.Message,
            OutOfMemoryException => "There is not enough memory. Use fewer --threads, policy values or "
                + "--repeats, or allow the job more memory.",
            // What .NET throws for a closed descriptor. Files are opened under a guard that gives its own message.
            UnauthorizedAccessException { InnerException: IOException } => StandardStreams.OutputIsClosed,
            IOException =>
                $"Cannot write the output: {failure.Message.TrimEnd('.')}. Check the free space where it goes.",
            _ => null,
        };

    private static void Dispatch(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        if (arguments is ["--version"])
        {
            terminal.Output.WriteLine(Product.Version);
            return;
        }

        ToolCommand[] commands =
        [
            new EstimateCommand(),
            new DescribeCommand(),
            new ContrastCommand(),
            new ShowCommand(),
            new ReportCommand(),
            new SimulateCommand(),
            new StudyCommand(),
            new MergeCommand(),
            new ExampleCommand(),
            new HelpCommand(),
        ];
        if (arguments is ["help", var name] && Array.Exists(commands, known => known.Name == name))
            arguments = [name, "--help"];

        var help = new System.CommandLine.Help.HelpOption("--help", "-h");
        var version = new Option<bool>("--version") { Description = "Show the version" };
        var root = new Command(
            "spillover",
            "Causal effects of treatment policies when a unit's treatment also affects its neighbours."
        )
        {
            help,
            version,
        };
        Array.ForEach(commands, root.Add);

        // A name or a level may begin with @, which must not be taken for a file of further arguments.
        ParseResult parsed = root.Parse(
            arguments.Length == 0 ? ["--help"] : arguments,
            new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false }
        );
        var command = parsed.CommandResult.Command as ToolCommand;
        if (parsed.Action == help.Action)
        {
            if (command is EstimateCommand or StudyCommand)
                GroupedHelp.Print(command, terminal);
            else
                parsed.Invoke(new InvocationConfiguration { Output = terminal.Output, Error = terminal.Error });
            terminal.Output.WriteLine($"Examples:\n{(command ?? commands[0]).Examples}");
        }
        else if (command is null || parsed.Errors.Count > 0 || parsed.GetResult(version) is { Implicit: false })
        {
            throw new InputException(Misuse(parsed, arguments, commands));
        }
        else
        {
            command.Run(parsed, terminal, cancellation);
        }
    }

    private static string Misuse(ParseResult parsed, string[] arguments, ToolCommand[] commands)
    {
        if (parsed.CommandResult.Command is not ToolCommand command || arguments[0] != command.Name)
            return $"There is no command {arguments[0].Quoted()}. {Phrases.Suggest(arguments[0], [.. commands.Select(known => known.Name)])}";
        string[] options = [.. command.Options.Select(option => option.Name)];
        string problem = arguments
            .Select(argument => argument.Split('=')[0])
            .FirstOrDefault(name => name.StartsWith("--", StringComparison.Ordinal) && !options.Contains(name))
            is { } unknown
            ? $"'spillover {command.Name}' has no option {unknown.Quoted()}. {Phrases.Suggest(unknown, options)}"
            : string.Join(' ', parsed.Errors.Select(error => error.Message).Distinct());
        return $"{problem} See 'spillover {command.Name} --help'.";
    }
}
