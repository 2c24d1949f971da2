namespace Spillover.Designs.Trials.Lotteries;

/// <summary>Assignments that the user drew, by whatever lottery the experiment had.</summary>
internal sealed class GivenDraws : ILottery
{
    private readonly double[][] _draws;

    public GivenDraws(Units units, Table draws, string id)
    {
        ClusteredData data = units.Data;
        Column ids = Table.Has(draws.SourceNames, id)
            ? draws[id]
            : throw new InputException($"--draws has no column {id.Quoted()}. Give its ids the name that --id has.");
        Column[] columns = [.. draws.Columns.Where(column => column != ids)];
        if (columns.Length < LotterySettings.FewestRedraws)
        {
            throw new InputException(
                $"--draws has {columns.Length.Counted("assignment")}. Give a column for each of at least {LotterySettings.FewestRedraws}, and better 1,000 or more."
            );
        }

        int[] rows = Match(data, data.Table[id], ids);
        Dictionary<string, double> meanings = [];
        foreach (var (unit, row) in data.SourceRows.Index())
            meanings[NamedLevel.Spelling(units.Roles.Treatment.Label(row) ?? "")] = units.Treatment.Values[unit];
        _draws = Array.ConvertAll(columns, column => Read(column, rows, units, meanings));
    }

    public int Count => _draws.Length;

    public void Draw(int redraw, RandomStream random, Span<double> treatment) => _draws[redraw].CopyTo(treatment);

    public double[] Expected(Func<double, double> valueOf)
    {
        double[] expected = new double[_draws[0].Length];
        foreach (double[] draw in _draws)
        {
            for (int unit = 0; unit < expected.Length; unit++)
                expected[unit] += valueOf(draw[unit]);
        }

        return Array.ConvertAll(expected, total => total / _draws.Length);
    }

    public ILottery? Holding(bool[] held) => null;

    /// <summary>Each unit's row of the draws.</summary>
    private static int[] Match(ClusteredData data, Column own, Column given)
    {
        static string Id(Column column, int row) => column.IsMissing(row) ? "" : IdSpelling.Canonical(column, row);
        Dictionary<string, int> rowOf = [];
        for (int row = 0; row < given.Length; row++)
        {
            if (!rowOf.TryAdd(Id(given, row), row))
            {
                throw new InputException(
                    $"--draws has the id {Id(given, row).Quoted()} twice. Give each unit one row."
                );
            }
        }

        string[] ids = Array.ConvertAll(data.SourceRows, row => Id(own, row));
        if (ids.CountBy(id => id).FirstOrDefault(id => id.Value > 1).Key is { } repeated)
        {
            throw new InputException(
                $"The data have the id {repeated.Quoted()} twice, so --draws cannot be matched to them. Give each unit an id of its own."
            );
        }
        string[] absent = [.. ids.Where(id => !rowOf.ContainsKey(id))];
        return absent is []
            ? Array.ConvertAll(ids, id => rowOf[id])
            : throw new InputException(
                $"--draws has no row for {absent.Length.Counted("unit")}: {absent.Select(Phrases.Quoted).Listed(5)}. Check that both files spell the ids alike."
            );
    }

    /// <summary>A draw may spell its levels as the treatment does, or as plain numbers.</summary>
    private static double[] Read(Column column, int[] rows, Units units, Dictionary<string, double> meanings)
    {
        var (codes, examples) = column.Distinct(rows, asText: false);
        double Meaning(int row) =>
            units.Treatment.One is null
                ? column.Number(row)
                : meanings.GetValueOrDefault(
                    NamedLevel.Spelling(column.Label(row) ?? ""),
                    units.Treatment.Levels is [] ? YesNo.Parse(column.Label(row) ?? "") ?? double.NaN : double.NaN
                );
        double[] values = [.. examples.Select(Meaning)];
        double[] draw = new double[rows.Length];
        for (int unit = 0; unit < draw.Length; unit++)
        {
            draw[unit] =
                codes[unit] >= 0 ? values[codes[unit]]
                : units.Data.IsEligible(unit) ? double.NaN
                : 0;
            if (!double.IsFinite(draw[unit]) || (draw[unit] != 0 && !units.Data.IsEligible(unit)))
            {
                throw new InputException(
                    $"In --draws, {column.Name.Quoted()} is {column.Label(rows[unit])?.Quoted() ?? "missing"} in {Table.RowName(rows[unit])}, which is no treatment that the unit could have. Beside the ids, the file must hold only assignments."
                );
            }
        }

        return draw;
    }
}
