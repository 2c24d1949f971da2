using System.CommandLine;
using System.Numerics;

namespace Spillover.Cli.Options;

internal enum OutputFormat
{
    Table,
    Csv,
    Json,
    Latex,
    Markdown,
}

/// <summary>The formats of a command that prints no estimates.</summary>
internal enum PlainFormat
{
    Table = OutputFormat.Table,
    Csv = OutputFormat.Csv,
    Json = OutputFormat.Json,
}

/// <summary>
/// Adds options to a command. Each is taken as text and converted by its syntax, so that every refusal names its cure
/// in the same way.
/// </summary>
internal static class Define
{
    private const string FormatHelp = "What standard output gets [default: table]";

    /// <summary>The option's arguments; null if it is absent.</summary>
    public static Func<ParseResult, string[]?> Arguments(
        this Command command,
        string name,
        string placeholder,
        Arity arity,
        string help,
        bool required = false
    )
    {
        Option option = arity switch
        {
            Arity.Switch => new Option<bool>(name),
            Arity.One => new Option<string>(name),
            _ => new Option<string[]>(name),
        };
        option.Description = help;
        option.HelpName = arity == Arity.Switch ? null : placeholder;
        option.Required = required;
        command.Add(option);
        return parsed =>
            parsed.GetResult(option) is not { Implicit: false } given
            || (option is Option<bool> flag && !parsed.GetValue(flag))
                ? null
                : [.. given.Tokens.Select(token => token.Value)];
    }

    public static Func<ParseResult, T?> Option<T>(this Command command, string name, Syntax<T> syntax, string help)
    {
        var arguments = command.Arguments(name, syntax.Placeholder, syntax.Arity, help);
        return parsed => arguments(parsed) is { } texts ? syntax.Parse(name, texts) : default;
    }

    public static Func<ParseResult, string?> Text(this Command command, string name, string value, string help) =>
        command.Option(name, Syntax.Text(value), help);

    public static Func<ParseResult, IReadOnlyList<string>?> List(
        this Command command,
        string name,
        string value,
        string help
    ) => command.Option(name, Syntax.List(value), help);

    public static Func<ParseResult, T?> Number<T>(this Command command, string name, string help)
        where T : struct, INumber<T> => command.Option(name, Syntax.Number<T>(), help);

    public static Func<ParseResult, string> Argument(this Command command, string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        command.Add(argument);
        return parsed => parsed.GetRequiredValue(argument);
    }

    public static Func<ParseResult, OutputFormat> Format(this Command command)
    {
        var format = command.Option("--format", Syntax.Choice<OutputFormat>(), FormatHelp);
        return parsed => format(parsed) ?? default;
    }

    public static Func<ParseResult, OutputFormat> PlainFormat(this Command command)
    {
        var format = command.Option("--format", Syntax.Choice<PlainFormat>(), FormatHelp);
        return parsed => (OutputFormat)(format(parsed) ?? default);
    }
}
