namespace Spillover;

/// <summary>
/// How a unit's mean outcome is assumed to depend on its neighbours' treatments. The stricter the shape, the larger the
/// clusters and the further the policies that the data can speak to.
/// </summary>
public enum Shape
{
    /// <summary>In any way: the paper's weights.</summary>
    Any,

    /// <summary>Through the number treated alone.</summary>
    Share,

    /// <summary>As a cubic in that number, whose coefficients vary freely with own treatment and covariates.</summary>
    Cubic,

    /// <summary>As such a quadratic.</summary>
    Quadratic,

    /// <summary>As such a line.</summary>
    Linear,

    /// <summary>
    /// The first of any, share and quadratic whose weights support every policy value, or else the last.
    /// </summary>
    Auto,
}

internal static class KnownShapes
{
    /// <summary>From the freest to the strictest.</summary>
    public static IShape[] All { get; } =
    [
        AnyShape.Instance,
        new ShareShape(),
        new PolynomialShape(Shape.Cubic, "cubic", 3),
        new PolynomialShape(Shape.Quadratic, "quadratic", 2),
        new PolynomialShape(Shape.Linear, "linear", 1),
    ];

    /// <summary>What auto tries, in order.</summary>
    public static Shape[] Automatic { get; } = [Shape.Any, Shape.Share, Shape.Quadratic];

    public static IShape Of(Shape kind) => All.First(shape => shape.Kind == kind);
}
