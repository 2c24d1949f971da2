namespace Spillover.Pipeline;

/// <summary>
/// A run with several outcomes is a run for each, since each may have rows and gaps of its own.
/// This joins them.
/// </summary>
internal static class SeveralOutcomes
{
    /// <summary>
    /// Results that have just been made get their outcomes' names and the adjusted p-values.
    /// </summary>
    public static AnalysisResult Join(AnalysisResult[] results, Workers workers)
    {
        if (results is [var only])
            return only;
        double?[][] adjusted = StepDown.Adjust([.. results.Select(result => (result.Run, result.Estimates))], workers);
        return Together([.. results.Zip(adjusted, (result, values) => result.Named(values))]);
    }

    /// <summary>Of results that are named already.</summary>
    public static AnalysisResult Together(AnalysisResult[] results)
    {
        AnalysisResult first = results[0];
        string outcomes = Syntax.Joined(results.Select(result => result.Settings.Outcome));
        return new AnalysisResult(
            first.Run with
            {
                Header = first.Run.Header with
                {
                    Settings = first.Settings.With(
                        (DataSettings.Outcome, outcomes),
                        (DataSettings.Event, results.Max(result => result.Settings.Text(DataSettings.Event)))
                    ),
                },
            },
            [.. results.SelectMany(result => result.Estimates)],
            [.. results.SelectMany(result => result.CurveTests)],
            first.Diagnostics,
            Merge(results, result => result.Warnings, outcomes),
            Merge(results, result => result.Notices, outcomes),
            [.. results.SelectMany(result => result.GroupDifferences)]
        )
        {
            ByOutcome = results,
        };
    }

    /// <summary>What is said of every outcome is said once.</summary>
    private static Notice[] Merge(
        AnalysisResult[] results,
        Func<AnalysisResult, IEnumerable<Notice>> said,
        string outcomes
    )
    {
        static string Option(string outcome) => $"--outcome {Phrases.InShell(outcome)} ";
        var messages = results.SelectMany(result =>
            said(result)
                .Select(notice =>
                    (
                        result.Settings.Outcome,
                        Own: notice,
                        Shared: notice with
                        {
                            Retry = notice.Retry?.Replace(Option(result.Settings.Outcome), Option(outcomes)),
                        }
                    )
                )
        );
        return
        [
            .. messages
                .GroupBy(message => (message.Shared.Code, message.Shared.Message, message.Shared.Retry))
                .Select(same =>
                    same.Count() == results.Length
                        ? same.First().Shared
                        : same.First().Own with
                        {
                            Message =
                                $"For {same.Select(message => message.Outcome.Quoted()).Listed()}: {same.Key.Message}",
                        }
                ),
        ];
    }
}
