namespace Spillover.Input.Tables;

/// <summary>Numbers distinct texts in order of first appearance.</summary>
internal sealed class LevelIndex
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> _codes = new Dictionary<string, int>(
        StringComparer.Ordinal
    ).GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly List<string> _levels = [];
    private int _last = -1;

    public int Count => _levels.Count;

    public int CodeOf(ReadOnlySpan<char> text)
    {
        // Cluster ids come in runs.
        if ((_last < 0 || !text.SequenceEqual(_levels[_last])) && !_codes.TryGetValue(text, out _last))
        {
            _levels.Add(text.ToString());
            _codes.Dictionary[_levels[^1]] = _last = _levels.Count - 1;
        }
        return _last;
    }

    public string[] ToArray() => [.. _levels];
}
