namespace Spillover.Results;

/// <summary>The reasons to doubt a row that any design can have. Each is also the code of a warning.</summary>
internal static class DoubtCodes
{
    public const string PoorSupportCode = "poor-support";
    public const string SmallGroupCode = "small-group";
    public const string UnobservedCode = "unobserved";
    public const string FewEventsCode = "few-events";
    public const string OutOfRangeCode = "out-of-range";
    public const string OverflowCode = "overflow";
    public const string ExtrapolationCode = "extrapolation";
    public const string NotSavedCode = "evidence-not-saved";

    public static Notice NotSaved { get; } =
        new(
            NotSavedCode,
            "This run was saved before Spillover recorded what each row rests on, so a row may lack outcomes, "
                + "events or follow-up and yet count as supported. Run its command again to have each row judged."
        );

    /// <summary>Whether a row with this doubt is still supported: it rests on the user's own choice, or was never judged.</summary>
    public static bool LeavesSupport(string code) => code is ExtrapolationCode or NotSavedCode;
}

/// <summary>A warning, with the rows that it bears on. On those it stands in for any doubts that it explains.</summary>
internal sealed record Concern(Notice Warning, Func<RowPlace, bool> BearsOn)
{
    public string[] Explains { get; init; } = [];

    /// <summary>Null where there is no warning.</summary>
    public static Concern? Of(Notice? warning, Func<RowPlace, bool>? bearsOn = null) =>
        warning is null ? null : new(warning, bearsOn ?? (_ => true));

    /// <summary>The warnings with this code that the data raised before any fitting, each bearing on every row.</summary>
    public static IEnumerable<Concern?> Raised(RunHeader header, string code) =>
        header.Warnings.Where(warning => warning.Code == code).Select(warning => Of(warning));
}
