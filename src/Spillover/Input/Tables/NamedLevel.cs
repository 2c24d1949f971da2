namespace Spillover.Input.Tables;

/// <summary>A level that the user names. It must be in the column, and is never inferred from what it means.</summary>
internal static class NamedLevel
{
    /// <summary>
    /// For each example row, whether it has that level; null if none has. A label outranks a stored text or code.
    /// </summary>
    public static bool[]? Find(Column column, IReadOnlyList<int> examples, string wanted)
    {
        string[] labels = [.. examples.Select(row => column.Label(row) ?? "")];
        bool IsWanted(string? text) =>
            text is not null && text.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase);

        // Once "yes" is seen to be there, "Y" in other rows is the same level.
        if (Array.Exists(labels, IsWanted))
            return Array.ConvertAll(labels, label => Spelling(label) == Spelling(wanted));

        double code = Phrases.TryNumber(wanted, out double typed) ? typed.AsStoredIn(column) : double.NaN;
        bool[] matches = [.. examples.Select(row => IsWanted(column.Text(row)) || column.Number(row) == code)];
        return matches.Contains(true) ? matches : null;
    }

    /// <summary>The same for all spellings of one level.</summary>
    public static string Spelling(string label) =>
        YesNo.Parse(label) is { } meaning ? $"{meaning}" : label.Trim().ToUpperInvariant();
}
