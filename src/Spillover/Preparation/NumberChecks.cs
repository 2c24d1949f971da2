namespace Spillover.Preparation;

/// <summary>The checks of any column that is used as numbers.</summary>
internal static class NumberChecks
{
    /// <summary>
    /// Refuses values that no sum could hold, and points out labels on a column that is used as numbers.
    /// </summary>
    public static Notice? Check(Column column, int[] rows)
    {
        foreach (int row in rows)
        {
            if (Math.Abs(column.Number(row)) > Limits.Magnitude)
            {
                throw new InputException(
                    $"Column {column.Name.Quoted()} is {column.Number(row).Exact()} in "
                        + $"{Table.RowName(row)}, which is infinite or too large. "
                        + "Correct it, or mark it as missing with --na."
                );
            }
        }
        if (column.ValueLabels is not { } labels)
            return null;
        if (
            labels.FirstOrDefault(label =>
                NoAnswers.IsLabel(label.Value) && Array.Exists(rows, row => column.Number(row) == label.Key)
            ) is
            { Value: not null } none
        )
        {
            string name = column.Name.InExpression();
            throw Ambiguities.NoAnswer.Ask(
                $"Column {column.Name.Quoted()} is used as numbers, and its value {none.Key.Exact()} has the label {none.Value.Quoted()}.",
                NoAnswers.Mark(column, none.Key.Exact()),
                $"{name}={name} + 0".InShell()
            );
        }

        string[] inUse =
        [
            .. rows.Select(column.Number)
                .Where(labels.ContainsKey)
                .Distinct()
                .Order()
                .Select(value => $"{value.Exact()} = {labels[value].Quoted()}"),
        ];
        return inUse.Length == 0
            ? null
            : new Notice(
                "labels-on-numbers",
                $"Column {column.Name.Quoted()} is used as numbers, though some of "
                    + $"its values have labels: {inUse.Listed()}. "
                    + "If one stands for no answer, give its label to --na."
            );
    }
}
