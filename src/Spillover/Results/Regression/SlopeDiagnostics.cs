namespace Spillover;

/// <summary>
/// A test of a sharp hypothesis against the experiment's own lottery. It is exact in any
/// sample.
/// </summary>
public sealed record RandomisationTest
{
    /// <summary>
    /// <c>no_effect</c>: nobody's treatment affects anyone. <c>no_spillover</c>: only that of one's
    /// own assigned group matters.
    /// </summary>
    public required string Null { get; init; }

    /// <summary>Null where the lottery gives nothing to compare with.</summary>
    public required double? PValue { get; init; }

    /// <summary>The outcome's column; null unless the run has several.</summary>
    public string? Outcome { get; init; }
}

/// <summary>
/// What the report shows of a regression beside its rows. Only an experiment has tests and
/// balance.
/// </summary>
internal sealed record SlopeDiagnostics(SlopeProfile[] Profiles, RedrawnTest[] Tests, LotteryBalance[] Balance)
    : IDetails;

/// <summary>
/// The outcome against one exposure in bins, both adjusted for all else, and the fitted line at
/// the same places.
/// </summary>
internal sealed record SlopeProfile(string? Term, double? Ring, double[] Exposures, double[] Outcomes, double[] Fitted);

/// <summary>A test's statistic, and how many redraws gave one in each bin.</summary>
internal sealed record RedrawnTest(string Null, double? PValue, double Statistic, int[] Redraws)
{
    public const string NoEffect = "no_effect";
    public const string NoSpillover = "no_spillover";
    public const int Bins = 24;
    public const double BinWidth = 0.25;
}

/// <summary>
/// A covariate's correlation with a term net of its expectation, and the share of redraws that
/// gave as much.
/// </summary>
internal sealed record LotteryBalance(string Covariate, string Term, double Correlation, double PValue);
