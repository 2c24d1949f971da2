using System.Diagnostics.CodeAnalysis;

namespace Spillover.Designs.Panels;

/// <summary>Units that are followed over periods. Each has the first known value of every column, and a history of treatment.</summary>
internal sealed record PanelUnits : Units
{
    [SetsRequiredMembers]
    public PanelUnits(Units units, PanelRows rows, int[] places)
        : base(units)
    {
        Rollout = new Rollout(units, rows, places);
        TreatedLevel = rows.TreatedLevel;
    }

    public Rollout Rollout { get; }
    public override int[] Treated => Array.ConvertAll(Rollout.Starts, start => start == PanelPeriods.Never ? 0 : 1);
    public override string TreatedLevel { get; }

    public override double[] Dose => Rollout.ShareOfPeriods(Rollout.Starts);

    public override double[] Exposure =>
        [.. Rollout.ShareOfPeriods(Rollout.Exposures).Zip(Dose, (exposed, treated) => exposed - treated)];
}
