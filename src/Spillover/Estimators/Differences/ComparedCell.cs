using System.Buffers;

namespace Spillover.Estimators.Differences;

/// <summary>A unit of a cell, with its weight, its outcome, and its change less that of its controls.</summary>
internal readonly record struct ComparedUnit(int Psu, double Weight, double Outcome, double Effect, bool IsUnchanged);

/// <summary>One cell of one set of units, compared with its controls, and ready to be added to any row.</summary>
internal sealed record ComparedCell(
    PanelCell Cell,
    int Set,
    int Period,
    ArraySegment<ComparedUnit> Units,
    ControlSide Controls
) : IDisposable
{
    /// <summary>By cause, the weight of the units that no control resembles.</summary>
    public required IReadOnlyDictionary<string, double> Unmatched { get; init; }

    /// <summary>The PSUs and shares of the controls whose outcome did not change.</summary>
    public required IReadOnlyList<(int Psu, double Share)> UnchangedControls { get; init; }

    /// <summary>Whether it has too few controls for its covariates.</summary>
    public required bool IsUnadjusted { get; init; }

    public void Dispose()
    {
        ArrayPool<ComparedUnit>.Shared.Return(Units.Array!);
        Controls.Dispose();
    }
}
