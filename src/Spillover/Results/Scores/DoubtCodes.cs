namespace Spillover.Results.Scores;

/// <summary>
/// The doubts that a saved run holds, or that decide how a row is shown. Each is the code of a check.
/// </summary>
internal static class DoubtCodes
{
    public const string PoorSupport = "poor-support";
    public const string SmallGroup = "small-group";
    public const string FewTreated = "few-treated";
    public const string ThinSlope = "thin-slope";
    public const string FewEvents = "few-events";
    public const string OutOfRange = "out-of-range";
    public const string Overflow = "overflow";
    public const string Extrapolation = "extrapolation";
    public const string NotSaved = "evidence-not-saved";

    /// <summary>
    /// Whether a row with this doubt is still supported: it rests on the user's own choice, or was never judged.
    /// </summary>
    public static bool LeavesSupport(string code) => code is Extrapolation or NotSaved;
}
