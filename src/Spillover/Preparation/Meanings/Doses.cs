namespace Spillover.Preparation.Meanings;

/// <summary>Reads a treatment or an uptake of more than two numbers as an amount, unless those may be codes.</summary>
internal static class Doses
{
    // Threshold: Up to so many whole numbers are `dose-or-codes`, since arms are numbered so, and so are yes, no and no answer.
    private const int MostCodes = 6;

    // Threshold: So are more, if two of them hold this share of the rows, since the rest may all be codes.
    private const double MostInTwo = 0.95;

    /// <summary>Under --dose, two values are an amount too, and so are codes that have labels.</summary>
    public static ResponseCoding.Coded Declared(Column column, int[] rows) =>
        column.Numbers is null
            ? throw new InputException(
                $"--dose needs numbers, and {column.Name.Quoted()} holds labels. Convert it, or name its control with --control."
            )
        : Array.TrueForAll(rows, row => column.Number(row) is 0 or 1 or double.NaN)
            ? throw new InputException(
                $"--dose has no effect, since {column.Name.Quoted()} is only 0 or 1. Leave it out."
            )
        : Amount(column, rows);

    public static ResponseCoding.Coded OfTreatment(Column column, int[] rows, bool isDeclared) =>
        !isDeclared && PossibleCodes(column, rows) is [var least, ..] codes
            ? throw Ambiguities.DoseOrCodes.Ask(
                Finding("treatment", column, codes),
                least.Exact(),
                Stray(column, codes)
            )
            : Amount(column, rows);

    public static ResponseCoding.Coded OfUptake(Column column, int[] rows, bool isDeclared) =>
        !isDeclared && PossibleCodes(column, rows) is [_, ..] codes
            ? throw Ambiguities.UptakeOrCodes.Ask(Finding("uptake", column, codes), Stray(column, codes))
            : Amount(column, rows);

    private static ResponseCoding.Coded Amount(Column column, int[] rows) =>
        ResponseCoding.Quantity(column, rows) is var coded && WildValues.OfCodes(column, rows, "dose") is { } wild
            ? coded with
            {
                Messages = Messages.Join(coded.Messages, Messages.Warning(wild)),
            }
            : coded;

    /// <summary>In order; none if the values can only be amounts.</summary>
    private static double[] PossibleCodes(Column column, int[] rows)
    {
        if (!Array.TrueForAll(rows, row => column.IsMissing(row) || double.IsInteger(column.Number(row))))
            return [];
        var counts = rows.Where(row => !column.IsMissing(row))
            .CountBy(column.Number)
            .OrderByDescending(value => value.Value)
            .ToArray();
        return
            counts.Length <= MostCodes
            || counts[0].Value + counts[1].Value >= MostInTwo * counts.Sum(value => value.Value)
            ? [.. counts.Select(value => value.Key).Order()]
            : [];
    }

    private static string Finding(string role, Column column, double[] codes) =>
        $"The {role} {column.Name.Quoted()} has the values {codes.Select(Phrases.Exact).Listed()}, which may be amounts or codes.";

    private static string Stray(Column column, double[] codes) =>
        NoAnswers.Mark(column, (codes[0] < 0 ? codes[0] : codes[^1]).Exact());
}
