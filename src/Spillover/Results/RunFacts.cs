using System.Collections.Concurrent;

namespace Spillover.Results;

/// <summary>All that is known of a run before its rows are judged.</summary>
internal sealed record RunFacts(
    FittedRun Run,
    RunEvidence Evidence,
    RunDiagnostics Diagnostics,
    Func<RowDefinition, Moments[]> ByRepeat
)
{
    private readonly ConcurrentDictionary<string, object?> _found = new();

    public RunHeader Header => Run.Header;

    public RunSettings Settings => Run.Header.Settings;

    public StudyDescription Study => Run.Header.Study;

    public RowDefinition[] Rows => Run.Header.Layout.Rows;

    /// <summary>Something that several checks or messages need, computed once under its name.</summary>
    public T Once<T>(string name, Func<T> find) => (T)_found.GetOrAdd(name, _ => find())!;

    public Moments Pooled(RowDefinition row) => Moments.Pool(ByRepeat(row));

    /// <summary>The message of a warning that the data raised before any fitting, if they did.</summary>
    public string? Raised(string code) =>
        Run.Messages.Warnings.FirstOrDefault(warning => warning.Code == code)?.Message;

    /// <summary>Whether the outcome's range allows the row's estimate.</summary>
    public bool IsPossible(RowDefinition row)
    {
        if (
            row is not { Scale: EffectScale.Difference, Against: null, Divisor: [] }
            || !row.IsTestedFor(RowTests.InRange)
        )
        {
            return true;
        }

        var (least, greatest) = Study.Response.Range(row.Facet);

        double value = Pooled(row).Estimate;
        double allowance = 1e-9 * (greatest - least);
        return row.Estimand.IsEffect
            ? !(Math.Abs(value) > greatest - least + allowance)
            : !(value < least - allowance || value > greatest + allowance);
    }
}
