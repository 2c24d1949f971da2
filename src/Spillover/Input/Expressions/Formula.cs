using System.Globalization;
using System.Text.RegularExpressions;
using NCalc;
using NCalc.Exceptions;

namespace Spillover.Input.Expressions;

/// <summary>
/// A parsed expression. NCalc parses it, but never evaluates it: <see cref="FormulaCompiler"/> does, and knows only
/// arithmetic, comparisons and a fixed list of functions.
/// </summary>
internal sealed partial class Formula
{
    private readonly LogicalExpression _tree;
    private readonly List<Name> _names = [];
    private readonly Dictionary<string, object> _atoms = [];

    private Formula(string text)
    {
        Text = text;
        if (text.Length > Limits.ExpressionLength)
        {
            throw Error(
                $"it is longer than {Limits.ExpressionLength.Grouped()} characters. Compute part of it as a column"
            );
        }

        int depth = 0;
        // Names, texts and numbers are swapped for plain identifiers, so that NCalc's own literals and escapes play no
        // part.
        string plain = Token()
            .Replace(text, token =>
            {
                depth +=
                    token.Value == "(" ? 1
                    : token.Value == ")" ? -1
                    : 0;
                return depth <= Limits.ExpressionDepth
                    ? Rewrite(token)
                    : throw Error($"it nests more than {Limits.ExpressionDepth} deep. Simplify it");
            });
        try
        {
            _tree = LogicalExpressionParser.Parse(
                plain,
                new LogicalExpressionParserOptions(),
                CultureInfo.InvariantCulture,
                default
            );
        }
        catch (Exception failure) when (failure is NCalcException or InvalidOperationException)
        {
            throw new InputException(
                $"Cannot read the expression {text.Quoted()}. Check its operators and parentheses; "
                    + "put text in quotes, a name with spaces in [brackets], and a negative power in (parentheses).",
                failure
            );
        }
    }

    public string Text { get; }

    public IReadOnlyList<Name> Names => _names;

    /// <summary>The name, if that is all there is.</summary>
    public Name? OnlyName => Atom(_tree) as Name;

    public static Formula Parse(string text) => new(text);

    /// <summary>A function of the row. Conditions give 0 or 1, and a missing value gives NaN.</summary>
    public Func<int, double> Compile(Func<Name, Variable> resolve) => new FormulaCompiler(this, resolve).Compile(_tree);

    /// <summary>The same, but a yes/no column on its own counts by its labels and not by its codes.</summary>
    public Func<int, double> CompileCondition(Func<Name, Variable> resolve, Table? table = null) =>
        new FormulaCompiler(this, resolve, table).Truth(_tree);

    /// <summary>
    /// Its value in each row: a copy of a column, a category if it chooses among texts, or else numbers.
    /// </summary>
    public Column Evaluate(string name, Table table, Func<Name, Variable> resolve)
    {
        int rows = table.RowCount;
        if (OnlyName is { } only && resolve(only).Column is { } column)
            return column.Renamed(name);
        var compiler = new FormulaCompiler(this, resolve, table);
        return compiler.Choice(_tree) is { } choose
            ? Column.OfText(name, Enumerable.Range(0, rows).Select(choose))
            : Column.OfNumbers(name, Enumerable.Range(0, rows).Select(compiler.Compile(_tree)));
    }

    /// <summary>The name, text or number that a node stands for; null for anything compound.</summary>
    public object? Atom(LogicalExpression node) =>
        node is Identifier identifier ? _atoms.GetValueOrDefault(identifier.Name) : null;

    public InputException Error(string problem) =>
        new(
            $"In the expression {Text.Quoted()}, {problem}{(problem.EndsWith('?') || problem.EndsWith('.') ? "" : ".")}"
        );

    [GeneratedRegex(
        """\[(?<column>[^\]]*)\]|`(?<column>[^`]*)`|'(?<text>[^']*)'|"(?<text>[^"]*)"|(?<number>([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)|(?<word>[\p{L}_][\w.]*)(?<call>\s*\()?|&&?|\|\|?|\S"""
    )]
    private static partial Regex Token();

    private string Rewrite(Match token)
    {
        if (token.Groups["column"].Success)
            return Stand(new Name(token.Groups["column"].Value, Bracketed: true));
        if (token.Groups["text"].Success)
            return Stand(token.Groups["text"].Value);
        if (token.Groups["number"].Success)
            return Stand(double.Parse(token.Value, CultureInfo.InvariantCulture));
        if (token.Groups["word"] is { Success: true, Value: var word })
        {
            bool isCall = token.Groups["call"].Success;
            return word.ToUpperInvariant() switch
            {
                "AND" or "OR" or "NOT" or "IN" => $" {word.ToLowerInvariant()} {(isCall ? "(" : "")}",
                _ when isCall => Stand(word) + "(",
                "TRUE" => Stand(true),
                "FALSE" => Stand(false),
                _ => Stand(new Name(word, Bracketed: false)),
            };
        }
        return token.Value switch
        {
            "^" => "**",
            "&" or "&&" => " and ",
            "|" or "||" => " or ",
            "(" or ")" or "+" or "-" or "*" or "/" or "%" or "<" or ">" or "=" or "!" or "," => token.Value,
            _ => throw Error(
                $"{token.Value.Quoted()} is not an operator, or is not closed. Put text "
                    + "in quotes, and an unusual name in [brackets]"
            ),
        };
    }

    private string Stand(object atom)
    {
        if (atom is Name name && !_names.Contains(name))
            _names.Add(name);
        string identifier = $"v{_atoms.Count}";
        _atoms[identifier] = atom;
        return " " + identifier;
    }
}
