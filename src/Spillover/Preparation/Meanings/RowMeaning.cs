namespace Spillover.Preparation.Meanings;

/// <summary>Makes sure that each row of a study with no periods is one unit, and no other row is that unit.</summary>
internal static class RowMeaning
{
    public static void Settle(Selection selection, UnitOrder order)
    {
        AnalysisOptions options = selection.Options;
        if (options.Id is { } id)
        {
            // Links that refer to the ids have checked them.
            if (!options.HasLinks || options.Links?.LinkLabels is not null)
                RepeatedRows.RequireDistinct(selection.Table[id], selection);
        }
        else if (options.Counts is null && (options.ExposureUsed != ExposureKind.None || selection.Needs.IsRandomised))
        {
            // With no neighbours and no lottery, weights, counts and copies all give one estimate, and one clustered error.
            var sample = new RowSample(selection, order);
            RepeatedRows.Ask(selection, sample);
            CountedRows.Ask(selection, sample);
        }
    }
}
