namespace Spillover.Checks;

/// <summary>
/// One reason to doubt a run, under a code that never changes. What it finds says which rows are marked, and
/// gives the warning with its cure.
/// </summary>
internal sealed record Check(string Code, Func<RunFacts, IEnumerable<Finding?>> Find)
{
    public Check(string code, Func<RunFacts, Finding?> find)
        : this(code, facts => [find(facts)]) { }

    public Func<EstimatedRows, IEnumerable<Remedy>> Remedies { get; private init; } = _ => [];

    /// <summary>A check that is made of the data before any fitting, and whose warning then marks every row.</summary>
    public static Check MarkingAll(string code) => new(code, facts => Finding.Of(facts.Raised(code)));

    /// <summary>The same, for a warning that bears on some rows only.</summary>
    public static Check Marking(string code, Func<RowDefinition, bool> marks) =>
        new(code, facts => Finding.Of(facts.Raised(code), marks));

    /// <summary>A check that is made of the data before any fitting, and only warns.</summary>
    public static Check MarkingNone(string code) => new(code, facts => Finding.Of(facts.Raised(code), _ => false));

    /// <summary>A check of what a series rests on, which marks the rows that are made of it.</summary>
    public static Check OfEvidence(string code, Func<EstimatedRows, string?> explain) =>
        new(code, facts => new Finding(explain, row =>
            Array.Exists(row.AllSeries, key => facts.Evidence.DoubtsOf(key).Contains(code))
        ));

    /// <summary>For a check that is made before any fitting.</summary>
    public Notice Raise(string message, params Remedy[] remedies) => new(Code, message) { Remedies = remedies };

    /// <summary>With the changes of options that may lift what it finds.</summary>
    public Check CuredBy(Func<EstimatedRows, IEnumerable<Remedy>> remedies) => this with { Remedies = remedies };
}

/// <summary>
/// What a check found. Its warning is written once all rows are judged, and is null if there is then nothing to
/// say.
/// </summary>
internal sealed record Finding(Func<EstimatedRows, string?> Explain, Func<RowDefinition, bool> Marks)
{
    /// <summary>The codes that follow from it, and that it stands in for on the rows that it marks.</summary>
    public string[] Explains { get; init; } = [];

    /// <summary>Whether it marks only the rows that nothing else does.</summary>
    public bool IsLastResort { get; init; }

    /// <summary>Whether it also marks the rows that are empty or zero by design.</summary>
    public bool MarksEmptyRows { get; init; }

    /// <summary>Null where there is no message. It marks every row, unless some are named.</summary>
    public static Finding? Of(string? message, Func<RowDefinition, bool>? marks = null) =>
        message is null ? null : new(_ => message, marks ?? (_ => true));
}
