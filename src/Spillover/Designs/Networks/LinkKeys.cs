namespace Spillover.Designs.Networks;

/// <summary>Finds the data's column that the links' labels refer to, where they may be ids or only the positions of rows.</summary>
internal static class LinkKeys
{
    public static Column Of(Table data, AnalysisOptions options)
    {
        Column id = data[options.Id ?? ""];
        if (options.Links?.LinkLabels is not { } labels || options.LinkLayout == LinkLayout.Ids)
            return id;
        if (options.LinkLayout != LinkLayout.Positions && labels.Key is { } key && Table.Has(data.SourceNames, key))
            return data.WithOthers([key])[key];
        if (labels.CountsFrom is not { } first)
        {
            return options.LinkLayout != LinkLayout.Positions
                ? id
                : throw new InputException("The links' labels are no positions of rows. Leave --link-layout out.");
        }

        // In a panel, a unit's position is that of its first row.
        var (places, examples) = options.Period is null
            ? (Kernels.Sequence(id.Length), [.. Kernels.Sequence(id.Length)])
            : id.Distinct(Kernels.Sequence(id.Length), asText: true);
        string[] own = [.. examples.Select(row => IdSpelling.Canonical(id, row))];
        bool areAsMany = examples.Count == labels.Units;
        if (options.LinkLayout != LinkLayout.Positions && !(areAsMany && IsCounting(own)))
            throw Ask(labels.Units, first, labels.Key);
        return areAsMany
            ? Column.OfNumbers("position", places.Select(place => place < 0 ? double.NaN : first + place))
            : throw new InputException(
                $"The links were made from {labels.Units.Counted("unit")}, and the data have {examples.Count.Grouped()}, so their positions differ. Make them from these data, or with the units' ids."
            );
    }

    /// <summary>Whether they run in order from 0 or from 1.</summary>
    public static bool IsCounting(string[] names) =>
        names is ["0" or "1", ..]
        && names.Index().All(name => name.Item == $"{name.Index + (names[0] == "1" ? 1 : 0)}");

    public static InputException Ask(int units, int first, string? key = null) =>
        Ambiguities.LinkPositions.Ask(
            $"The links number their units from {first} to {(first + units - 1).Grouped()}{(key is null ? "" : $", by a column {key.Quoted()} that the data lack")}. "
                + "Those may be ids, or the positions of rows when the links were made."
        );
}
