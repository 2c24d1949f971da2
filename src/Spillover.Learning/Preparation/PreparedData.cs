using Spillover.Learning.Numerics;

namespace Spillover.Learning.Preparation;

/// <summary>
/// A training set made ready once for every learner: standardised, with its groups shuffled and laid end to end,
/// so that each validation fold is one run of rows made of whole groups.
/// </summary>
internal sealed class PreparedData
{
    private const int Folds = 4;
    private const int EventsPerTerm = 10;

    // More held-out rows than this barely change the ranking of learners, so large data validate on fewer folds.
    private const int EnoughValidationRows = 20_000;

    private readonly Func<TrainingSet> _raw;
    private readonly Dictionary<Type, object?> _shared = [];
    private BinnedFeatures? _bins;

    public PreparedData(TrainingSet data, ulong seed)
    {
        (int[] order, GroupStarts) = ShuffleGroups(data.Groups, new RandomStream(RandomStream.Derive(seed, "groups")));
        LargestGroup = GroupStarts.Zip(GroupStarts.Skip(1), (start, end) => end - start).Max();
        _raw = () => data.Select(order);
        IsBinary = data.IsBinary;
        Features = new ScaledFeatures(data.Features, order);
        double[] response = new double[order.Length];
        FeatureMatrix.Gather(data.Response, order, response);
        ResponseScale = IsBinary ? Scale.Identity : Scale.Of(response);
        Response = ResponseScale.Apply(response, ScaledFeatures.BlockRows);
        Splits = ChooseSplits();
    }

    public TrainingSet Raw => field ??= _raw();

    public ScaledFeatures Features { get; }

    public Scale ResponseScale { get; }

    public double[] Response { get; }

    /// <summary>Each group's first row, then the row count.</summary>
    public int[] GroupStarts { get; }

    /// <summary>The validation folds, which together hold out the first <see cref="ValidatedRows"/> rows.</summary>
    public Split[] Splits { get; }

    public Split Everything => new(RowCount, 0, 0);

    public int ValidatedRows => Splits[^1].HeldEnd;

    public int RowCount => Features.RowCount;

    public int FeatureCount => Features.Columns.Length;

    public int GroupCount => GroupStarts.Length - 1;

    public int LargestGroup { get; }

    public bool IsBinary { get; }

    public BinnedFeatures Bins => _bins ??= new BinnedFeatures(Features);

    /// <summary>By feature, its correlation between the rows of a group.</summary>
    public double[] FeatureCorrelations => field ??= Array.ConvertAll(Features.Columns, CorrelationInGroups);

    /// <summary>Work that several learners need, done when the first asks.</summary>
    public T? Shared<T>(Func<PreparedData, T?> make)
        where T : class =>
        (T?)(_shared.TryGetValue(typeof(T), out object? made) ? made : _shared[typeof(T)] = make(this));

    public double MeanResponse(Split split) =>
        (Kernels.Sum(Response.AsSpan(0, split.HeldStart)) + Kernels.Sum(Response.AsSpan(split.HeldEnd..RowCount)))
        / split.TrainingCount;

    /// <summary>The best constant on the link scale; half an event each way keeps it finite.</summary>
    public double Intercept(Split split)
    {
        double mean = MeanResponse(split);
        return IsBinary ? Kernels.Logit((mean * split.TrainingCount + 0.5) / (split.TrainingCount + 1)) : mean;
    }

    /// <summary>The summed squared error of predictions for the rows from <paramref name="start"/>.</summary>
    public double SquaredError(ReadOnlySpan<double> predictions, int start = 0)
    {
        using var scratch = new Scratch();
        Span<double> errors = scratch.Copy(predictions).Span;
        Kernels.AddScaled(errors, -1, Response.AsSpan(start));
        return Kernels.Dot(errors, errors);
    }

    private double CorrelationInGroups(double[] standardised)
    {
        double squares = 0;
        double pairs = 0;
        for (int group = 0; group < GroupCount; group++)
        {
            var values = standardised.AsSpan(GroupStarts[group]..GroupStarts[group + 1]);
            double sum = Kernels.Sum(values);
            squares += sum * sum;
            pairs += values.Length * (values.Length - 1.0);
        }
        return pairs > 0 ? Math.Clamp((squares - RowCount) / pairs, 0, 1) : 0;
    }

    /// <summary>Whether a binary response has events enough that a fit of so many terms cannot separate its rows.</summary>
    public bool Affords(int terms)
    {
        double mean = MeanResponse(Everything);
        return !IsBinary || RowCount * Math.Min(mean, 1 - mean) >= EventsPerTerm * terms;
    }

    private Split[] ChooseSplits()
    {
        int folds = Math.Min(GroupCount, Math.Max(Folds, RowCount / EnoughValidationRows));
        var splits = new List<Split>();
        for (int fold = 0; fold < folds && (fold == 0 || splits[^1].HeldEnd < EnoughValidationRows); fold++)
        {
            splits.Add(
                new Split(
                    RowCount,
                    GroupStarts[(long)fold * GroupCount / folds],
                    GroupStarts[(long)(fold + 1) * GroupCount / folds]
                )
            );
        }
        return [.. splits];
    }

    private static (int[] Order, int[] Starts) ShuffleGroups(ReadOnlySpan<int> groups, RandomStream random)
    {
        var numbers = new Dictionary<int, int>();
        int[] numbered = new int[groups.Length];
        for (int row = 0; row < groups.Length; row++)
        {
            if (row > 0 && groups[row] == groups[row - 1])
                numbered[row] = numbered[row - 1];
            else if (!numbers.TryGetValue(groups[row], out numbered[row]))
                numbers[groups[row]] = numbered[row] = numbers.Count;
        }

        int[] place = random.Permutation(numbers.Count),
            starts = new int[numbers.Count + 1];
        foreach (int group in numbered)
            starts[place[group] + 1]++;
        for (int g = 0; g < place.Length; g++)
            starts[g + 1] += starts[g];
        int[] next = [.. starts],
            order = new int[groups.Length];
        for (int row = 0; row < order.Length; row++)
            order[next[place[numbered[row]]]++] = row;
        return (order, starts);
    }
}
