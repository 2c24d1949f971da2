using System.Runtime.CompilerServices;
using Spillover.Learning.Numerics;
using Spillover.Responses;
using Spillover.Results;

namespace Spillover.Influence;

/// <summary>
/// Gathers the evidence of one point's three means. The units of one sampling unit must be added one after another.
/// </summary>
internal sealed class EvidenceTally
{
    // A lost unit with less chance than this of being seen has next to nobody to stand in for it.
    private const double LeastChance = 0.02;

    private Pending _pending;
    private int _samplingUnit = -1;
    private int _samplingUnits;
    private Sums _planned;
    private Sums _seen;
    private Sums _gaps;
    private Sums _events;
    private Sums _nonEvents;
    private Sums _survivors;
    private Means _lost;
    private Means _unreached;

    /// <summary>Adds a unit, with its planned weights and its fitted chance of being seen.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int samplingUnit, Means planned, Fate fate, double chance)
    {
        if (samplingUnit != _samplingUnit)
        {
            Close();
            _samplingUnit = samplingUnit;
        }

        _pending.Planned += planned;
        if (fate == Fate.Seen)
            _pending.Others += 1 / chance * planned;
        else if (fate == Fate.Event)
            _pending.Events += 1 / chance * planned;
        else if (fate == Fate.Survivor)
            _pending.Survivors += 1 / chance * planned;
        else
            AddLost(planned, isUnreached: fate == Fate.Unreached || chance < LeastChance);
    }

    /// <summary>Takes in a tally of other sampling units.</summary>
    public void Add(EvidenceTally other)
    {
        other.Close();
        _samplingUnits += other._samplingUnits;
        _planned += other._planned;
        _seen += other._seen;
        _gaps += other._gaps;
        _events += other._events;
        _nonEvents += other._nonEvents;
        _survivors += other._survivors;
        _lost += other._lost;
        _unreached += other._unreached;
    }

    /// <summary>The planned weights are expected to sum to <paramref name="expected"/>.</summary>
    public MeanEvidence[] Summarise(ResponseKind kind, double expected, bool hasBothSigns)
    {
        Close();
        return [.. Enumerable.Range(0, Means.Count).Select(Of)];

        MeanEvidence Of(int mean)
        {
            double total = _planned.Total[mean];
            double spread = Math.Sqrt(Math.Max(0, _planned.Squares[mean] - total * total / _samplingUnits));
            bool anyLost = _lost[mean] > 0;
            return new MeanEvidence
            {
                SamplingUnits = _samplingUnits,
                EffectivePlanned = _planned.Effective(mean),
                EffectiveSeen = _seen.Effective(mean),
                Total = total / expected,
                TotalError = hasBothSigns ? spread / expected : 0,
                SeenShare = anyLost ? _seen.Total[mean] / total : 1,
                SeenShareError = anyLost ? Math.Sqrt(_gaps.Squares[mean]) / Math.Abs(total) : 0,
                UnreachedShare = anyLost ? Math.Abs(_unreached[mean] / total) : 0,
                EffectiveAtRisk = kind == ResponseKind.Timed && anyLost ? _survivors.Effective(mean) : double.NaN,
                EffectiveEvents = kind == ResponseKind.Continuous ? double.NaN : _events.Effective(mean),
                EffectiveNonEvents = kind == ResponseKind.Continuous ? double.NaN : _nonEvents.Effective(mean),
            };
        }
    }

    private void AddLost(Means planned, bool isUnreached)
    {
        _lost += planned.Magnitudes();
        if (isUnreached)
            _unreached += planned;
    }

    [MethodImpl(Kernels.Hot)]
    private void Close()
    {
        if (_samplingUnit < 0)
            return;
        Means nonEvents = _pending.Others + _pending.Survivors;
        Means seen = nonEvents + _pending.Events;
        _planned += Sums.Of(_pending.Planned);
        _seen += Sums.Of(seen);
        _gaps += Sums.Of(seen + -1 * _pending.Planned);
        _events += Sums.Of(_pending.Events);
        _nonEvents += Sums.Of(nonEvents);
        _survivors += Sums.Of(_pending.Survivors);
        _samplingUnits++;
        _samplingUnit = -1;
        _pending = default;
    }

    private struct Pending
    {
        public Means Planned;
        public Means Events;
        public Means Survivors;
        public Means Others;
    }

    private readonly record struct Sums(Means Total, Means Magnitudes, Means Squares)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Sums Of(Means weights) => new(weights, weights.Magnitudes(), weights.Squared());

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Sums operator +(Sums a, Sums b) =>
            new(a.Total + b.Total, a.Magnitudes + b.Magnitudes, a.Squares + b.Squares);

        /// <summary>Weights too small or too large to square count for nothing.</summary>
        public double Effective(int mean) =>
            Magnitudes[mean] * Magnitudes[mean] / Squares[mean] is var count && double.IsFinite(count) ? count : 0;
    }
}
