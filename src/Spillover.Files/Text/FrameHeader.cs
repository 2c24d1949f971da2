namespace Spillover.Files.Text;

/// <summary>What a data frame says of itself.</summary>
/// <param name="Columns">In the order of the fields.</param>
/// <param name="LinkLabels">Where it holds the links of a graph.</param>
internal sealed record FrameHeader(FrameColumn[] Columns, LinkLabels? LinkLabels = null);

/// <summary>What a data frame says of one column.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Type">How its fields are written.</param>
/// <param name="Labels">Of some or all of its values.</param>
/// <param name="Levels">Those of a factor.</param>
/// <param name="IsOrdered">Whether the factor is an ordered one.</param>
/// <param name="Unit">That of a duration.</param>
/// <param name="System">The well-known text of the points' coordinate system.</param>
internal sealed record FrameColumn(
    string Name,
    FrameType Type,
    Dictionary<string, string>? Labels = null,
    string[]? Levels = null,
    bool IsOrdered = false,
    TimeUnit? Unit = null,
    string? System = null
);

internal enum FrameType
{
    Number,

    /// <summary>Whole numbers with all their digits.</summary>
    Whole,

    /// <summary>The same as 16 hexadecimal digits, since R has no such numbers of its own.</summary>
    Bits,
    Text,
    Factor,

    /// <summary>Days since 1970.</summary>
    Date,

    /// <summary>Seconds since 1970.</summary>
    Moment,

    /// <summary>x, a space and y.</summary>
    Point,

    /// <summary>Cells of several types, or of none that the tool knows, as they print.</summary>
    Mixed,

    /// <summary>Years, months and days, which have no one length.</summary>
    Period,

    /// <summary>Lists or shapes, whose fields are empty.</summary>
    Other,
}
