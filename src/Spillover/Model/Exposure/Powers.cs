namespace Spillover.Model.Exposure;

/// <summary>Four numbers that go with 1, x, x² and x³: a cubic's coefficients, or a table's moments.</summary>
internal readonly record struct Powers(double Constant, double Linear, double Square, double Cube)
{
    public const int Degree = 3;

    public static Powers Of(double x) => new(1, x, x * x, x * x * x);

    public static Powers operator +(Powers a, Powers b) =>
        new(a.Constant + b.Constant, a.Linear + b.Linear, a.Square + b.Square, a.Cube + b.Cube);

    public static Powers operator *(double factor, Powers a) =>
        new(factor * a.Constant, factor * a.Linear, factor * a.Square, factor * a.Cube);

    public Powers Times(Powers other) =>
        new(Constant * other.Constant, Linear * other.Linear, Square * other.Square, Cube * other.Cube);

    public double Dot(Powers other) =>
        Constant * other.Constant + Linear * other.Linear + Square * other.Square + Cube * other.Cube;

    /// <summary>The polynomial times x, if it is not already cubic.</summary>
    public Powers Raised() => new(0, Constant, Linear, Square);
}

/// <summary>Centres and scales a unit's count of treated neighbours, as x, so that its powers stay moderate.</summary>
internal readonly record struct CountScale(double Centre, double Factor)
{
    public double Apply(double count) => (count - Centre) * Factor;
}

/// <summary>A unit's tables summed against the powers of x: Q and φ, at each own treatment.</summary>
internal readonly record struct UnitMoments(
    Powers Untreated,
    Powers Treated,
    Powers UntreatedInfluence,
    Powers TreatedInfluence
);
