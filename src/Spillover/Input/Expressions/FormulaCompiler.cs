using System.Globalization;
using MathNet.Numerics;
using NCalc;
using ByRow = System.Func<int, double>;

namespace Spillover.Input.Expressions;

/// <summary>
/// Turns a parsed expression into closures. Logic has three values: a missing one leaves the answer open unless the
/// rest settles it.
/// </summary>
internal sealed class FormulaCompiler(Formula formula, Func<Name, Variable> resolve, Table? table = null)
{
    private static readonly Dictionary<string, Func<double, double>> Functions = new(StringComparer.OrdinalIgnoreCase)
    {
        ["abs"] = Math.Abs,
        ["sqrt"] = Math.Sqrt,
        ["exp"] = Math.Exp,
        ["log"] = Math.Log,
        ["expit"] = Kernels.Expit,
        ["logit"] = Kernels.Logit,
        ["pnorm"] = value => SpecialFunctions.Erfc(-value / Math.Sqrt(2)) / 2,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tanh"] = Math.Tanh,
        ["floor"] = Math.Floor,
        ["ceiling"] = Math.Ceiling,
        ["round"] = value => Math.Round(value, MidpointRounding.AwayFromZero),
    };

    public ByRow Compile(LogicalExpression node) =>
        formula.Atom(node) switch
        {
            double number => _ => number,
            bool truth => _ => truth ? 1 : 0,
            Name name => Numbers(name),
            string text => throw formula.Error(
                $"the text {text.Quoted()} can only be compared with a column, by ==, != or in"
            ),
            _ => node switch
            {
                BinaryExpression binary => Binary(binary),
                UnaryExpression { Type: UnaryExpressionType.Positive } plus => Compile(plus.Expression),
                UnaryExpression { Type: UnaryExpressionType.Negate } minus => Apply(
                    value => -value,
                    Compile(minus.Expression)
                ),
                UnaryExpression { Type: UnaryExpressionType.Not } not => Not(Condition(not.Expression)),
                Function call => Call(formula.Atom(call.Identifier) as string ?? "", [.. call.Parameters]),
                _ => throw Unsupported(),
            },
        };

    public ByRow Truth(LogicalExpression node) => ColumnOf(node)?.Truth() ?? Compile(node);

    /// <summary>For a text, or an if() with texts among its results; otherwise null.</summary>
    public Func<int, string?>? Choice(LogicalExpression node)
    {
        if (formula.Atom(node) is string text)
            return _ => text;
        if (
            node is not Function call
            || formula.Atom(call.Identifier) is not ("if" or "IF" or "If")
            || call.Parameters.Count != 3
        )
        {
            return ColumnOf(node) is { Column: { } column, Number: null } ? column.Label : null;
        }

        var whenTrue = Choice(call.Parameters[1]);
        var whenFalse = Choice(call.Parameters[2]);
        if (whenTrue is null && whenFalse is null)
            return null;
        whenTrue ??= AsText(call.Parameters[1]);
        whenFalse ??= AsText(call.Parameters[2]);
        ByRow condition = Condition(call.Parameters[0]);
        return row =>
            condition(row) switch
            {
                1 => whenTrue(row),
                0 => whenFalse(row),
                _ => null,
            };
    }

    // Math.Pow gives 1 for some missing inputs.
    private static double Power(double value, double exponent) =>
        double.IsNaN(value) || double.IsNaN(exponent) ? double.NaN : Math.Pow(value, exponent);

    private static ByRow Apply(Func<double, double> function, ByRow argument) => row => function(argument(row));

    private static ByRow Not(ByRow condition) => row => 1 - condition(row);

    private static ByRow Or(ByRow left, ByRow right) =>
        row =>
        {
            double a = left(row),
                b = right(row);
            return a == 1 || b == 1 ? 1 : a + b;
        };

    private static ByRow Compare(ByRow left, ByRow right, Func<double, double, bool> holds) =>
        row =>
        {
            double a = left(row),
                b = right(row);
            return double.IsNaN(a) || double.IsNaN(b) ? double.NaN
                : holds(a, b) ? 1
                : 0;
        };

    private static bool IsOrdering(LogicalExpression node) =>
        (node as BinaryExpression)?.Type
            is BinaryExpressionType.Lesser
                or BinaryExpressionType.LesserOrEqual
                or BinaryExpressionType.Greater
                or BinaryExpressionType.GreaterOrEqual;

