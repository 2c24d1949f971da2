namespace Spillover.Pipeline;

/// <summary>From a table and a request to a study of each outcome. All share one, unless <c>--missing drop</c> gives some other rows.</summary>
internal static class Studies
{
    public static IEnumerable<(Study Study, AskedOutcome Outcome)> Of(Table table, Request request, Workers workers)
    {
        request = request with { Given = request.Given with { Outcomes = OutcomeList.Names(table, request.Given) } };
        Selection all = RowSelection.Of(table, request.Options, request.Leading.Needs);
        request = request with
        {
            Given = SurvivalSettings.InOneUnit(request.Given, all.Roles.Time).InProjectionOf(all.Table),
        };
        if (
            request is { Open: not null, Given: { Time: null, Treated: null } }
            && ResponseCoding.IsDose(all.Roles.Treatment, all.Rows)
        )
        {
            request = request.ForDose(all.Roles.Treatment);
        }

        all = (all with { Needs = request.Leading.Needs }).With(all.Table, request.Options);

        Nuisances Prepare(Column[] outcomes) =>
            new(
                UnitAssembly.Of(RowSelection.For(all, outcomes), request.Saved(all.Options)),
                CrossFitting.Of(request.Given),
                workers.Cancellation
            );

        Column[] sharing = Array.FindAll(all.Roles.Outcomes, outcome => !RowSelection.HasOwnRows(all, outcome));
        Step<Nuisances> shared = Plan.OnDemand(() => Prepare(sharing));
        if (request.Open is { } open)
        {
            open.Inspect(shared.Value.Units);
            request = request.Choosing(PolicyChoice.Of(open, shared.Value, workers));
        }
        Step<Study> common = Plan.OnDemand(() => new Study(request, shared.Value));
        return OutcomeList
            .Read(all, request.Options)
            .Select(asked =>
                (sharing.Contains(asked.Column) ? common.Value : new Study(request, Prepare([asked.Column])), asked)
            );
    }
}
