namespace Spillover.Common;

/// <summary>
/// Sizes past which input is refused rather than left to exhaust the machine. docs/data.md lists them.
/// </summary>
internal static class Limits
{
    public const int Rows = 20_000_000;
    public const int Columns = 40_000;
    public const int LoadedCells = 100_000_000;
    public const long LoadedText = 200_000_000;
    public const int FieldLength = 100_000;
    public const long UnpackedBytes = 2L << 30;
    public const int ClusterSize = 5_000;
    public const int Neighbours = 5_000;
    public const int Links = 20_000_000;
    public const int DependentPairs = 100_000_000;
    public const int MatrixUnits = 5_000;
    public const int CategoryLevels = 5_000;
    public const int Rings = 20;
    public const int TreatmentLevels = 20;
    public const int Outcomes = 100;
    public const int Groups = 50;
    public const int Horizons = 100;
    public const long HorizonCells = 100_000_000;
    public const int Features = 500;
    public const int PolicyValues = 1_000;
    public const int Repeats = 1_000;
    public const int Replicates = 100_000;
    public const int Draws = 1_000_000;
    public const int EnumeratedUnits = 20;
    public const long InfluenceValues = 250_000_000;
    public const int ExpressionLength = 2_000;
    public const int ExpressionDepth = 32;
    public const double Magnitude = 1e100;
}
