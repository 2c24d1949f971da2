using System.Text.RegularExpressions;

namespace Spillover.Input.Expressions;

/// <summary>The columns that --define derives, in order, each from the file's and the earlier ones.</summary>
internal sealed partial class Definitions
{
    public const string UndefinedCode = "undefined-values";

    private readonly (string Name, Formula Formula)[] _steps;
    private readonly IReadOnlyList<string> _cluster;

    public Definitions(IReadOnlyList<string> texts, IReadOnlyList<string> cluster)
    {
        _steps = [.. texts.Select(Parse)];
        _cluster = cluster;
    }

    /// <summary>The cluster columns that come from the file, directly or as copies.</summary>
    public IEnumerable<string> SourceIds => Origins(_cluster);

    /// <summary>The same for any columns.</summary>
    public IEnumerable<string> Origins(IEnumerable<string> names) =>
        names.Select(name => Origin(name, _steps.Length)).OfType<string>();

    /// <summary>The file's columns behind these names, the condition and the definitions.</summary>
    public IEnumerable<string> SourceColumns(IEnumerable<string> used, string[] conditions) =>
        Undefined(conditions)
            .Where(name => !IsSpecial(name))
            .Select(name => name.Text)
            .Concat(used.Where(name => !IsDefined(name, _steps.Length)))
            .Concat(SourceIds);

    /// <summary>N and NA, where they are used. A column of just that name, in capitals, keeps its meaning.</summary>
    public IEnumerable<string> ShadowingColumns(string[] conditions) =>
        Undefined(conditions).Where(IsSpecial).Select(name => name.Text);

    public (Table Table, Messages Messages) Apply(Table table)
    {
        List<Notice> notices = [];
        List<Notice> warnings = [];
        foreach (var (name, formula) in _steps)
        {
            var resolve = Scope(table);
            Column column = formula.Evaluate(name, table, resolve);
            if (IsDifferenceOfDates(formula, resolve))
                column = column.InUnit(TimeUnit.Days);
            if (Shadowing(formula, table) is { } shadowed && !notices.Contains(shadowed))
                notices.Add(shadowed);
            if (Undefined(column, formula, resolve) is { } undefined)
                warnings.Add(undefined);
            if (Table.Has(table.SourceNames, name))
                notices.Add(new Notice("column-replaced", $"--define replaces the column {name.Quoted()}."));
            table = table.Including(column);
        }

        return (table, new Messages(notices, warnings));
    }

    /// <summary>Where an expression's N is a column of the table.</summary>
    public static Notice? Shadowing(Formula formula, Table table) =>
        formula.Names.Any(name => name.IsClusterSize) && table.SourceNames.Contains("N")
            ? new Notice(
                "column-not-size",
                "In --where and --define, N is the column of that name, and not the cluster size."
            )
            : null;

    /// <summary>
    /// What names mean in --define and --where. N counts the table's rows in a cluster, before any is left out.
    /// </summary>
    public Func<Name, Variable> Scope(Table table)
    {
        Dictionary<Name, Variable> known = [];
        return name => known.TryGetValue(name, out var variable) ? variable : known[name] = Resolve(name);

        Variable Resolve(Name name)
        {
            if (IsSpecial(name) && !table.SourceNames.Contains(name.Text))
                return name.IsClusterSize ? ClusterSizes(table) : new Variable(_ => double.NaN);

            return Variable.Of(table[name.Text], null);
        }
    }

    private static bool IsDifferenceOfDates(Formula formula, Func<Name, Variable> resolve) =>
        formula.Names.ToArray() is [var first, var second]
        && new[] { first, second }.All(name => resolve(name).Column?.Kind == ColumnKind.Date)
        && new[] { $"{first.Text}-{second.Text}", $"{second.Text}-{first.Text}" }
            .Select(Bare)
            .Contains(Bare(formula.Text));

    private static string Bare(string text) => string.Concat(text.Where(letter => letter is not (' ' or '[' or ']')));

    private static bool IsSpecial(Name name) => name.IsClusterSize || name.IsMissingValue;

    private static (string, Formula) Parse(string text) =>
        Definition().Match(text) is { Success: true } match
            ? (match.Groups["name"].Value.Trim(), Formula.Parse(match.Groups["formula"].Value.Trim()))
            : throw new InputException(
                $"--define {text.Quoted()} is not NAME=EXPRESSION. Write it as 'adult=age >= 18', say."
            );

    /// <summary>A missing result from inputs that are all there, as for the logarithm of a negative number.</summary>
    private static Notice? Undefined(Column column, Formula formula, Func<Name, Variable> resolve)
    {
        Variable[] inputs = [.. formula.Names.Select(resolve)];
        bool Lacks(Variable input, int row) =>
            input.Column?.IsMissing(row) ?? double.IsNaN(input.Number?.Invoke(row) ?? 0);
        int[] rows =
        [
            .. Enumerable
                .Range(0, column.Length)
                .Where(row => column.IsMissing(row) && !Array.Exists(inputs, input => Lacks(input, row))),
        ];
        return rows.Length == 0
            ? null
            : new Notice(
                UndefinedCode,
                $"{column.Name}={formula.Text} has no value in {rows.Length.Counted("row")}, and is missing there. Say what it should be with if(); NA stands for missing."
            )
            {
                Particulars = $"the first is {Table.RowName(rows[0])}",
            };
    }

    [GeneratedRegex(
        @"^\s*(\[(?<name>[^\]]+)\]\s*|(?<name>[^=<>!\[\]\s][^=<>!\[\]]*))=(?<formula>[^=].*)$",
        RegexOptions.Singleline
    )]
    private static partial Regex Definition();

    private bool IsDefined(string name, int steps) => Table.Has(_steps.Take(steps).Select(step => step.Name), name);

    private string? Origin(string name, int steps)
    {
        int step = Array.FindLastIndex(_steps[..steps], step => Table.SameName(step.Name, name));
        return step < 0 ? name
            : _steps[step].Formula.OnlyName is { } copied && !IsSpecial(copied) ? Origin(copied.Text, step)
            : null;
    }

    private IEnumerable<Name> Undefined(string[] conditions) =>
        _steps
            .Select(step => step.Formula)
            .Concat(conditions.Select(Formula.Parse))
            .SelectMany((formula, index) => formula.Names.Where(name => !IsDefined(name.Text, index)));

    private Variable ClusterSizes(Table table)
    {
        if (_cluster.Count == 0)
            throw new InputException("N is the cluster size, but no cluster is named. Give --cluster.");

        Column[] ids = [.. _cluster.Select(name => table[name])];
        var (rows, _, starts) = ClusterKeys.Group(
            ids,
            [.. Enumerable.Range(0, table.RowCount).Where(row => !Array.Exists(ids, id => id.IsMissing(row)))]
        );
        double[] sizes = new double[table.RowCount];
        Array.Fill(sizes, double.NaN);
        for (int c = 0; c + 1 < starts.Length; c++)
        {
            foreach (int row in rows.AsSpan(starts[c]..starts[c + 1]))
                sizes[row] = starts[c + 1] - starts[c];
        }
        return new Variable(row => sizes[row]);
    }
}