    private InputException Unsupported() =>
        formula.Error("an operator is not supported. Use + - * / % ^, comparisons, in, and, or, not");

    private Func<int, string?> AsText(LogicalExpression node)
    {
        if (ColumnOf(node) is { Column: { } column })
            return column.Label;
        ByRow number = Compile(node);
        return row => number(row) is var value && double.IsNaN(value) ? null : value.Exact();
    }

    private ByRow Numbers(Name name)
    {
        Variable variable = resolve(name);
        variable.Column?.RequireSound();
        return variable.Number
            ?? throw formula.Error(
                $"{name.Text.Quoted()} holds text. Compare it with a level in quotes, as in {name.Text} == 'a level'"
            );
    }

    private ByRow Condition(LogicalExpression node)
    {
        ByRow value = Truth(node);
        return row =>
            value(row) is var truth && truth is 0 or 1 or double.NaN
                ? truth
                : throw formula.Error($"{truth.Exact()} stands where true or false is needed. Write a comparison");
    }

    private ByRow Binary(BinaryExpression node)
    {
        var first = node.LeftExpression;
        var second = node.RightExpression;
        if (node.Type is BinaryExpressionType.And or BinaryExpressionType.Or)
        {
            return node.Type == BinaryExpressionType.Or
                ? Or(Condition(first), Condition(second))
                : Not(Or(Not(Condition(first)), Not(Condition(second))));
        }
        // Languages disagree about both of these, so neither gets a guess.
        bool compares =
            IsOrdering(node)
            || node.Type is BinaryExpressionType.Equal or BinaryExpressionType.NotEqual or BinaryExpressionType.In;
        if (compares && first is UnaryExpression { Type: UnaryExpressionType.Not })
            throw formula.Error("it is unclear how far 'not' reaches. Write not (a == b)");
        if (IsOrdering(node) && IsOrdering(first))
            throw formula.Error("comparisons cannot be chained. Write a < b and b < c");

        switch (node.Type)
        {
            case BinaryExpressionType.Equal:
                return Equal(first, second);
            case BinaryExpressionType.NotEqual:
                return Not(Equal(first, second));
            case BinaryExpressionType.In or BinaryExpressionType.NotIn:
                LogicalExpression[] choices = second is LogicalExpressionList list ? [.. list] : [second];
                ByRow any = choices.Select(choice => Equal(first, choice)).Aggregate((ByRow)(_ => 0), Or);
                return node.Type == BinaryExpressionType.In ? any : Not(any);
        }

        ByRow left = compares ? Compared(first, second) : Operand(first, second);
        ByRow right = compares ? Compared(second, first) : Operand(second, first);
        return node.Type switch
        {
            BinaryExpressionType.Plus => row => left(row) + right(row),
            BinaryExpressionType.Minus => row => left(row) - right(row),
            BinaryExpressionType.Times => row => left(row) * right(row),
            BinaryExpressionType.Div => row => left(row) / right(row),
            BinaryExpressionType.Modulo => row => left(row) % right(row),
            BinaryExpressionType.Exponentiation => row => Power(left(row), right(row)),
            BinaryExpressionType.Lesser => Compare(left, right, (a, b) => a < b),
            BinaryExpressionType.LesserOrEqual => Compare(left, right, (a, b) => a <= b),
            BinaryExpressionType.Greater => Compare(left, right, (a, b) => a > b),
            BinaryExpressionType.GreaterOrEqual => Compare(left, right, (a, b) => a >= b),
            _ => throw Unsupported(),
        };
    }

    /// <summary>Beside a date column, a text such as '2019-06-30' is that date.</summary>
    private ByRow Operand(LogicalExpression node, LogicalExpression other)
    {
        if (formula.Atom(node) is not string text || ColumnOf(other)?.Column?.Kind != ColumnKind.Date)
            return Compile(node);
        double days = DateTime.TryParseExact(
            text,
            "yyyy-MM-dd",
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out var date
        )
            ? (date - DateTime.UnixEpoch).TotalDays
            : throw formula.Error($"{text.Quoted()} is not a date. Write it as '2019-06-30'");
        return _ => days;
    }

