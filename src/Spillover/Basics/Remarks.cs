namespace Spillover;

/// <summary>What one step found to say: notices of what was decided, and warnings of what to doubt.</summary>
internal sealed record Remarks(IReadOnlyList<Notice> Notices, IReadOnlyList<Notice> Warnings)
{
    public static Remarks None { get; } = new([], []);

    public static Remarks Noticing(params IEnumerable<Notice?> notices) => new([.. notices.OfType<Notice>()], []);

    public static Remarks Warning(params IEnumerable<Notice?> warnings) => new([], [.. warnings.OfType<Notice>()]);

    public static Remarks Join(params IReadOnlyList<Remarks> parts) =>
        new([.. parts.SelectMany(part => part.Notices)], [.. parts.SelectMany(part => part.Warnings)]);
}
