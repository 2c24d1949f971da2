namespace Spillover.Checks;

/// <summary>Runs the checks. Every doubt of a row, and every warning of a run, comes from here.</summary>
internal sealed class Judge(RunFacts facts, IEnumerable<Check> checks)
{
    private readonly (Check Check, Finding Finding)[] _findings =
    [
        .. from check in checks from finding in check.Find(facts).OfType<Finding>() select (check, finding),
    ];

    /// <summary>Those of its own series come first, since they are the nearest causes.</summary>
    public string[] DoubtsOf(RowDefinition row)
    {
        bool isEmpty = row.IsTrivial || Array.Exists(row.AllSeries, facts.Evidence.IsUndefined);
        var marking = Array.FindAll(_findings, found =>
            (!isEmpty || found.Finding.MarksEmptyRows) && found.Finding.Marks(row)
        );
        bool isExplained = Array.Exists(marking, found =>
            !found.Finding.IsLastResort && !DoubtCodes.LeavesSupport(found.Check.Code)
        );
        string[] codes =
        [
            .. marking
                .Where(found => !(found.Finding.IsLastResort && isExplained))
                .Select(found => found.Check.Code)
                .Except(marking.SelectMany(found => found.Finding.Explains)),
        ];
        return codes is []
            ? codes
            : [.. row.AllSeries.SelectMany(facts.Evidence.DoubtsOf).Intersect(codes).Union(codes)];
    }

    /// <summary>Those that the data raised before any fitting come first.</summary>
    public Notice[] Warnings(EstimatedRows rows) =>
        [
            .. facts.Run.Messages.Warnings.UnionBy(
                from found in _findings
                let message = found.Finding.Explain(rows)
                where message is not null
                select new Notice(found.Check.Code, message) { Remedies = [.. found.Check.Remedies(rows)] },
                warning => warning.Code + warning.Message
            ),
        ];
}