    /// <summary>
    /// Beside a column, a typed number is taken at the column's precision; beside true or false, a column is its truth.
    /// </summary>
    private ByRow Compared(LogicalExpression node, LogicalExpression other)
    {
        if (formula.Atom(other) is bool)
            return Condition(node);
        if (formula.Atom(node) is Name { IsMissingValue: true } && ColumnOf(node) is null)
            throw formula.Error("nothing compares with NA. Write missing(x)");

        bool isNegated = node is UnaryExpression { Type: UnaryExpressionType.Negate };
        if (
            formula.Atom(isNegated ? ((UnaryExpression)node).Expression : node) is not double typed
            || ColumnOf(other)?.Column is not { } column
        )
        {
            return Operand(node, other);
        }
        double stored = (isNegated ? -typed : typed).AsStoredIn(column);
        return _ => stored;
    }

    private Variable? ColumnOf(LogicalExpression node) =>
        formula.Atom(node) is Name name && resolve(name) is { Column: not null } variable ? variable : null;

    private IEnumerable<Column> Everything(Table whole) =>
        whole.AllColumns.Count() >= whole.SourceNames.Distinct().Count()
            ? whole.Contents
            : throw formula.Error(
                "duplicated() cannot read all of this file's columns. Name those that tell the units apart"
            );

    private Column[] Columns(string function, LogicalExpression[] arguments) =>
        Array.ConvertAll(arguments, argument =>
            ColumnOf(argument)?.Column ?? throw formula.Error($"{function}() groups rows by columns. Give their names")
        );

    private ByRow Equal(LogicalExpression first, LogicalExpression second)
    {
        if (formula.Atom(first) is string or double)
            (first, second) = (second, first);
        // Beside labels, a number is the label that it spells.
        object? level =
            formula.Atom(second) is double number && ColumnOf(first) is { Number: null, Column.Fault: null }
                ? number.Exact()
                : formula.Atom(second);
        if (
            level is not string text
            || ColumnOf(first) is not { Column: { Kind: not ColumnKind.Date } column } variable
        )
        {
            return Compare(Compared(first, second), Compared(second, first), (a, b) => a == b);
        }

        var (codes, examples) = column.Distinct(Kernels.Sequence(column.Length), asText: true);
        if (NamedLevel.Find(column, examples, text) is not { } matches)
        {
            throw formula.Error(
                $"{text.Quoted()} is not a level of {column.Name.Quoted()}. "
                    + $"{Phrases.Suggest(text, [.. examples.Select(row => column.Label(row) ?? "")])}"
            );
        }

        return row => codes[variable.SourceRow(row)] is >= 0 and var code ? (matches[code] ? 1 : 0) : double.NaN;
    }

    private ByRow Call(string name, LogicalExpression[] arguments)
    {
        switch (name.ToUpperInvariant(), arguments)
        {
            case ("MISSING", [var only]) when ColumnOf(only) is { Column: { } column } variable:
                return row => column.IsMissing(variable.SourceRow(row)) ? 1 : 0;
            case ("MISSING", [var only]):
                return Apply(value => double.IsNaN(value) ? 1 : 0, Compile(only));
            case ("ROW", []) when table is not null:
                return row => row + 1;
            case ("DUPLICATED", _) when table is not null:
                return TableFunctions.Duplicated(
                    table.RowCount,
                    arguments is [] ? Everything(table) : Columns(name, arguments)
                );
            case ("MEAN", [var values, .. var groups]) when table is not null:
                return TableFunctions.Mean(table.RowCount, Truth(values), Columns(name, groups));
            case ("IF", [var test, var first, var second]):
                ByRow condition = Condition(test),
                    whenTrue = Compile(first),
                    whenFalse = Compile(second);
                return row =>
                    condition(row) switch
                    {
                        1 => whenTrue(row),
                        0 => whenFalse(row),
                        _ => double.NaN,
                    };
            case ("MIN" or "MAX" or "POW", [var first, var second]):
                ByRow left = Compile(first),
                    right = Compile(second);
                Func<double, double, double> pair = name.ToUpperInvariant() switch
                {
                    "MIN" => Math.Min,
                    "MAX" => Math.Max,
                    _ => Power,
                };
                return row => pair(left(row), right(row));
            case (_, [var only]) when Functions.TryGetValue(name, out var function):
                return Apply(function, Compile(only));
            default:
                throw formula.Error(
                    $"there is no function {name.Quoted()} of {arguments.Length.Counted("argument")}. "
                        + $"Use {string.Join(", ", Functions.Keys)} of one; min, max, pow of "
                        + "two; if(test, a, b); or missing(x)"
                        + (table is null ? "" : "; or row(), duplicated() and mean(x, group)")
                );
        }
    }
}
