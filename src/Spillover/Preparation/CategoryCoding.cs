using System.Text.RegularExpressions;

namespace Spillover.Preparation;

/// <summary>
/// One covariate that is read as a category: its indicators, and any reason to think that it is not one.
/// </summary>
internal sealed partial class CategoryCoding
{
    // Threshold: A category with more levels is encoded by means, since so many indicators would swamp the models.
    private const int MostIndicators = 200;

    // Threshold: Of such a category, only so many of the commonest levels get indicators.
    private const int CommonLevels = 20;

    // Threshold: Those need this share of the units, since a rare level's coefficient is noise.
    private const double LeastCommonShare = 0.01;

    // Threshold: Up to so many levels, `numbers-as-category` is only a notice, since numbers among words are then
    // groups such as 0, 1, 2 and 3+.
    private const int FewLevels = 12;

    // Threshold: A category whose levels mostly lie in fewer clusters is encoded by means for treatment. A chance that
    // is fitted to so few is noisy enough to pass for their intercept.
    private const int ClustersForChance = 10;

    // Threshold: A baseline with fewer units is also tried as a level of its own, so that it has an indicator to show if it
    // separates.
    private const int RareUnits = 30;

    // Threshold: A category that a regression absorbs may have so many levels for each row, since levels of one unit change nothing.
    private const double MostAbsorbed = 0.9;

    // Threshold: A level with fewer units is not named in a result, since its label may be someone's own.
    public const int FewestNamed = 5;

    private readonly Column _column;
    private readonly ClusteredData _data;
    private readonly int[] _codes;
    private readonly string[] _labels;
    private readonly int[] _counts;

    public CategoryCoding(Column column, ClusteredData data, bool isAbsorbed)
    {
        _column = column;
        _data = data;
        (_codes, List<int> examples) = column.Distinct(data.SourceRows, asText: false);
        int mostLevels = Math.Min(
            isAbsorbed ? Limits.Rows : Limits.CategoryLevels,
            Math.Max(20, (int)(_codes.Length * (isAbsorbed ? MostAbsorbed : 0.5)))
        );
        if (examples.Count > mostLevels)
        {
            throw new InputException(
                $"The covariate {Name} has {examples.Count.Grouped()} categories in "
                    + $"{_codes.Length.Counted("row")}, like an id or free text"
                    + $" ({column.Label(examples[0])?.Quoted()}, {column.Label(examples[1])?.Quoted()} and so on). "
                    + "If those are numbers, write them plainly; if not, leave it out, or group it into "
                    + $"fewer (at most {mostLevels.Grouped()})."
            );
        }

        _labels = [.. examples.Select(row => column.Label(row) ?? "")];
        _counts = new int[_labels.Length];
        foreach (int code in _codes.Where(code => code >= 0))
            _counts[code]++;
    }

    public static Check ManyLevels { get; } = Check.MarkingAll("many-levels");

    public static Check NumbersAsCategory { get; } = Check.MarkingNone("numbers-as-category");

    public static Check IdAsCategory { get; } = Check.MarkingNone("id-as-category");

    /// <summary>Whether a regression had better absorb it than give it indicators.</summary>
    public bool HasManyLevels => _labels.Length > FewLevels;

    public bool IsLarge => _labels.Length > MostIndicators;

    /// <summary>Whether it has many levels, of which most lie in too few clusters to be given a chance of their own.</summary>
    public bool IsSparse =>
        !IsLarge
        && _labels.Length > FewLevels
        && 2 * ClustersByLevel().Count(level => level.Value < ClustersForChance) > _labels.Length;

    private string Name => _column.Name.Quoted();

    private List<int> Rare =>
        field ??= [
            .. Enumerable
                .Range(0, _labels.Length)
                .Where(level => _counts[level] < FewestNamed)
                .OrderBy(level => _labels[level], StringComparer.Ordinal),
        ];

    /// <summary>From 0, which is the level of a missing value.</summary>
    public int[] Levels() => Array.ConvertAll(_codes, code => code + 1);

    /// <summary>
    /// The baseline is the first level, or else the rare ones together. A missing value is a level of its own.
    /// </summary>
    public List<Feature> Indicators() => IndicatorsOf(Indicated());

    /// <summary>The same with a baseline that is not rare, so that any level that separates has an indicator to show it.</summary>
    public List<Feature>? IndicatorsOfRareBaseline()
    {
        int[] baseline = [.. Enumerable.Range(0, _labels.Length).Except(Indicated())];
        if (IsLarge || baseline is not [var first] || _counts[first] >= Math.Min(RareUnits, _counts.Max()))
            return null;
        int commonest = Indicated().MaxBy(level => _counts[level]);
        return IndicatorsOf(Indicated().Select(level => level == commonest ? first : level));
    }

    private List<Feature> IndicatorsOf(IEnumerable<int> levels) =>
        [
            .. levels
                .Append(-1)
                .Select(level => new Feature(
                    level < 0
                        ? $"{_column.Name} is missing"
                        : $"{_column.Name} = {(_counts[level] < FewestNamed ? $"rare level {Rare.IndexOf(level) + 1}" : _labels[level])}",
                    Array.ConvertAll(_codes, code => code == level ? 1.0 : 0)
                )),
        ];

