namespace Spillover.Preparation;

/// <summary>Finds values that are more likely a code for "no answer", or a slip, than a measurement.</summary>
internal static class WildValues
{
    // Threshold: So many values at each end may be a `wild-value`. A survey has a few such codes, as in 97, 98 and 99.
    private const int MostCodes = 3;

    // Threshold: A value that is no usual code must lie so many ranges beyond the rest, since a heavy tail has wide
    // gaps of its own.
    private const double FarInWidths = 10;

    // Enough to rule out most columns without sorting them.
    private const int Sampled = 256;

    public static Check Check { get; } = Check.MarkingAll("wild-value");

    public static Notice? Of(Column column, int[] rows, string role) => Find(column, rows, role, needsCodes: false);

    /// <summary>For a column in which a far value is no fault, since the slopes' own checks see its leverage.</summary>
    public static Notice? OfCodes(Column column, int[] rows, string role) => Find(column, rows, role, needsCodes: true);

    private static Notice? Find(Column column, int[] rows, string role, bool needsCodes)
    {
        if (column is not { Kind: not ColumnKind.Category, Numbers: { } numbers } || IsPlainlyTame(numbers, rows))
            return null;
        double[] values = DistinctInOrder(FeatureMatrix.Gather(numbers, rows));

        // Each end is judged against what remains, so that a code at one end cannot hide one at the other.
        List<double> wild = [];
        ReadOnlySpan<double> rest = values;
        while (wild.Count <= 2 * MostCodes && Ends(rest) is var (low, high) && low + high > 0)
        {
            wild.AddRange([.. rest[..low], .. rest[^high..]]);
            rest = rest[low..^high];
        }

        bool areCodes = wild.TrueForAll(NoAnswers.IsCode);
        int[] affected = wild.Count == 0 ? [] : [.. rows.Where(row => wild.Contains(numbers[row])).Order()];
        if (affected.Length == 0 || ((needsCodes || 2 * affected.Length > rows.Length) && !areCodes))
            return null;

        string[] shown =
        [
            .. wild.Order()
                .Select(value => column.Precision == Precision.Single ? value.ToDigits(7).Exact() : value.Exact()),
        ];

        string marks = areCodes
            ? string.Join(" --na ", shown.Select(value => NoAnswers.Mark(column, value)))
            : NoAnswers.Mark(column, "VALUE");
        return Check.Raise(
            $"In {affected.Length.Counted("row")}, the {role} {column.Name.Quoted()} is {(areCodes ? string.Join(" or ", shown) + ", " : "")}far from its other values, and is used as it is. "
                + $"If that stands for a missing value, give --na {marks}."
        ) with
        {
            Particulars =
                $"{string.Join(" or ", shown)}, first in {Table.RowName(affected[0])}; the others are {rest[0].Brief()} to {rest[^1].Brief()}",
        };
    }

    /// <summary>
    /// Spares most columns their sorting. Whatever is set aside at the ends, the rest spans a sample's
    /// inner values; so nothing is wild if both extremes are near those, and neither is a code.
    /// </summary>
    private static bool IsPlainlyTame(double[] numbers, int[] rows)
    {
        int stride = 1 + rows.Length / Sampled;
        double[] sample = DistinctInOrder(Arrays.Of(rows.Length / stride, place => numbers[rows[place * stride]]));
        if (sample.Length < 2 * MostCodes + 2)
            return false;

        var (least, most) = (sample[0], sample[^1]);
        foreach (int row in rows)
        {
            // A missing value fails both comparisons.
            least = numbers[row] < least ? numbers[row] : least;
            most = numbers[row] > most ? numbers[row] : most;
        }

        double[] inner = sample[MostCodes..^MostCodes];
        double gap = Math.Max(most - inner[^1], inner[0] - least);
        return gap <= FarInWidths * (inner[^1] - inner[0]) && !NoAnswers.IsCode(least) && !NoAnswers.IsCode(most);
    }

    private static double[] DistinctInOrder(double[] values)
    {
        Radix.Sort(values);
        int count = 0;
        foreach (double value in values)
        {
            if (!double.IsNaN(value) && (count == 0 || value != values[count - 1]))
                values[count++] = value;
        }
        return values[..count];
    }

    /// <summary>The fewest values at the two ends that are wild beside the rest.</summary>
    private static (int Low, int High) Ends(ReadOnlySpan<double> values)
    {
        for (int count = 1; count <= 2 * MostCodes && count + 2 <= values.Length; count++)
        {
            for (int low = Math.Max(0, count - MostCodes); low <= Math.Min(count, MostCodes); low++)
            {
                int high = count - low;
                ReadOnlySpan<double> rest = values[low..^high];
                if (AllWild(values[..low], rest) && AllWild(values[^high..], rest))
                    return (low, high);
            }
        }
        return (0, 0);
    }

    private static bool AllWild(ReadOnlySpan<double> candidates, ReadOnlySpan<double> rest)
    {
        foreach (double value in candidates)
        {
            if (!IsWild(value, rest))
                return false;
        }
        return true;
    }

    private static bool IsWild(double value, ReadOnlySpan<double> rest)
    {
        double width = rest[^1] - rest[0];
        double gap = Math.Max(value - rest[^1], rest[0] - value);
        if (NoAnswers.IsCode(value))
        {
            // The longer the code, the less likely it is to be a column's extreme by chance.
            return Math.Abs(value) switch
            {
                _ when value < 0 && rest[0] >= 0 => true,
                < 10 => rest.Length <= 3 && gap > 2 * width,
                < 100 => gap > width,
                < 1000 => gap > width / 4,
                _ => gap > width / 100,
            };
        }

        // A heavy tail has wide gaps of its own, and two values say little of a scale.
        double middle = rest[3 * rest.Length / 4] - rest[rest.Length / 4];
        return gap > FarInWidths * width * (width > FarInWidths * middle || rest.Length < 5 ? FarInWidths : 1);
    }
}
