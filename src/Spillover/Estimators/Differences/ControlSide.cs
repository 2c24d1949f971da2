using System.Runtime.CompilerServices;

namespace Spillover.Estimators.Differences;

/// <summary>
/// What the controls of one cell give to a row, for each unit of the cell's weight: their mean residual change,
/// and by PSU their shares and deviations.
/// </summary>
internal sealed class ControlSide : IDisposable
{
    // Threshold: From so many effective PSUs the plain variance is used. The jackknife then hardly differs from it, and
    // other programs give it.
    public const double FewestWithoutJackknife = 30;

    // Threshold: A PSU with this share of the controls is a lone control. It is their mean, and shows nothing of its
    // own noise.
    private const double LoneShare = 0.9;

    private readonly Scratch _scratch = new();

    /// <summary>The shares sum to one. Carrying is what a fitted trend adds to them, if one was fitted.</summary>
    [MethodImpl(Kernels.Hot)]
    public ControlSide(
        PanelTask task,
        int[] controls,
        ReadOnlySpan<double> shares,
        ReadOnlySpan<double> residuals,
        double[]? carrying,
        double[]? leverages
    )
    {
        Mean = Kernels.Dot(shares, residuals);
        Shares = _scratch.Zeros(task.PsuCount);
        Deviations = _scratch.Zeros(task.PsuCount);
        Span<double> byPsu = Shares.Span;
        Span<double> deviations = Deviations.Span;
        int[] psuOf = task.PsuOf;
        for (int place = 0; place < controls.Length; place++)
        {
            byPsu[psuOf[controls[place]]] += shares[place];
            double deviation = (shares[place] + (carrying?[place] ?? 0)) * (residuals[place] - Mean);
            deviations[psuOf[controls[place]]] += leverages is null ? deviation : deviation / (1 - leverages[place]);
        }

        if (Kernels.Dot(byPsu, byPsu) * FewestWithoutJackknife > 1)
            LeaveEachOut(task.Design.IsJackknifed);
        for (int place = 0; place < carrying?.Length; place++)
            byPsu[psuOf[controls[place]]] += carrying[place];
    }

    public double Mean { get; }

    public Memory<double> Shares { get; }

    public Memory<double> Deviations { get; }

    /// <summary>The PSU that is all but the only control, or −1.</summary>
    public int Lone { get; private set; } = -1;

    public void Dispose() => _scratch.Dispose();

    /// <summary>Without a PSU, the mean moves by its deviation over the share that remains.</summary>
    private void LeaveEachOut(bool isJackknifed)
    {
        Span<double> shares = Shares.Span;
        for (int psu = 0; psu < shares.Length; psu++)
        {
            if (shares[psu] > LoneShare)
                Lone = psu;
            if (isJackknifed)
                Deviations.Span[psu] /= 1 - Math.Min(shares[psu], LoneShare);
        }
    }
}
