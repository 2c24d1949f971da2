using System.Text.RegularExpressions;
using Spillover.Data;
using Spillover.Preparation;

namespace Spillover.Panels;

/// <summary>A long table's rows by unit and period. What cannot be a panel is refused, with its rows.</summary>
internal sealed partial class PanelRows
{
    public const int Never = int.MaxValue;
    private const int MostPeriods = 200;

    private readonly Column _id;

    public PanelRows(Selection selection, AnalysisOptions options)
    {
        _id = selection.Table[options.Id ?? ""];
        Column period = selection.Table[options.Period ?? ""];
        if (selection.Rows.FirstOrDefault(row => _id.IsMissing(row) || period.IsMissing(row), -1) is >= 0 and var gap)
        {
            throw new InputException(
                $"The id or the period is missing in {Table.RowName(gap)}. Complete it, or leave such rows out with --where."
            );
        }
        var (periodOf, names) = Order(period, selection.Rows);
        Periods = names;
        var (rows, _, starts) = ClusterKeys.Group([_id], selection.Rows);
        if (starts.Length - 1 == rows.Length || names.Length < 2)
            throw new InputException($"No unit of {_id.Name.Quoted()} has rows for two periods. {Phrases.Reshaping}");
        ByUnit =
        [
            .. starts.Zip(starts.Skip(1), (start, end) => Place(rows[start..end], periodOf, selection.Roles.Cluster)),
        ];
        var treatment = ResponseCoding.Treatment(selection.Roles.Treatment, selection.Rows, options.Treated);
        TreatedLevel = treatment.One ?? "1";
        double[] treated = ByRow(treatment.Values, selection);
        Starts = Array.ConvertAll(ByUnit, own => StartOf(own, treated));
        Outcome = ResponseCoding.Outcome(selection.Roles.Outcome, selection.Rows, options.Event);
        Outcomes = ByRow(Outcome.Values, selection);
    }

    public string[] Periods { get; }

    /// <summary>Each unit's row in each period, or −1.</summary>
    public int[][] ByUnit { get; }

    /// <summary>Each unit's first treated period, or <see cref="Never"/>.</summary>
    public int[] Starts { get; }

    public string TreatedLevel { get; }

    public ResponseCoding.Coded Outcome { get; }

    /// <summary>By row.</summary>
    public double[] Outcomes { get; }

    public int FirstRow(int unit) => Array.Find(ByUnit[unit], row => row >= 0);

    /// <summary>The last period in which the unit has a row and is untreated, or −1.</summary>
    public int LastUntreated(int unit) =>
        ByUnit[unit].AsSpan(0, Math.Min(Starts[unit], Periods.Length)).LastIndexOfAnyExcept(-1);

    private static double[] ByRow(double[] values, Selection selection)
    {
        double[] byRow = new double[selection.Table.RowCount];
        foreach (var (row, value) in selection.Rows.Zip(values))
            byRow[row] = value;
        return byRow;
    }

    /// <summary>Numbers, dates and labelled codes have their order, a factor has its own, and texts go by the number in them.</summary>
    private static (int[] ByRow, string[] Names) Order(Column period, int[] rows)
    {
        period.RequireSound();
        var (codes, examples) = period.Distinct(rows, asText: false);
        if (examples.Count > MostPeriods)
        {
            throw new InputException(
                $"{period.Name.Quoted()} has {examples.Count.Grouped()} periods, and the limit is {MostPeriods}. Group them with --define."
            );
        }
        string[] texts = [.. examples.Select(row => period.Text(row) ?? "")];
        if (
            period is { Order: null, Numbers: null }
            && texts.DistinctBy(text => Digits().Replace(text, "#")).Count() > 1
        )
        {
            throw new InputException(
                $"The order of the periods {texts.Select(Phrases.Quoted).Listed()} is not known. Number them, as in "
                    + $"--define \"wave=if([{period.Name}] == '{texts[0]}', 1, 2)\" --period wave."
            );
        }

        int[] order =
        [
            .. Enumerable
                .Range(0, texts.Length)
                .OrderBy(level => period.Rank(examples[level]))
                .ThenBy(level => period.Number(examples[level]))
                .ThenBy(
                    level =>
                        string.Concat(
                            Digits()
                                .Matches(texts[level])
                                .OrderBy(number => number.Length != 4)
                                .Select(number => number.Value.PadLeft(20, '0'))
                        ),
                    StringComparer.Ordinal
                ),
        ];
        int[] byRow = new int[period.Length];
        foreach (var (row, code) in rows.Zip(codes))
            byRow[row] = Array.IndexOf(order, code);
        return (byRow, Array.ConvertAll(order, level => GroupCoding.Label(period, examples[level])));
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private int[] Place(int[] rows, int[] periodOf, Column[] cluster)
    {
        int[] byPeriod = new int[Periods.Length];
        Array.Fill(byPeriod, -1);
        foreach (int row in rows)
        {
            if (byPeriod[periodOf[row]] is >= 0 and var earlier)
            {
                throw Fault(
                    $"is twice in the period {Periods[periodOf[row]].Quoted()}",
                    earlier,
                    row,
                    "Keep one row, or give each unit an id of its own"
                );
            }
            if (
                Array.Exists(cluster, key =>
                    key.Text(row) != key.Text(rows[0])
                    && IdSpelling.Canonical(IdSpelling.Of(key, row))
                        != IdSpelling.Canonical(IdSpelling.Of(key, rows[0]))
                )
            )
            {
                throw Fault(
                    "changes cluster",
                    rows[0],
                    row,
                    "Give it one cluster; if ids restart in each cluster, make them unique with --define"
                );
            }
            byPeriod[periodOf[row]] = row;
        }

        return byPeriod;
    }

    private int StartOf(int[] rows, double[] treated)
    {
        int start = Array.FindIndex(rows, row => row >= 0 && treated[row] == 1);
        return start < 0 ? Never
            : Array.FindIndex(rows, start, row => row >= 0 && treated[row] == 0) is >= 0 and var stop
                ? throw Fault(
                    "is treated and later untreated",
                    rows[start],
                    rows[stop],
                    "Treatment must stay on: recode it as ever treated so far, or leave such units out with --where"
                )
            : start;
    }

    private InputException Fault(string problem, int first, int second, string cure) =>
        new(
            $"The unit {IdSpelling.Of(_id, first).Quoted()} {problem}, in {Table.RowName(first)} and {Table.RowName(second)}. {cure}."
        );
}
