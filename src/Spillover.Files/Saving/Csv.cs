using System.Buffers;
using Spillover.Simulation;

namespace Spillover.Files.Saving;

/// <summary>
/// The CSV files that we write: full precision, empty where a cell does not apply, and no text that a spreadsheet would
/// run.
/// </summary>
internal static class Csv
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    private static readonly (string Name, Func<StudyRow, object?> Value)[] StudyColumns =
    [
        ("policy", row => row.Policy),
        ("parameter", row => row.Parameter),
        ("reference", row => row.Reference),
        ("estimand", row => row.Name),
        ("truth", row => row.Truth),
        ("bias", row => row.Bias),
        ("rmse", row => row.Rmse),
        ("mean_std_error", row => row.MeanStdError),
        ("empirical_std_error", row => row.EmpiricalStdError),
        ("coverage", row => row.Coverage),
        ("band_coverage", row => row.BandCoverage),
        ("replicates", row => row.Replicates),
        ("clusters", row => row.Clusters),
        ("failed", row => row.Failed),
        ("power", row => row.Power),
        ("bias_mcse", row => row.BiasMcse),
        ("rmse_mcse", row => row.RmseMcse),
        ("mean_std_error_mcse", row => row.MeanStdErrorMcse),
        ("empirical_std_error_mcse", row => row.EmpiricalStdErrorMcse),
        ("coverage_mcse", row => row.CoverageMcse),
        ("band_coverage_mcse", row => row.BandCoverageMcse),
        ("power_mcse", row => row.PowerMcse),
        ("warned", row => row.Warned),
        ("coverage_warned", row => row.CoverageWarned),
        ("coverage_unwarned", row => row.CoverageUnwarned),
        ("extrapolated", row => row.Extrapolated),
    ];

    private static readonly (string Name, Func<Estimate, object?> Value)[] EstimateColumns =
    [
        ("policy", row => row.Policy),
        ("parameter", row => row.Parameter),
        ("reference", row => row.Reference),
        ("estimand", row => row.Name),
        ("estimate", row => row.Value),
        ("std_error", row => row.StdError),
        ("conf_low", row => row.ConfLow),
        ("conf_high", row => row.ConfHigh),
        ("p_value", row => row.PValue),
    ];

    public static void WriteEstimates(TextWriter output, IReadOnlyList<Estimate> estimates) =>
        Write(
            output,
            estimates,
            [
                .. EstimateColumns,
                .. Present(estimates, ("p_adjusted", row => row.PAdjusted)),
                ("band_low", row => row.BandLow),
                ("band_high", row => row.BandHigh),
                .. Present(
                    estimates,
                    ("group", row => row.Group),
                    ("horizon", row => row.Horizon),
                    ("ring", row => row.Ring),
                    ("since", row => row.Since),
                    ("term", row => row.Term),
                    ("outcome", row => row.Outcome)
                ),
                ("degrees_of_freedom", row => row.DegreesOfFreedom),
                ("doubts", row => row.DoubtText),
            ]
        );

    public static void WriteStudy(TextWriter output, IReadOnlyList<StudyRow> rows) =>
        Write(
            output,
            rows,
            [
                .. StudyColumns,
                .. Present(
                    rows,
                    ("group", row => row.Group),
                    ("horizon", row => row.Horizon),
                    ("ring", row => row.Ring),
                    ("since", row => row.Since),
                    ("term", row => row.Term)
                ),
            ]
        );

    /// <summary>The text that a cell of ours was written from.</summary>
    public static string Text(string cell) => cell is ['\'', .. var text] && IsFormula(text) ? text : cell;

    public static void WriteTable(TextWriter output, Table table) =>
        Write(
            output,
            table.Columns.Select(column => column.Name),
            Enumerable
                .Range(0, table.RowCount)
                .Select(row =>
                    table.Columns.Select(column =>
                        column.Codes is null ? column.Number(row) : (object?)column.Text(row)
                    )
                )
        );

    public static void Write(TextWriter output, IEnumerable<string> header, IEnumerable<IEnumerable<object?>> rows)
    {
        foreach (var row in rows.Prepend(header))
        {
            output.Write(string.Join(',', row.Select(Cell)));
            output.Write('\n');
        }
    }

    /// <summary>The same writing, for a file of a saved run.</summary>
    public static Action<Stream> ToFile(Action<TextWriter> write) =>
        stream =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true);
            write(writer);
        };

    /// <summary>An optional column is written only if some row has a value in it.</summary>
    private static IEnumerable<(string Name, Func<T, object?> Value)> Present<T>(
        IReadOnlyList<T> rows,
        params (string Name, Func<T, object?> Value)[] optional
    ) => optional.Where(column => rows.Any(row => column.Value(row) is not null));

    private static void Write<T>(
        TextWriter output,
        IReadOnlyList<T> rows,
        (string Name, Func<T, object?> Value)[] columns
    ) =>
        Write(
            output,
            columns.Select(column => column.Name),
            rows.Select(row => columns.Select(column => column.Value(row)))
        );

    private static bool IsFormula(string text) =>
        (text is ['\t' or '\r', ..] || text.TrimStart() is ['=' or '+' or '-' or '@', ..])
        && !Phrases.TryNumber(text, out _);

    private static string Cell(object? value)
    {
        if (value is not string text)
        {
            return value is double number ? (double.IsFinite(number) ? number.Exact() : "")
                : value is int whole ? ((double)whole).Exact()
                : "";
        }
        // The apostrophe tells a spreadsheet that what follows is text.
        if (IsFormula(text))
            text = "'" + text;

        return text.ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
