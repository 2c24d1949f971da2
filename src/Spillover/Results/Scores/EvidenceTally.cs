using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Spillover.Results.Scores;

/// <summary>
/// Gathers the evidence of one point's three means. The units of one sampling unit must be added one after another.
/// </summary>
internal sealed class EvidenceTally
{
    // Threshold: A lost unit with less chance than this of being seen counts as unreached, since it has next to nobody
    // to stand in for it.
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
    public void Add(int samplingUnit, Means planned, ResponseStatus status, double chance)
    {
        if (samplingUnit != _samplingUnit)
        {
            Close();
            _samplingUnit = samplingUnit;
        }

        var lanes = Vector256.Create(planned.Overall, planned.Treated, planned.Untreated, 0);
        _pending.Planned += lanes;
        if (status == ResponseStatus.Seen)
            _pending.Others += 1 / chance * lanes;
        else if (status == ResponseStatus.Event)
            _pending.Events += 1 / chance * lanes;
        else if (status == ResponseStatus.Survivor)
            _pending.Survivors += 1 / chance * lanes;
        else
            AddLost(planned, isUnreached: status == ResponseStatus.Unreached || chance < LeastChance);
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
        return Arrays.Of(Means.Count, Of);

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
                EffectiveNonEvents = kind is ResponseKind.Continuous or ResponseKind.Heaped
                    ? double.NaN
                    : _nonEvents.Effective(mean),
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
        var nonEvents = _pending.Others + _pending.Survivors;
        var seen = nonEvents + _pending.Events;
        _planned.Add(_pending.Planned);
        _seen.Add(seen);
        _gaps.Add(seen - _pending.Planned);
        _events.Add(_pending.Events);
        _nonEvents.Add(nonEvents);
        _survivors.Add(_pending.Survivors);
        _samplingUnits++;
        _samplingUnit = -1;
        _pending = default;
    }

    private struct Pending
    {
        public Vector256<double> Planned;
        public Vector256<double> Events;
        public Vector256<double> Survivors;
        public Vector256<double> Others;
    }

    /// <summary>A vector for each sum, with a lane for each mean, since every sampling unit adds to all of them.</summary>
    private struct Sums
    {
        public Vector256<double> Total;
        public Vector256<double> Magnitudes;
        public Vector256<double> Squares;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector256<double> weights)
        {
            Total += weights;
            Magnitudes += Vector256.Abs(weights);
            Squares += weights * weights;
        }

        public static Sums operator +(Sums a, Sums b) =>
            new()
            {
                Total = a.Total + b.Total,
                Magnitudes = a.Magnitudes + b.Magnitudes,
                Squares = a.Squares + b.Squares,
            };

        /// <summary>Weights too small or too large to square count for nothing.</summary>
        public readonly double Effective(int mean) =>
            Magnitudes[mean] * Magnitudes[mean] / Squares[mean] is var count && double.IsFinite(count) ? count : 0;
    }
}
