using System.CommandLine;
using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace Spillover.Cli.Options;

internal enum OutputFormat
{
    Table,
    Csv,
    Json,
}

/// <summary>
/// Adds options to a command. Each is taken as text and converted here, so that every refusal names its cure in the
/// same way.
/// </summary>
internal static partial class Define
{
    public static Func<ParseResult, string?> Text(
        this Command command,
        string name,
        string value,
        string description,
        bool required = false
    )
    {
        var option = new Option<string>(name)
        {
            Description = description,
            HelpName = value,
            Required = required,
        };
        command.Add(option);
        return parsed => parsed.GetValue(option);
    }

    public static Func<ParseResult, string> Argument(this Command command, string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        command.Add(argument);
        return parsed => parsed.GetRequiredValue(argument);
    }

    public static Func<ParseResult, string[]?> Repeated(
        this Command command,
        string name,
        string value,
        string description,
        bool required = false
    )
    {
        var option = new Option<string[]>(name)
        {
            Description = description,
            HelpName = value,
            Required = required,
        };
        command.Add(option);
        return parsed => parsed.GetResult(option) is null ? null : parsed.GetValue(option);
    }

    /// <summary>
    /// Items are separated by commas, and one that holds a comma goes in [brackets]. Null if the option is absent.
    /// </summary>
    public static Func<ParseResult, string[]?> List(
        this Command command,
        string name,
        string value,
        string description,
        bool required = false
    )
    {
        var texts = command.Repeated(name, value, description, required);
        return parsed =>
            texts(parsed)?.SelectMany(Items).Select(item => item.Trim()).Where(item => item.Length > 0).ToArray();

        static IEnumerable<string> Items(string text) =>
            text.Contains('[') ? Item().Matches(text).Select(match => match.Groups["item"].Value) : text.Split(',');
    }

    public static Func<ParseResult, T?> Number<T>(this Command command, string name, string description)
        where T : struct, INumber<T>
    {
        bool whole = typeof(T) != typeof(double);
        var text = command.Text(name, whole ? "N" : "X", description);
        return parsed => text(parsed) is { } given ? ParseNumber<T>(name, given) : null;
    }

    public static T ParseNumber<T>(string name, string text)
        where T : struct, INumber<T>
    {
        bool whole = typeof(T) != typeof(double);
        return
            T.TryParse(
                text,
                whole ? NumberStyles.Integer : NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out T value
            ) && T.IsFinite(value)
            ? value
            : throw new InputException(
                $"{name} is {text.Quoted()}. Give {(whole ? "a whole number" : "a number, with a decimal point")}."
            );
    }

    /// <summary>The default is the enumeration's first member.</summary>
    public static Func<ParseResult, T> Choice<T>(this Command command, string name, string description)
        where T : struct, Enum
    {
        string[] names = Array.ConvertAll(Enum.GetNames<T>(), choice => choice.ToLowerInvariant());
        var text = command.Text(name, string.Join('|', names), $"{description} [default: {names[0]}]");
        return parsed => text(parsed) is { } given ? Enum.GetValues<T>()[IndexOf(name, given, names)] : default;
    }

    public static int IndexOf(string option, string given, string[] choices) =>
        Array.IndexOf(choices, given.Trim().ToLowerInvariant()) is >= 0 and var index
            ? index
            : throw new InputException($"{option} does not know {given.Quoted()}. Choose from {choices.Listed()}.");

    public static Func<ParseResult, OutputFormat> Format(this Command command) =>
        command.Choice<OutputFormat>("--format", "What standard output gets");

    public static Func<ParseResult, int?> Threads(this Command command)
    {
        var threads = command.Number<int>(
            "--threads",
            "The most threads to use; results do not depend on it [default: all]"
        );
        return parsed =>
            threads(parsed) is var count && count < 1
                ? throw new InputException($"--threads is {count}. Give 1 or more.")
                : count;
    }

    [GeneratedRegex(@"\s*\[(?<item>[^\]]*,.*?)\]\s*(?=,|$)|(?<item>[^,]+)")]
    private static partial Regex Item();
}