    /// <summary>Whether its levels are what was meant.</summary>
    public Messages InspectSpelling(bool wasAskedFor)
    {
        List<Notice> notices = [];
        List<Notice> warnings = [];
        if (_labels.GroupBy(IdSpelling.Look).FirstOrDefault(group => group.Count() > 1) is { } alike)
        {
            notices.Add(
                new Notice(
                    "similar-categories",
                    $"In {Name}, some labels that look alike are separate categories. Spell them alike if they are one."
                )
                {
                    Particulars = alike.Order(StringComparer.Ordinal).Select(Phrases.Quoted).Listed(),
                }
            );
        }

        if (FindNumbers(wasAskedFor) is { } numbers)
            (HasManyLevels ? warnings : notices).Add(numbers);
        return new Messages(notices, warnings);
    }

    public Messages Inspect(bool wasAskedFor, bool encodesLevels)
    {
        Messages spelling = InspectSpelling(wasAskedFor);
        List<Notice> notices = [.. spelling.Notices];
        List<Notice> warnings = [.. spelling.Warnings];
        if (warnings is [] && HasManyLevels && _labels.Length == _data.Clusters.Length && IsConstantInClusters())
        {
            warnings.Add(
                IdAsCategory.Raise(
                    $"The covariate {Name} has a level for each cluster, like an id, so "
                        + "nothing can be learned from it. Leave it out."
                )
            );
        }

        if (IsSparse && encodesLevels)
        {
            notices.Add(
                ManyLevels.Raise(
                    $"Most of the {_labels.Length} categories of {Name} lie in under {ClustersForChance} clusters. "
                        + "The outcome model has an indicator for each, but the chances of treatment and of being seen "
                        + "take them by their means in the training clusters, shrunk towards the overall mean."
                )
            );
        }

        if (!IsLarge)
            return new Messages(notices, warnings);
        string done =
            $"The covariate {Name} has {_labels.Length.Grouped()} categories, of which "
            + $"{Indicated().Count()} are common enough for an indicator";
        if (encodesLevels)
        {
            notices.Add(
                ManyLevels.Raise(
                    $"{done}. Each also enters by its mean treatment and mean outcome in the "
                        + "training clusters, shrunk towards the overall means."
                )
            );
        }
        else
        {
            warnings.Add(
                ManyLevels.Raise(
                    $"{done}. The rest are pooled, and so are not adjusted for. Use the "
                        + "efficient estimator with learners, which encodes them."
                )
            );
        }

        return new Messages(notices, warnings);
    }

    // A number with at most a sign of comparison or currency before it, and a unit after it.
    [GeneratedRegex(
        @"^[<>~≈≤≥=]{0,2}\s?\(?[-+−]?\p{Sc}?\s?[0-9]*[.,]?[0-9][0-9.,\s]*\)?(\s?[\p{L}\p{Sc}%°/²*+]{1,8}\.?)?$"
    )]
    private static partial Regex Quantity();

    private IEnumerable<int> Indicated()
    {
        var byLabel = Enumerable.Range(0, _labels.Length).OrderBy(level => _labels[level], StringComparer.Ordinal);
        return IsLarge
            ? byLabel
                .Where(level => _counts[level] >= LeastCommonShare * _codes.Length)
                .OrderByDescending(level => _counts[level])
                .Take(CommonLevels)
            : byLabel.Skip(1);
    }

    private IEnumerable<KeyValuePair<int, int>> ClustersByLevel() =>
        _data
            .Clusters.SelectMany(cluster => _codes[cluster.Start..(cluster.Start + cluster.Size)].Distinct())
            .Where(code => code >= 0)
            .CountBy(code => code);

    private bool IsConstantInClusters() =>
        Array.TrueForAll(_data.Clusters, cluster =>
            !_codes.AsSpan(cluster.Start, cluster.Size).ContainsAnyExcept(_codes[cluster.Start])
        );

    private Notice? FindNumbers(bool wasAskedFor)
    {
        int[] numeric = [.. Enumerable.Range(0, _labels.Length).Where(level => Quantity().IsMatch(_labels[level]))];
        string[] words = [.. _labels.Where(label => !Phrases.TryNumber(label, out _)).Order(StringComparer.Ordinal)];

        // A data frame makes a category of numbers that have a few labels, and nobody meant that.
        bool isMeant =
            _column.ValueLabels is not null
            || (
                (wasAskedFor || _column.Factor is not null)
                && (_labels.Length <= FewLevels || words.Length is 0 or > FewLevels)
            );
        if (isMeant || numeric.Length < 2 || 2 * numeric.Sum(level => _counts[level]) < _counts.Sum())
            return null;

        string cause = words.Length == 0 ? "it is stored as text" : "it holds words too";
        return NumbersAsCategory.Raise(
            $"The covariate {Name} is largely numbers, but is read as "
                + $"{_labels.Length.Grouped()} categories, since {cause}. "
                + "If it is a quantity, write it as plain numbers, and give any word for a missing value to --na."
        ) with
        {
            Particulars = words is [] ? null : words.Select(Phrases.Quoted).Listed(3),
        };
    }
}
