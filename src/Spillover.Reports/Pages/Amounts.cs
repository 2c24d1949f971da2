namespace Spillover.Reports.Pages;

/// <summary>Reads an estimate and its interval aloud: per 1,000 for a proportion, and otherwise in the outcome's units.</summary>
internal sealed class Amounts(AnalysisResult result)
{
    private bool IsProportion => result.Study.Response.IsProportion;

    private string Outcome => result.Study.Response.Phrase(result.MainFacet);

    public string Level(Estimate mean) =>
        IsProportion
            ? $"{Of(mean, mean.Value)} per 1,000 would have {Outcome} {Interval(mean)}"
            : $"{Outcome} would average {Of(mean, mean.Value)} {Interval(mean)}";

    public string Change(Estimate effect) =>
        IsProportion
            ? $"{Directed(effect, effect.Value, true)} per 1,000 would have {Outcome} {Interval(effect)}"
            : $"{Outcome} would be {Directed(effect, effect.Value, false)} on average {Interval(effect)}";

    /// <summary>How far one group's effect lies above another's.</summary>
    public string Gap(Estimate difference) =>
        $"{Of(difference, Math.Abs(difference.Value))}{(IsProportion ? " per 1,000" : "")} {(difference.Value < 0 ? "lower" : "higher")}";

    public string GapInterval(Estimate difference) => Interval(difference, isCount: false);

    private string Interval(Estimate row) => Interval(row, IsProportion);

    private string Interval(Estimate row, bool isCount)
    {
        string ends =
            !row.Estimand.IsEffect || row.ConfLow >= 0 ? $"{Of(row, row.ConfLow)} to {Of(row, row.ConfHigh)}"
            : row.ConfHigh < 0 ? $"{Of(row, -row.ConfHigh)} to {Directed(row, row.ConfLow, isCount)}"
            : $"{Directed(row, row.ConfLow, isCount)} to {Directed(row, row.ConfHigh, isCount)}";
        return $"({result.Settings.Level.Percent()} interval {ends}{(row.IsMarked ? ", by extrapolation" : "")})";
    }

    private string Directed(Estimate row, double value, bool isCount)
    {
        var (down, up) = isCount ? ("fewer", "more") : ("lower", "higher");
        return $"{Of(row, Math.Abs(value))} {(value < 0 ? down : up)}";
    }

    private string Of(Estimate row, double value) =>
        IsProportion
            ? new Digits(row.StdError is > 0 and < 0.002 ? 1 : 0).Of(1000 * value)
            : Digits.For([row.StdError]).Of(value);
}
