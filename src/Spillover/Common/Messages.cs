namespace Spillover.Common;

/// <summary>What one step found to say: notices of what was decided, and warnings of what to doubt.</summary>
internal sealed record Messages(IReadOnlyList<Notice> Notices, IReadOnlyList<Notice> Warnings)
{
    public static Messages None { get; } = new([], []);

    public static Messages Noticing(params IEnumerable<Notice?> notices) => new([.. notices.OfType<Notice>()], []);

    public static Messages Warning(params IEnumerable<Notice?> warnings) => new([], [.. warnings.OfType<Notice>()]);

    public static Messages Join(params IReadOnlyList<Messages> all) =>
        new([.. all.SelectMany(own => own.Notices)], [.. all.SelectMany(own => own.Warnings)]);
}
