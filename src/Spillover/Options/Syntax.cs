using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace Spillover.Options;

internal enum Arity
{
    One,

    /// <summary>Items between commas, in one argument or several.</summary>
    List,

    /// <summary>One item in each of several arguments.</summary>
    Repeated,

    /// <summary>No argument.</summary>
    Switch,
}

/// <summary>
/// How an option's value is written. Parse gets the option's name, for its refusals, and its arguments.
/// </summary>
internal sealed record Syntax<T>(string Placeholder, Arity Arity, Func<string, string[], T> Parse)
{
    public Syntax<TResult> Then<TResult>(Func<string, T, TResult> convert) =>
        new(Placeholder, Arity, (name, texts) => convert(name, Parse(name, texts)));
}

internal static partial class Syntax
{
    public static Syntax<bool> Switch { get; } = new("", Arity.Switch, (_, _) => true);

    /// <summary>One column or several, kept as one text.</summary>
    public static Syntax<string?> Key { get; } = new("COLUMNS", Arity.Repeated, (_, texts) => string.Join(',', texts));

    public static string Joined(IEnumerable<string> items) => string.Join(',', items.Select(Bracketed));

    /// <summary>So that a name with a comma stays one item of a list.</summary>
    public static string Bracketed(string item) => item.Contains(',') ? $"[{item}]" : item;

    public static Syntax<string?> Text(string placeholder) => new(placeholder, Arity.One, (_, texts) => texts[0]);

    public static Syntax<IReadOnlyList<string>?> Repeated(string placeholder) =>
        new(placeholder, Arity.Repeated, (_, texts) => texts);

    /// <summary>An item that holds a comma goes in [brackets].</summary>
    public static Syntax<IReadOnlyList<string>?> List(string placeholder) =>
        new(placeholder, Arity.List, (_, texts) =>
            [.. texts.SelectMany(Items).Select(item => item.Trim()).Where(item => item.Length > 0)]
        );

    public static Syntax<T?> Number<T>()
        where T : struct, INumber<T> =>
        new(typeof(T) == typeof(double) ? "X" : "N", Arity.One, (name, texts) => ParseNumber<T>(name, texts[0]));

    public static Syntax<T?> Choice<T>()
        where T : struct, Enum
    {
        string[] names = Array.ConvertAll(Enum.GetNames<T>(), choice => choice.ToLowerInvariant());
        return new(string.Join('|', names), Arity.One, (name, texts) =>
            Enum.GetValues<T>()[IndexOf(name, texts[0], names)]
        );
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

    public static int IndexOf(string option, string given, string[] choices) =>
        Array.IndexOf(choices, given.Trim().ToLowerInvariant()) is >= 0 and var index
            ? index
            : throw new InputException($"{option} does not know {given.Quoted()}. Choose from {choices.Listed()}.");

    /// <summary>The arguments that give an option this value; none for null, false or an empty list.</summary>
    public static string[] Arguments(string name, Arity arity, object? value) =>
        value switch
        {
            null or false or IReadOnlyList<string> { Count: 0 } => [],
            true => [name],
            IReadOnlyList<string> items when arity == Arity.Repeated =>
            [
                .. items.SelectMany(item => Arguments(name, Arity.One, item)),
            ],
            IReadOnlyList<string> items => Arguments(name, Arity.One, Joined(items)),
            string text => text.StartsWith('-') ? [$"{name}={text}"] : [name, text],
            double number => Arguments(name, arity, number.Exact()),
            _ => Arguments(name, arity, Convert.ToString(value, CultureInfo.InvariantCulture)),
        };

    private static IEnumerable<string> Items(string text) =>
        text.Contains('[') ? Item().Matches(text).Select(match => match.Groups["item"].Value) : text.Split(',');

    [GeneratedRegex(@"\s*\[(?<item>[^\]]*,.*?)\]\s*(?=,|$)|(?<item>[^,]+)")]
    private static partial Regex Item();
}
