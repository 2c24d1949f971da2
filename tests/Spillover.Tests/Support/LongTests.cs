namespace Spillover.Tests.Support;

/// <summary>Tests that simulate or refit many studies, and so run only where they are asked for.</summary>
internal static class LongTests
{
    public static string? ReasonToSkip { get; } =
        Environment.GetEnvironmentVariable("SPILLOVER_LONG_TESTS") == "1"
            ? null
            : "Fits many studies, which takes long; SPILLOVER_LONG_TESTS=1 runs it.";
}

public sealed class LongFactAttribute : FactAttribute
{
    public LongFactAttribute() => Skip = LongTests.ReasonToSkip;
}

public sealed class LongTheoryAttribute : TheoryAttribute
{
    public LongTheoryAttribute() => Skip = LongTests.ReasonToSkip;
}
